"""What all sections of plant.yaml share."""

import datetime as dt
import re
from functools import cache
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

from dagster_project.errors import suggestion

# Programs write a date outside these for "none": 1900, 1970 or 9999.
FIRST_DAY, LAST_DAY = dt.date(1975, 1, 1), dt.date(2199, 12, 31)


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


class Row(BaseModel):
    """A row of one of the tables beside plant.yaml."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class LogRow(Row):
    date: dt.date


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


def _known_clock(name: str) -> str:
    is_offset = re.fullmatch(r"UTC[-+](0\d|1[0-4]):[0-5]\d", name)
    return name if is_offset or name in ("local", "standard") else _known_zone(name)


def standard_time(zone: str) -> str:
    """The zone's clock without daylight saving, as an offset such as UTC-07:00."""
    # The rules of one fixed year, so that the same settings always mean the same.
    seasons = (dt.datetime(2025, month, 15, tzinfo=ZoneInfo(zone)) for month in (1, 7))
    offset = min(seasons, key=lambda moment: moment.utcoffset() or dt.timedelta()).strftime("%z")
    return f"UTC{offset[:3]}:{offset[3:]}"


def epoch_s(moment: dt.datetime, zone: str) -> int:
    """The seconds since 1970. A time without an offset is on the zone's clock."""
    return int(moment.replace(tzinfo=moment.tzinfo or ZoneInfo(zone)).timestamp())


def _names_a_variable(name: str) -> str:
    """The message does not repeat the value, which may be the secret itself."""
    if not re.fullmatch(r"[A-Za-z_]\w*", name):
        raise ValueError("give the name of an environment variable, such as OPS_MAIL_URL")
    return name


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _as_word(given: Any) -> Any:
    return "_".join(given.lower().replace("-", " ").split()) if isinstance(given, str) else given


Zone = Annotated[str, AfterValidator(_known_zone)]
ClockZone = Annotated[str, AfterValidator(_known_clock)]
ONE_OR_MORE = BeforeValidator(_as_list)
# Takes "String box" for string_box.
ANY_SPELLING = BeforeValidator(_as_word)
Variable = Annotated[str, AfterValidator(_names_a_variable)]
