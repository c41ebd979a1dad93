"""The sections `economics` and `contract`."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, NonNegativeFloat, PositiveFloat, model_validator

from dagster_project.settings.base import ONE_OR_MORE, Section

Category = Literal[
    "fault", "maintenance", "grid", "curtailment", "weather", "force_majeure", "no_data"
]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Hour = Annotated[float, Field(ge=0, le=24)]


class TariffPeriod(Section):
    """Hours on the plant's clock, such as [16, 21], or [22, 6] across midnight."""

    tariff_per_kwh: float
    hours: tuple[Hour, Hour] = (0, 24)
    days: Annotated[list[Weekday], ONE_OR_MORE] = Field(default=[])
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], ONE_OR_MORE] = Field(default=[])

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        if self.hours[0] == self.hours[1]:
            raise ValueError("hours must end at another time than they start, as in [16, 21]")
        return self


class Economics(Section):
    currency: str | None = None
    tariff_per_kwh: NonNegativeFloat | None = None
    import_tariff_per_kwh: NonNegativeFloat | None = None
    cleaning_cost: NonNegativeFloat | None = None
    visit_cost: PositiveFloat | None = None
    time_of_use: list[TariffPeriod] = Field(default=[])

    @model_validator(mode="after")
    def _prices_all_hours(self) -> Self:
        if self.time_of_use and self.tariff_per_kwh is None:
            raise ValueError("time_of_use needs tariff_per_kwh for all other hours")
        return self


def _in_percent(guarantee: float) -> float:
    if guarantee <= 1:
        raise ValueError("a guarantee is in percent, such as 99")
    return guarantee


Guarantee = Annotated[float, AfterValidator(_in_percent)]


class Damages(Section):
    price_per_kwh: NonNegativeFloat
    cap: NonNegativeFloat | None = None


class Contract(Section):
    min_irradiance_w_m2: float = Field(50, ge=0, le=1000)
    excused: Annotated[list[Category], ONE_OR_MORE] = Field(
        default=["grid", "curtailment", "force_majeure"]
    )
    guaranteed_availability_pct: Annotated[Guarantee, Field(le=100)] | None = None
    first_month: int = Field(1, ge=1, le=12)
    maintenance_hours: NonNegativeFloat | None = None
    guaranteed_pr_pct: Annotated[Guarantee, Field(le=120)] | None = None
    reference_temp_module_c: Annotated[float, Field(ge=-20, le=80)] | None = None
    damages: Damages | None = None

    @model_validator(mode="after")
    def _damages_have_a_guarantee(self) -> Self:
        if self.damages and not self.guaranteed_availability_pct:
            raise ValueError("damages need guaranteed_availability_pct")
        return self
