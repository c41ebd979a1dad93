"""The `strings` section of plant.yaml."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from dagster_project.settings.base import Section

_SHORT_NAMES = {"k": "region_count", "l": "group_count"}


class StringSettings(Section):
    """What is left out takes its default from `models_py.strings.StringOptions`."""

    method: Literal["neighbours", "kmeans"] = "neighbours"
    region_count: PositiveInt | None = None
    group_count: PositiveInt | None = None
    k: PositiveInt | None = None
    l: PositiveInt | None = None  # noqa: E741
    rounding: Literal["nearest", "floor", "ceiling"] | None = None
    ignore_under_one: bool | None = None
    window_deg: Annotated[float, Field(gt=0, le=60)] | None = None
    min_healthy_current_a: PositiveFloat | None = None
    min_region_boxes: Annotated[int, Field(ge=2)] | None = None
    min_string_share: Annotated[float, Field(ge=0.5, lt=1)] | None = None
    # The lower bound catches 0.03 written for 3.
    underperformance_pct: Annotated[float, Field(ge=0.5, le=100)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _capitals(cls, given: Any) -> Any:
        """K and L as Valle (2024) writes them."""
        if not isinstance(given, dict):
            return given
        return {
            key.lower() if key in ("K", "L") and key.lower() not in given else key: value
            for key, value in given.items()
        }

    @model_validator(mode="after")
    def _one_name_each(self) -> Self:
        for short, name in _SHORT_NAMES.items():
            if getattr(self, short) and getattr(self, name):
                raise ValueError(f"{short} and {name} are the same setting. Keep one")
        return self

    def given(self) -> dict[str, Any]:
        """The settings that were given, under their long names."""
        given = self.model_dump(exclude_none=True)
        return {_SHORT_NAMES.get(name, name): value for name, value in given.items()}
