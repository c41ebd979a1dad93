"""The optional sections of plant.yaml, one for each analysis."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from dagster_project.settings.base import Section

Percent = Annotated[float, Field(gt=0, le=100)]


class QualitySettings(Section):
    # The upper bounds keep every window within the one neighbouring day that is rebuilt.
    max_gap_minutes: float = Field(30, ge=0, le=180)
    frozen_samples: int = Field(8, ge=2, le=16)
    # In 1-minute logs a healthy thermometer repeats itself eight times over.
    frozen_minutes: float = Field(40, ge=0, le=960)
    # Inverters and transformers draw up to about 1% of their rating when idle.
    standby_pct: Percent = 2
    # Output passes through a set-point's level by chance for a few minutes, but not for longer.
    curtailed_minutes: PositiveFloat = 15


class TrackerSettings(Section):
    """What is left out takes its default from `models_py.trackers.TrackerOptions`."""

    method: Literal["label_free", "moving_threshold", "nearest_neighbours"] = "label_free"
    # The catalogue that tracker_labels.csv is calibrated with.
    features: Literal["built_in", "tsfresh"] = "built_in"
    min_valid_hours: Annotated[float, Field(gt=0, le=24)] | None = None
    stow_hours: PositiveFloat | None = None
    max_zenith_deg: Annotated[float, Field(ge=45, le=87)] | None = None
    failure_odds: PositiveFloat | None = None
    min_stuck_share: Annotated[float, Field(ge=0.05, le=1)] | None = None
    max_angle_error_deg: PositiveFloat | None = None
