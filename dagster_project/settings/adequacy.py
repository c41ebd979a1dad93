"""The `adequacy` section of plant.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveFloat, field_validator, model_validator

from dagster_project.settings.base import ONE_OR_MORE, Section

# The lower bound catches 0.16 written for 16.
WholePercent = Annotated[float, Field(gt=1, le=100)]
Hour = Annotated[int, Field(ge=0, le=23)]
PanelCount = Annotated[int, Field(ge=1, le=10_000)]
# Up to once a minute.
Rate = Annotated[float, Field(gt=0, le=525_600)]
Shape = Annotated[float, Field(ge=0.3, le=20)]


class ComponentSettings(Section):
    failures_per_year: Rate | None = None
    repairs_per_year: Rate | None = None
    # Of a Weibull distribution with the same mean time; 1 is the exponential distribution.
    failure_shape: Shape | None = None
    repair_shape: Shape | None = None


class Components(Section):
    cell: ComponentSettings | None = None
    common_mode: ComponentSettings | None = None
    dc_dc_converter: ComponentSettings | None = None
    dc_ac_converter: ComponentSettings | None = None


class HouseholdSettings(Section):
    panel_counts: Annotated[list[PanelCount], Field(min_length=1), ONE_OR_MORE] | None = None
    panel_area_m2: PositiveFloat | None = None
    efficiency_pct: WholePercent | None = None
    panel_max_w: PositiveFloat | None = None
    groups_per_panel: Annotated[int, Field(ge=1, le=24)] | None = None
    cells_per_group: Annotated[int, Field(ge=1, le=1000)] | None = None
    repair_policy: Literal["independent", "one_visit"] | None = None
    components: Components | None = None
    max_panels: PanelCount | None = None
    simulated_years: Annotated[int, Field(ge=100, le=10_000_000)] | None = None


class AdequacySettings(HouseholdSettings):
    """What is left out takes its default from the classes of `models_py.adequacy`."""

    system: Literal["household", "plant"] = "household"
    performance_ratio_pct: WholePercent | None = None

    peak_load_kw: PositiveFloat | None = None
    load_shift_weeks: Annotated[int, Field(ge=-52, le=52)] | None = None
    load_profile_pct: list[Annotated[float, Field(ge=0, le=100)]] | None = None

    distribution: (
        Literal["best", "gev", "normal", "lognormal", "gamma", "weibull", "beta"] | None
    ) = None
    target_lolp: Annotated[float, Field(gt=0, lt=1)] | None = None
    target_hours: Annotated[list[Hour], Field(min_length=1), ONE_OR_MORE] | None = None
    simulated_days: Annotated[int, Field(ge=100, le=10_000_000)] | None = None
    seed: NonNegativeInt | None = None

    min_coverage_pct: Annotated[float, Field(ge=50, le=100)] | None = None
    min_samples: Annotated[int, Field(ge=25)] | None = None
    min_year_samples: Annotated[int, Field(ge=10, le=89)] | None = None
    dark_w_m2: PositiveFloat | None = None
    dark_days_pct: WholePercent | None = None
    significance_pct: Annotated[float, Field(ge=0.1, le=50)] | None = None

    @field_validator("load_profile_pct")
    @classmethod
    def _whole_day(cls, profile: list[float]) -> list[float]:
        if len(profile) != 24:
            raise ValueError(f"has {len(profile)} values. Give 24, one for each hour from midnight")
        if max(profile) <= 1:
            raise ValueError("give percentages of peak_load_kw, such as 100 for the peak hour")
        return profile

    @model_validator(mode="after")
    def _no_idle_keys(self) -> Self:
        if self.load_profile_pct and self.load_shift_weeks:
            raise ValueError(
                "load_shift_weeks moves the RTS-96 load, which load_profile_pct replaces. Keep one"
            )
        keys = {"household": [*HouseholdSettings.model_fields], "plant": ["performance_ratio_pct"]}
        other = "household" if self.system == "plant" else "plant"
        for key in keys[other]:
            if getattr(self, key) is not None:
                raise ValueError(f"{key} is for system: {other}. Remove it, or change system")
        return self
