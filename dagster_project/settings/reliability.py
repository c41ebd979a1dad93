"""The `reliability` section of plant.yaml."""

from typing import Annotated

from pydantic import Field, NonNegativeInt, PositiveFloat

from dagster_project.settings.base import Section

Share = Annotated[float, Field(ge=0, le=100)]


class ReliabilitySettings(Section):
    """What is left out takes its default from `models_py.reliability.ReliabilityOptions`."""

    max_undecided_days: NonNegativeInt | None = None
    min_complete_spells: Annotated[int, Field(ge=2)] | None = None
    # The lower bound catches 0.95 written for 95.
    confidence_pct: Annotated[float, Field(ge=50, le=99.9)] | None = None
    negligible_repair_pct: Share | None = None
    split_below_ss4: Annotated[float, Field(ge=0, le=1)] | None = None
    operating_split_days: PositiveFloat | None = None
    repair_split_days: PositiveFloat | None = None
    min_labelled_pct: Share | None = None
