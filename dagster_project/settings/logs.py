"""The optional logs beside plant.yaml: what people saw or did on which day."""

import datetime as dt
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    field_validator,
    model_validator,
)

from dagster_project.settings.base import LAST_DAY, LogRow
from dagster_project.settings.budget import BudgetMonth
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.events import Event, StatusCode
from dagster_project.settings.load_profile import LoadHour
from dagster_project.settings.statement import Statement
from dagster_project.settings.tracker_outages import TrackerOutage


class TrackerLabel(LogRow):
    """A row without a state is still to be filled in."""

    device_id: str = PLANT_DEVICE
    state: Literal["working", "failure", "undefined"] | None = None

    @field_validator("state", mode="before")
    @classmethod
    def _any_case(cls, state: str | None) -> str | None:
        return state and state.lower()


class Cleaning(LogRow):
    """A wash on the days from `date` to `end_date`, or on one day."""

    end_date: dt.date | None = None
    cost: NonNegativeFloat | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end_date and self.end_date < self.date:
            raise ValueError("end_date is before date")
        return self

    @field_validator("end_date")
    @classmethod
    def _no_end_is_one_day(cls, day: dt.date | None) -> dt.date | None:
        return None if day and day >= LAST_DAY else day


def _day_of(moment: dt.date) -> dt.date:
    return moment.date() if isinstance(moment, dt.datetime) else moment


class Exclusion(BaseModel):
    """Days or hours that a contract leaves out of the performance ratio and availability."""

    model_config = ConfigDict(frozen=True)

    # A start at midnight is read as its date, which is how spreadsheets write one.
    date: Annotated[dt.date | dt.datetime, Field(union_mode="left_to_right")]
    end_date: dt.date | dt.datetime | None = None
    reason: str | None = None
    device_id: str = PLANT_DEVICE

    def seconds(self, zone: str) -> tuple[int, int]:
        """Its start and end since 1970. An end without a time of day takes its whole day."""
        start, end = self.date, self.end_date or _day_of(self.date)
        if not isinstance(start, dt.datetime):
            start = dt.datetime.combine(start, dt.time())
            # A spreadsheet writes a single day as from its 00:00 to its 00:00.
            end = _day_of(end) if end == start else end
        if not isinstance(end, dt.datetime):
            end = dt.datetime.combine(end + dt.timedelta(days=1), dt.time())
        first, last = (one.replace(tzinfo=one.tzinfo or ZoneInfo(zone)) for one in (start, end))
        return int(first.timestamp()), int(last.timestamp())

    @property
    def days(self) -> tuple[dt.date, dt.date]:
        return _day_of(self.date), _day_of(self.end_date or self.date)

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        start, end = self.seconds("UTC")
        if end <= start:
            raise ValueError("end_date is before date")
        return self

    @field_validator("device_id")
    @classmethod
    def _is_the_plant(cls, device_id: str) -> str:
        if device_id.lower() != PLANT_DEVICE:
            raise ValueError(
                "days are excluded for the whole plant. To excuse one device's stop, give it a "
                "category in events.csv"
            )
        return PLANT_DEVICE


class OrderNote(BaseModel):
    """An answer to a work order. The fault's device and days find it again if its id changes."""

    order_id: str
    status: Literal["open", "acknowledged", "done", "dismissed"]
    note: str | None = None
    answered_at_utc: str | None = None
    device_id: str | None = None
    cause: str | None = None
    signal: str | None = None
    opened_on: dt.date | None = None
    last_seen_on: dt.date | None = None
    answered_by: str | None = None
    ticket: str | None = None


class StringInspection(LogRow):
    device_id: str
    missing_strings: NonNegativeInt


class Logs(BaseModel):
    """Each log's rows by line number; None where the plant has no such file."""

    cleanings: dict[int, Cleaning] | None = None
    tracker_labels: dict[int, TrackerLabel] | None = None
    string_inspections: dict[int, StringInspection] | None = None
    tracker_outages: dict[int, TrackerOutage] | None = None
    load_profile: dict[int, LoadHour] | None = None
    order_notes: dict[int, OrderNote] | None = None
    budget: dict[int, BudgetMonth] | None = None
    exclusions: dict[int, Exclusion] | None = None
    status_codes: dict[int, StatusCode] | None = None
    events: dict[int, Event] | None = None
    closed_months: dict[int, Statement] | None = None


# No analysis reads these, so an edit builds only the models that do.
NOTE_LOGS = ("order_notes", "budget", "closed_months")
LOG_ROWS: dict[str, type[BaseModel]] = {
    "cleanings": Cleaning,
    "tracker_labels": TrackerLabel,
    "string_inspections": StringInspection,
    "tracker_outages": TrackerOutage,
    "load_profile": LoadHour,
    "order_notes": OrderNote,
    "budget": BudgetMonth,
    "exclusions": Exclusion,
    "status_codes": StatusCode,
    "events": Event,
}
