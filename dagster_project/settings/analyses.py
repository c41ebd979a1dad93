"""The optional sections of plant.yaml, one for each analysis."""

from typing import Annotated

from pydantic import Field, PositiveFloat, PositiveInt

from dagster_project.settings.base import ONE_OR_MORE, Section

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


class StringSettings(Section):
    pass


class TrackerSettings(Section):
    pass


class SoilingSettings(Section):
    """No analysis reads this section."""


class AdequacySettings(Section):
    """A household system to size against the site. Validated; no analysis reads it."""

    panel_counts: Annotated[list[PositiveInt], ONE_OR_MORE] | None = None
    panel_area_m2: PositiveFloat | None = None
    efficiency_pct: Percent | None = None
    panel_max_w: PositiveFloat | None = None
    peak_load_kw: PositiveFloat | None = None
