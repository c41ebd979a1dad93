"""The section `alerts`: who is told of what."""

from typing import Annotated, Literal, Self

from pydantic import BaseModel, Field, NonNegativeFloat, model_validator

from dagster_project.settings.base import ONE_OR_MORE, Section, Variable

OrderCause = Literal[
    "dead_strings", "stuck_tracker", "inverter_down", "station_down", "plant_down", "derating",
    "lost_capacity", "shading", "bad_sensor", "wash_due", "battery_idle",
]  # fmt: skip
Priority = Literal["urgent", "planned", "watch"]


class Alert(Section):
    """One destination. No message of these checks repeats a value, which may be a secret."""

    url: str | None = Field(None, repr=False)
    url_env: Variable | None = None
    causes: Annotated[list[OrderCause], ONE_OR_MORE] | None = None
    min_priority: Priority = "planned"
    min_cost_per_day: NonNegativeFloat = 0
    min_kwh_per_day: NonNegativeFloat = 0

    @model_validator(mode="after")
    def _has_one_address(self) -> Self:
        if bool(self.url) == bool(self.url_env):
            raise ValueError("give either url or url_env")
        return self


Alerts = Annotated[list[Alert], ONE_OR_MORE]


class AlertSettings(BaseModel):
    """What it takes to report that the rest of plant.yaml is wrong."""

    name: str | None = None
    alerts: Alerts | None = None
