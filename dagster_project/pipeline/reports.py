"""What a step did, in terms that need no Dagster and pass between processes."""

from typing import NamedTuple

Facts = dict[str, str | int | float]
ROW_COUNT = "dagster/row_count"


class Built(NamedTuple):
    asset: str
    facts: Facts


class Skipped(NamedTuple):
    asset: str
    reason: str


class Checked(NamedTuple):
    """A failed check that `is_warning` stops nothing."""

    asset: str
    check: str
    passed: bool
    description: str | None = None
    is_warning: bool = False


Report = Built | Skipped | Checked
