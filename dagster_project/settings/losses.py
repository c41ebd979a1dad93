"""The `losses` section of plant.yaml."""

from typing import Annotated

from pydantic import Field, PositiveFloat

from dagster_project.settings.base import Section

Percent = Annotated[float, Field(gt=0, lt=50)]
Days = Annotated[int, Field(ge=3, le=365)]


class LossSettings(Section):
    """What is left out takes its default from `models_py.losses.LedgerOptions`."""

    min_peer_step_pct: Percent | None = None
    min_shared_step_pct: Percent | None = None
    max_mismatch_pct: Percent | None = None
    min_fault_days: Days | None = None
    min_limit_days: Annotated[int, Field(ge=3)] | None = None
    frost_c: Annotated[float, Field(ge=-100, le=10)] | None = None
    melt_degree_days: PositiveFloat | None = None
