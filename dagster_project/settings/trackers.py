"""The section `trackers` of plant.yaml."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from dagster_project.settings.base import Section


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
