"""The optional logs beside plant.yaml: what people saw or did on which day."""

import datetime as dt
from pathlib import Path
from typing import Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    field_validator,
    model_validator,
)

from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.load_profile import LoadHour, check_load_profile
from dagster_project.settings.plant import Azimuth, PlantSettings
from dagster_project.settings.side_files import read_side_file
from dagster_project.settings.tracker_outages import check_outages
from dagster_project.settings.yaml_file import read_yaml


class LogRow(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    date: dt.date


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


class TrackerOutage(LogRow):
    """A share of the plant that stood at one angle, on one day or up to `end_date`."""

    angle_deg: float
    stuck_pct: float = Field(ge=0, le=100)
    end_date: dt.date | None = None
    azimuth_deg: Azimuth | None = None

    @property
    def last_date(self) -> dt.date:
        return self.end_date or self.date


class Logs(BaseModel):
    """Each log's rows by line number; None where the plant has no such file."""

    cleanings: dict[int, Cleaning] | None = None
    tracker_labels: dict[int, TrackerLabel] | None = None
    string_inspections: dict[int, StringInspection] | None = None
    tracker_outages: dict[int, TrackerOutage] | None = None
    load_profile: dict[int, LoadHour] | None = None


_ROWS: dict[str, type[BaseModel]] = {
    "cleanings": Cleaning,
    "tracker_labels": TrackerLabel,
    "string_inspections": StringInspection,
    "tracker_outages": TrackerOutage,
    "load_profile": LoadHour,
}


def read_logs(folder: Path, shown_as: str) -> Logs:
    paths = {name: folder / f"{name}.csv" for name in _ROWS}
    logs = Logs.model_validate(
        {
            name: read_side_file(path, _ROWS[name], f"{shown_as}/{path.name}")
            for name, path in paths.items()
            if path.exists()
        }
    )
    if logs.tracker_outages:
        mount = read_yaml(folder / "plant.yaml", PlantSettings, f"{shown_as}/plant.yaml").mount
        check_outages(logs.tracker_outages, mount, f"{shown_as}/tracker_outages.csv")
    if logs.load_profile is not None:
        check_load_profile(logs.load_profile, f"{shown_as}/load_profile.csv")
    return logs
