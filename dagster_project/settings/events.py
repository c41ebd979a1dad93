"""status_codes.csv and events.csv: why a device stopped."""

import datetime as dt
import hashlib
import re
from collections.abc import Collection
from typing import Annotated, Literal

from pydantic import BeforeValidator

from dagster_project.errors import SettingsError, suggestion
from dagster_project.settings.base import ANY_SPELLING, Row, epoch_s
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.economics import Category

# Later than any reading, for an event that has not ended.
_NEVER = dt.datetime(2200, 1, 1, tzinfo=dt.UTC)
_WHOLE_NUMBER = re.compile(r"([-+]?\d+)(?:[.,]0{1,2}|\.0+)?")


def tidy_code(text: str) -> str:
    """A spreadsheet may write 0040 as 40 or as 40.0."""
    text = " ".join(text.split())
    whole = _WHOLE_NUMBER.fullmatch(text) if len(text) < 20 else None
    return str(int(whole[1])) if whole else text


def code_id(code: str) -> int:
    """The number under which a code is stored among the readings. A float holds it exactly."""
    return int.from_bytes(hashlib.sha256(code.encode()).digest()[:6])


class StatusCode(Row):
    """A row without a category is still to be filled in."""

    code: Annotated[str, BeforeValidator(tidy_code)]
    category: Annotated[Literal[Category, "ok"] | None, ANY_SPELLING] = None


class Event(Row):
    """Hours that someone gave a category. One without an `end` goes on."""

    start: dt.datetime
    end: dt.datetime | None = None
    device_id: str = PLANT_DEVICE
    category: Annotated[Category, ANY_SPELLING]
    note: str | None = None
    recorded_by: str | None = None
    recorded_at_utc: str | None = None

    def seconds(self, zone: str) -> tuple[int, int]:
        """Its start and end since 1970."""
        return epoch_s(self.start, zone), epoch_s(self.end or _NEVER, zone)


def check_status_codes(rows: dict[int, StatusCode], shown_as: str) -> None:
    lines: dict[str, int] = {}
    for line, row in rows.items():
        first = lines.setdefault(row.code.lower(), line) if row.category else line
        if rows[first].category != row.category:
            raise SettingsError(
                f'{shown_as}, line {line}: "{row.code}" has another category on line {first}. '
                "Keep one."
            )


def check_event(event: Event, zone: str, device_ids: Collection[str], place: str) -> None:
    """Without `device_ids`, only the readings can tell which devices there are."""
    for moment in filter(None, (event.start, event.end)):
        if not 1970 < moment.year < _NEVER.year:
            raise SettingsError(f"{place}: {moment.year} is not a year of a plant. Correct it.")
    start, end = event.seconds(zone)
    if end <= start:
        raise SettingsError(f"{place}: end is not after start. Correct one of them.")
    known = [PLANT_DEVICE, *device_ids]
    if device_ids and event.device_id not in known:
        raise SettingsError(
            f'{place}: devices.csv has no device "{event.device_id}". '
            + suggestion(event.device_id, known)
        )
