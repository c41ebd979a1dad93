"""The `sources` section: which files to read, and what their columns mean."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import PurePath
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from dagster_project.settings.base import ONE_OR_MORE, ClockZone, Section
from dagster_project.settings.remote import Remote
from dagster_project.settings.signals import WEATHER_SIGNALS, Signal, conversion, stored_unit

DAY_S = 86400
# A column's name, or its alternative names.
Column = Annotated[list[str], ONE_OR_MORE, Field(min_length=1)]
Label = Literal["start", "middle", "end", "instant"]
Provider = Literal["nsrdb", "cams", "solcast", "pvgis"]
# What is taken from a provider's files if they have it, unless the source lists its channels.
_PROVIDED = ("ghi", "dhi", "dni", "temp_air", "wind_speed", "rain")

_INTERVAL = re.compile(
    r"(\d+)\s*(s|sec|seconds?|m|min|minutes?|h|hr|hours?|d|days?)", re.IGNORECASE
)
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": DAY_S}


def compiled(pattern: str) -> str:
    """The pattern, if it is a regular expression."""
    try:
        re.compile(pattern)
    except re.error as error:
        raise ValueError(f"not a regular expression: {error}") from None
    return pattern


def _known_encoding(name: str) -> str:
    try:
        "".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ValueError(f'"{name}" is not an encoding such as utf-8 or cp1252') from None


Encoding = Annotated[str, AfterValidator(_known_encoding)]


class TimeSettings(Section):
    columns: Annotated[list[Column], ONE_OR_MORE, Field(min_length=1)]
    zone: ClockZone
    label: Label
    format: str | None = None
    date_order: Literal["day_first", "month_first"] | None = None
    ignore_offsets: bool = False
    date_from_name: bool = False
    # Makes the source an alarm log, whose rows each last from `columns` to these.
    end_columns: Annotated[list[Column], ONE_OR_MORE, Field(min_length=1)] | None = None

    @field_validator("format")
    @classmethod
    def _known_directives(cls, pattern: str) -> str:
        found = re.findall("%(.?)", pattern.replace("%%", ""))
        if not found or len(set(found)) < len(found) or set(found) - set("aAbBdfHIjmMpSyYzZ"):
            raise ValueError(f'"{pattern}" is not a date format such as "%d/%m/%Y %H:%M"')
        return pattern


class Channel(Section):
    column: Column | None = None
    column_pattern: str | None = None
    signal: Signal
    unit: str
    device: Annotated[str, Field(min_length=1)] | None = None
    scale: float = 1.0
    # The column that gives each row's unit. `unit` holds where its cell is empty.
    unit_column: Column | None = None

    _compiles = field_validator("column_pattern")(compiled)

    @model_validator(mode="before")
    @classmethod
    def _status_needs_no_unit(cls, given: Any) -> Any:
        is_status = isinstance(given, dict) and given.get("signal") == "status"
        return {**given, "unit": given.get("unit") or ""} if is_status else given

    @field_validator("unit")
    @classmethod
    def _fits_signal(cls, unit: str, info: ValidationInfo) -> str:
        if "signal" in info.data:
            conversion(info.data["signal"], unit)
        return unit

    @field_validator("scale")
    @classmethod
    def _keeps_values(cls, scale: float) -> float:
        if scale == 0:
            raise ValueError("a scale of 0 would erase every value")
        return scale

    @model_validator(mode="after")
    def _one_way_to_match(self) -> Self:
        if (self.column is None) == (self.column_pattern is None):
            raise ValueError("give either column or column_pattern")
        if self.unit_column and self.column_pattern:
            raise ValueError("unit_column goes with column, and not with column_pattern")
        return self

    @property
    def shown_as(self) -> str:
        return self.column[0] if self.column else str(self.column_pattern)


class Dialect(Section):
    """Overrides for what is otherwise detected in each file."""

    encoding: Encoding | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    header_rows: Annotated[list[PositiveInt], ONE_OR_MORE, Field(min_length=1)] | None = None
    sheet: str | None = None

    @field_validator("separator")
    @classmethod
    def _one_character(cls, separator: str) -> str:
        separator = "\t" if separator in ("tab", "\\t") else separator
        if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
            raise ValueError('give one character, such as ";", or the word tab')
        return separator


def code_pages(dialects: Iterable[Dialect]) -> list[str]:
    """The encodings that they set, apart from Unicode's, which any side file may have anyway."""
    return sorted({one.encoding for one in dialects if one.encoding and "utf" not in one.encoding})


class Rivals(Section):
    """What the other sites of a fleet own, and this site's name would match too.

    `files` are patterns as a source's. `names` are regular expressions of headings or cells.
    """

    files: tuple[str, ...] = ()
    names: tuple[Annotated[str, AfterValidator(compiled)], ...] = ()

    def own_name(self, name: str) -> bool:
        tidy = unicodedata.normalize("NFC", " ".join(name.split()))
        return any(re.fullmatch(one, tidy, re.IGNORECASE) for one in self.names)

    def own_file(self, path: str) -> bool:
        return any(fnmatchcase(path, one.replace("**/", "*")) for one in self.files)


