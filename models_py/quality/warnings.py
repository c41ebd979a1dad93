"""A warning about a plant's data or settings."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple


class DataWarning(NamedTuple):
    """The message names the cause, the days and the remedy."""

    kind: str
    message: str
    first_day: dt.date
    last_day: dt.date
    signal: str | None = None


def named(ids: Sequence[str]) -> str:
    return ", ".join(ids[:3]) + f" and {len(ids) - 3} more" * (len(ids) > 3)
