"""The `tracker_loss` section of plant.yaml."""

from typing import Annotated

from pydantic import Field

from dagster_project.settings.base import Section


class TrackerLossSettings(Section):
    """What is left out takes its default from the options of `models_py.trackers.loss`."""

    # The lower bounds catch 0.12 written for 12.
    max_sensor_disagreement_pct: Annotated[float, Field(ge=1, le=1000)] | None = None
    max_sensor_model_gap_pct: Annotated[float, Field(ge=1, le=100)] | None = None
    min_coverage_pct: Annotated[float, Field(ge=10, le=100)] | None = None
    regression_days: Annotated[int, Field(ge=12)] | None = None