class Source(Dialect):
    name: Annotated[str, Field(min_length=1)]
    files: Annotated[list[str], ONE_OR_MORE, Field(min_length=1)]
    interval: str
    time: TimeSettings
    channels: Annotated[list[Channel], Field(min_length=1)]
    device_column: Column | None = None
    tag_column: Column | None = None
    value_column: Column | None = None
    message_column: Column | None = None
    units_from_header: bool = False
    missing: Annotated[list[float | str], ONE_OR_MORE] = Field(default=[])
    # Whether a value is written only when it changes. Left out, the readings decide.
    on_change: bool | None = None
    # In a file of many plants: this one's name, and the column that has it if each has its rows.
    site: Annotated[str, Field(min_length=1)] | None = None
    site_column: Column | None = None
    # A fleet fills these in: the site's earlier names, and what belongs to other sites.
    former_sites: tuple[str, ...] = ()
    rivals: Rivals = Rivals()
    origin: Literal["site", "nearby", "satellite"] = "site"
    provider: Provider | None = None
    # Never saved in a store, since it changes no result.
    remote: Remote | None = Field(None, exclude=True)

    @model_validator(mode="before")
    @classmethod
    def _provider_knows_its_files(cls, given: Any) -> Any:
        if not isinstance(given, dict) or not given.get("provider"):
            return given
        channels = [{"column": one, "signal": one, "unit": stored_unit(one)} for one in _PROVIDED]
        time = {"columns": "time", "zone": "UTC", "label": "start"}
        own = {key: value for key, value in given.items() if value is not None}
        return {"interval": "1h", "channels": channels, "origin": "satellite", **own, "time": time}

    @field_validator("files")
    @classmethod
    def _relative_globs(cls, patterns: list[str]) -> list[str]:
        for pattern in patterns:
            path = PurePath(pattern)
            is_malformed = any("**" in part and part != "**" for part in path.parts)
            if not path.parts or path.is_absolute() or is_malformed:
                raise ValueError(
                    f'"{pattern}" is not a pattern relative to the plant\'s folder, such as '
                    "inbox/*.csv or inbox/**/*.csv. To read a folder elsewhere, link inbox to it"
                )
        return patterns

    @field_validator("interval", mode="before")
    @classmethod
    def _divides_an_hour(cls, given: Any) -> str:
        seconds = _seconds(str(given))
        if not seconds or (3600 % seconds and seconds != DAY_S):
            raise ValueError(
                f'"{given}" is not an interval that divides an hour, such as 30s, 5min or 1h, '
                "nor 1d"
            )
        return f"{seconds}s"

    @model_validator(mode="before")
    @classmethod
    def _alarms_need_no_grid(cls, given: Any) -> Any:
        time = given.get("time") if isinstance(given, dict) else None
        if not isinstance(time, dict) or not time.get("end_columns"):
            return given
        return {"interval": "1min", **given, "time": {**time, "label": "start"}}

    @model_validator(mode="after")
    def _keys_fit_together(self) -> Self:
        signals = {channel.signal for channel in self.channels}
        if self.site_column and not self.site:
            raise ValueError("site_column needs site, the plant's name in that column")
        if self.origin != "site" and not signals <= set(WEATHER_SIGNALS):
            raise ValueError(f"a source whose origin is {self.origin} can have only weather")
        if self.provider and self.is_daily:
            raise ValueError("a provider's files need an interval of an hour or less")
        if self.time.end_columns and (signals != {"status"} or self.tag_column):
            raise ValueError("a source with time.end_columns has only columns of the signal status")
        if self.is_daily and signals & {"status", "price"}:
            raise ValueError("status and price need an interval of an hour or less")
        if any(one.signal == "status" and one.scale != 1 for one in self.channels):
            raise ValueError("a status has no scale. Leave it out")
        if (self.tag_column is None) != (self.value_column is None):
            raise ValueError("tag_column and value_column go together")
        if self.tag_column and any(channel.unit_column for channel in self.channels):
            raise ValueError("unit_column is for channels that name a column, and not a tag")
        return self

    @property
    def is_daily(self) -> bool:
        return self.interval_s == DAY_S

    @property
    def interval_s(self) -> int:
        return _seconds(self.interval)


def bare_source(time_count: int = 1, interval: str = "1h") -> Source:
    """Just enough settings to read stamps and numbers with."""
    time = {"columns": ["time"] * time_count, "zone": "UTC", "label": "start"}
    channels = [{"column": "value", "signal": "ghi", "unit": "W/m2"}]
    return Source.model_validate(
        {"name": "draft", "files": "*", "interval": interval, "time": time, "channels": channels}
    )


def _seconds(interval: str) -> int:
    match = _INTERVAL.fullmatch(interval.strip())
    return int(match[1]) * _SECONDS[match[2][0].lower()] if match else 0
