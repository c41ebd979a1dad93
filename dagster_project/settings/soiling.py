"""The `soiling` section of plant.yaml."""

from typing import Annotated, Literal

from pydantic import Field, PositiveFloat

from dagster_project.settings.base import Section


class SoilingSettings(Section):
    """What is left out takes its default from `models_py.soiling.SoilingOptions`."""

    method: Literal["robust", "linear"] = "robust"
    rain_threshold_mm: PositiveFloat | None = None
    min_days: Annotated[int, Field(ge=15)] | None = None
    max_loss_pct: Annotated[float, Field(gt=0, le=90)] | None = None
    linear_days: Annotated[int, Field(ge=10)] | None = None
    linear_max_interval_days: Annotated[int, Field(ge=1, le=3650)] | None = None
