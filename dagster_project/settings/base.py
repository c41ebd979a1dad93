"""What all sections of plant.yaml share."""

from functools import cache
from typing import Annotated, Any
from zoneinfo import available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

from dagster_project.errors import suggestion


class Section(BaseModel):
    """A group of settings in which an unknown key is an error that offers the nearest one."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        for key in given:
            if key not in cls.model_fields:
                hint = suggestion(str(key), cls.model_fields)
                raise PydanticCustomError(
                    "unknown_key", "unknown key. {hint}", {"key": str(key), "hint": hint}
                )
        # A key with nothing after its colon is as good as left out.
        return {key: value for key, value in given.items() if value is not None}


_zones = cache(available_timezones)


def _known_zone(name: str) -> str:
    if name not in _zones():
        hint = suggestion(name, sorted(_zones()))
        hint = hint + " " if hint.startswith("Did") else ""
        raise ValueError(
            f'"{name}" is not a time zone. {hint}Use a name such as Europe/Madrid, UTC, or '
            "Etc/GMT+5 for a clock that stays five hours behind UTC"
        )
    return name


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


Zone = Annotated[str, AfterValidator(_known_zone)]
ONE_OR_MORE = BeforeValidator(_as_list)
