"""The section `quality` of plant.yaml."""

from typing import Annotated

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
    # Yesterday's file may come late, so a plant is stale only after more days. 0 is never.
    stale_after_days: int = Field(2, ge=0)
    correct_clocks: bool = True
    # A few days far from all others are otherwise taken for a wrong clock, and set aside.
    keep_stray_days: bool = False
