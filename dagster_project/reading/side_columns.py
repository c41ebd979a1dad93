"""Which column of a side file holds which field."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches

from pydantic import BaseModel

from dagster_project.errors import suggestion
from dagster_project.names import name_key
from dagster_project.reading.cells import lone_number
from dagster_project.settings.events import Event, StatusCode
from dagster_project.settings.logs import Exclusion, TrackerLabel
from dagster_project.settings.tracker_outages import TrackerOutage

_STARTS = "start, start date, start time, started, started at, from, begin, beginn, von, inicio"
_ENDS = "end, end date, end time, ended, ended at, to, until, stop, finish, ende, bis, fin, fim"
# How people head each field, beside its own name.
_SPELLINGS = {
    "start": f"{_STARTS}, start utc, date from",
    "end": f"{_ENDS}, end utc, date to",
    "date": f"{_STARTS}, day, first day, date from, datum, fecha, data",
    "end_date": f"{_ENDS}, last day, date to",
    "valid_from": "from, start date, valid since",
    "valid_to": "to, until, end date, valid until",
    "device_id": "device, device name, inverter, inverter id, equipment, asset, gerat",
    "parent_id": "parent, parent device",
    "kind": "type, device type",
    "string_count": "strings, number of strings",
    "id": "site, site id, plant, plant id",
    "latitude": "lat, latitude deg",
    "longitude": "lon, lng, long, longitude deg",
    "altitude_m": "altitude, elevation, elevation m",
    "timezone": "tz, zone",
    "tilt_deg": "tilt, tilt angle, slope, inclination, neigung, inclinacion, inclinacao",
    "azimuth_deg": "azimuth, azimuth angle, facing, azimut, azimute, orientation, ausrichtung",
    "angle_deg": "angle",
    "stuck_pct": "stuck",
    "dc_capacity_kw": "dc capacity, dc capacity kwp, dc kw, dc kwp, kwp, capacity kwp, size kwp, "
    "peak power kwp, rated power kwp",
    "ac_capacity_kw": "ac capacity, ac kw, kw ac",
    "tariff_per_kwh": "tariff",
    "energy_kwh": "kwh, budget kwh",
    "category": "categoria, kategorie",
    "note": "notes, comment, comments",
}
# How alike an unknown column must be to a known one to count as its misspelling.
_MISSPELLING_LIKENESS = 0.9
# Without one of these columns a row means something else.
_DECISIVE: dict[type[BaseModel], tuple[str, ...]] = {
    Event: ("end", "device_id"),
    Exclusion: ("end_date",),
    TrackerOutage: ("end_date",),
    TrackerLabel: ("device_id",),
    StatusCode: ("category",),
}
_ANGLES = {"tilt_deg", "azimuth_deg"}
_TIMED = ("start", "end", "date", "end_date")
_CLOCK_WORDS = ("time", "uhrzeit", "zeit", "hour", "hora")
_CLOCK = re.compile(f"(start|end)?({'|'.join(_CLOCK_WORDS)})")
_TIME_OR_LENGTH = re.compile(r"\x01?\d|[^\W\d]{3,}\W+\d+\W+\d")


def named_columns(header: Sequence[str], model: type[BaseModel]) -> dict[str, list[int]]:
    """The places of each field. Its own name outranks others, and a time follows its date."""
    keys, found = [_key(cell) for cell in header], {}
    own = {_key(name) for name in model.model_fields}
    for name in model.model_fields:
        others = {_key(one) for one in _SPELLINGS.get(name, "").split(",")} - own - {""}
        exact = [at for at, key in enumerate(keys) if key == _key(name)]
        usual = [at for at, key in enumerate(keys) if key in others]
        clocks = [at for at in usual if _is_clock(name, header[at])]
        usual = [at for at in usual if at not in clocks][: 1 if name == "note" else None]
        if places := (exact or usual) + clocks:
            found[name] = places
    taken = {at for places in found.values() for at in places}
    for places in (found[name] for name in _TIMED if len(found.get(name, ())) == 1):
        beside = places[0] + 1
        if beside < len(keys) and beside not in taken and _CLOCK.fullmatch(keys[beside]):
            places.append(beside)
    return found


def column_doubts(
    header: Sequence[str],
    named: Mapping[str, list[int]],
    model: type[BaseModel],
    unused: Mapping[int, list[str]],
) -> Iterator[str]:
    """Why the header must be refused. `unused` has the filled cells of the other columns."""
    for name, places in named.items():
        if places[2:] or (places[1:] and not _is_clock(name, header[places[1]])):
            both = " and ".join(f'"{header[at]}"' for at in places[:2])
            yield f'{both} could each be "{name}". Rename one.'
    absent = [name for name in model.model_fields if name not in named]
    for heading, cells in ((header[at], cells) for at, cells in unused.items()):
        if model in (Event, Exclusion) and _CLOCK.fullmatch(_key(heading)) and cells:
            yield (
                f'"{heading}" could be the time of the start or of the end. Put it right after '
                "its date, or rename it."
            )
        if get_close_matches(heading.lower(), absent, 1, _MISSPELLING_LIKENESS):
            yield f'unknown column "{heading}". {suggestion(heading, absent)}'
        for name in absent:
            if cells and _could_be(name, heading, cells, model, named):
                yield (
                    f'there is no column "{name}", and "{heading}" is not used. If it holds that, '
                    f'rename it. Otherwise add an empty column "{name}".'
                )


def _could_be(
    name: str, heading: str, cells: list[str], model: type[BaseModel], named: Collection[str]
) -> bool:
    """Whether an unused column may hold an absent field that matters."""
    if name.endswith("capacity_kw"):
        # A rating in another unit.
        return _key(heading).startswith(_key(name).removesuffix("kw"))
    if name in (*_ANGLES, "tariff_per_kwh") and name.partition("_")[0] in _key(heading):
        return any(_TIME_OR_LENGTH.match(cell) for cell in cells)
    if name in _ANGLES and _ANGLES.intersection(named):
        return all(abs(lone_number(cell.rstrip(" °"))) <= 360 for cell in cells)
    is_like = name not in _TIMED or any(map(_TIME_OR_LENGTH.match, cells))
    return name in _DECISIVE.get(model, ()) and is_like


def _is_clock(name: str, heading: str) -> bool:
    return name in _TIMED and _key(heading).endswith(_CLOCK_WORDS)


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", name_key(heading))
