"""The optional logs beside plant.yaml: what people saw or did on which day."""

import datetime as dt
from typing import Literal, Self

from pydantic import (
    BaseModel,
    NonNegativeFloat,
    NonNegativeInt,
    field_validator,
    model_validator,
)

from dagster_project.settings.base import LogRow
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.load_profile import LoadHour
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
    """A wash from `date` to `end_date`, or of one day."""

    end_date: dt.date | None = None
    cost: NonNegativeFloat | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end_date and self.end_date < self.date:
            raise ValueError("end_date is before date")
        return self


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


LOG_ROWS: dict[str, type[BaseModel]] = {
    "cleanings": Cleaning,
    "tracker_labels": TrackerLabel,
    "string_inspections": StringInspection,
    "tracker_outages": TrackerOutage,
    "load_profile": LoadHour,
}
