"""Choosing a file's columns, with the signal, unit and device of each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.layout import Layout, bare_source
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.numbers import NumberReader
from dagster_project.settings.signals import stored_unit
from models_py.arrays import Floats

MISSING_CODES = (-99999, -9999, -7999, -6999, -999.9, -999, -99.9, -99, 9999, 99999, 65535)
_POWERS = ("ac_power", "dc_power", "power_setpoint")
_LIGHTS = ("ghi", "dhi", "dni", "poa")
# No single string carries more, and an input that never reaches the second has none connected.
MAX_STRING_A, MIN_LIVE_A = 25.0, 1.0
# No module makes more from a square metre, and any sky gives more.
_MAX_OUTPUT_W_M2 = 300
_MAX_PLANT_KW = 2.5e6


@dataclass
class Column:
    """A column or a tag, and what it is taken for."""

    name: str
    # As settings pick it: the name, or its place.
    key: str
    values: Floats
    stated: list[str]
    signal: str = ""
    rank: int = 0
    unit: str = ""
    device: str | None = None
    guesses: list[str] = field(default_factory=list)
    codes: set[float] = field(default_factory=set)

    @property
    def peak(self) -> float:
        known = self.values[np.isfinite(self.values)]
        return float(np.quantile(known, 0.999)) if known.size else np.nan


def choose_columns(layout: Layout, rating_kw: float | None) -> list[Column]:
    """The columns worth loading, best of each signal and device."""
    columns = list(_columns(layout))
    for column in columns:
        if found := vocabulary.meaning(column.name):
            column.signal, column.rank = found
        elif vocabulary.unit_in(" ".join(column.stated), "ghi") == "W/m2" and column.peak > 50:
            _take_by_size(column, len(column.values))
    known = [one for one in columns if one.signal and np.isfinite(one.peak)]
    for column in known:
        _settle_energy(column)
        if column.signal == "ghi" and column.rank == 2:
            column.guesses.append("taken as horizontal; change the signal to poa if it is tilted")
    chosen = _best(known)
    for column in chosen:
        column.unit = column.unit or _unit(column, columns, rating_kw)
    _correct_watts([one for one in chosen if one.signal == "ac_power"], rating_kw)
    return chosen


def _correct_watts(powers: list[Column], rating_kw: float | None) -> None:
    """Headers do say kW over watts. The rating shows it, and so does a size that no plant has."""
    for column in powers:
        if column.unit == "kW" and column.peak > min(100 * (rating_kw or np.inf), _MAX_PLANT_KW):
            column.unit = "W"
            column.guesses.append(f"the file says kW, but the values reach {column.peak:,.0f}")
    # Inverters are in watts too if they sum to the plant's meter.
    meter = next((one for one in powers if one.device is None and one.unit == "W"), None)
    parts = [one for one in powers if one.device and one.unit == "kW"]
    if meter and sum(one.peak for one in parts) > 0.1 * meter.peak > 0:
        for column in parts:
            column.unit = "W"
            column.guesses.append("the file says kW, but only in W do they fit the plant's meter")


def _columns(layout: Layout) -> Iterator[Column]:
    reader = NumberReader(bare_source(), layout.separator, ())
    positions = [at for at in layout.columns if at not in (*layout.time, layout.device, layout.tag)]
    if layout.value is not None:
        positions = [layout.value]
    table: Iterable[Floats]
    try:
        table = reader.read([layout.columns[at] for at in positions])[0] if positions else []
    except UnreadableFileError:
        # Only sizes matter here, and `run` will ask for the decimal mark.
        reader.decimal = ","
        table = reader.read([layout.columns[at] for at in positions])[0]
    for at, values in zip(positions, table, strict=True):
        # A code is a value that stands far from all the others.
        others = values[np.isfinite(values) & ~np.isin(values, MISSING_CODES)]
        codes = {
            c
            for c in MISSING_CODES
            if (values == c).any() and abs(c) > 3 * np.abs(others[others * c > 0]).max(initial=0)
        }
        values = np.where(np.isin(values, list(codes)), np.nan, values)
        if layout.tag is None:
            notes = [row[at] for row in layout.notes if at < len(row) and len(row[at]) < 16]
            name = tidy_text(layout.names[at])
            yield Column(name, layout.column_name(at), values, [*notes, name], codes=codes)
            continue
        tags = pc.dictionary_encode(layout.columns[layout.tag].fill_null(""))
        for number, tag in enumerate(map(tidy_text, tags.dictionary.to_pylist())):
            own = np.where(tags.indices.to_numpy() == number, values, np.nan)
            yield Column(tag, tag, own, [tag], codes=codes)


def _take_by_size(column: Column, count: int) -> None:
    """A column in W/m2 whose name says nothing else."""
    if column.peak < _MAX_OUTPUT_W_M2 and count > 2000:
        column.signal, column.unit, column.rank = "ac_power", "W", 2
        column.guesses.append("too low for irradiance, so taken as the output of one square metre")
    else:
        column.signal, column.rank = "ghi", 2


def _settle_energy(column: Column) -> None:
    """Energy that mostly rises is a counter; other energy is that of each interval."""
    if column.signal != "energy":
        return
    steps = np.diff(column.values[np.isfinite(column.values)])
    rises, falls = (steps > 0).sum(), (steps < 0).sum()
    is_named = re.search(
        r"tot|cumul|acumul|lifetime|gesamt|zahler|counter", vocabulary.words(column.name)
    )
    is_counter = min(rises, falls) < 0.15 * max(rises, falls) if len(steps) > 50 else is_named
    column.signal, column.rank = (
        ("energy_counter", 0)
        if is_counter or (is_named and np.nanmin(column.values) > 0)
        else ("ac_power", 3)
    )
    unit = next(
        filter(None, (vocabulary.unit_in(text, "energy_counter") for text in column.stated)), None
    )
    column.unit = unit or "kWh"
    if unit is None:
        column.guesses.append("the file gives no unit")


def _best(columns: list[Column]) -> list[Column]:
    by_signal: defaultdict[str, list[Column]] = defaultdict(list)
    for column in columns:
        by_signal[column.signal].append(column)
    chosen = []
    for signal, rivals in by_signal.items():
        if signal in (*_LIGHTS, "temp_air", "temp_module", "wind_speed"):
            rank = min(one.rank for one in rivals)
            sensors = [one for one in rivals if one.rank == rank]
            found = [vocabulary.device_in(one.name) for one in sensors]
            names = [match[0] if match else "" for match in found]
            for one, name in zip(sensors, names, strict=True):
                is_informative = name and names.count(name) == 1
                one.device = None if len(sensors) == 1 else name if is_informative else one.key
            chosen += sensors
            continue
        by_device: dict[str | None, Column] = {}
        for one in sorted(rivals, key=lambda one: one.rank):
            match = vocabulary.device_in(one.name)
            one.device = match[0] if match else None
            # No analysis reads voltage, and a current is of use only for a box or a string.
            is_useful = signal != "dc_voltage" and (
                signal != "dc_current" or (match and match[0] != match["inverter"])
            )
            if is_useful and not one.key.startswith("#"):
                by_device.setdefault(one.device, one)
        chosen += by_device.values()
    has_ac = any(one.signal in ("ac_power", "energy_counter") for one in chosen)
    return [one for one in chosen if not (has_ac and one.signal == "dc_power")]


def _unit(column: Column, columns: list[Column], rating_kw: float | None) -> str:
    signal, peak = column.signal, column.peak
    if stated := next(
        filter(None, (vocabulary.unit_in(text, signal) for text in column.stated)), None
    ):
        if (signal, stated) == ("temp_air", "degF") and peak < 32:
            column.guesses.append("as the file says, though it then never thaws; degC would fit")
        return stated
    unit = stored_unit(signal)
    if signal in _LIGHTS and 0 < peak < 2:
        unit = "kW/m2"
    elif signal.startswith("temp"):
        unit = (
            "K" if peak > 200 else "degF" if peak > (55 if signal == "temp_air" else 90) else unit
        )
    elif signal in _POWERS:
        unit = _power_unit(column, columns, rating_kw)
    if signal != "dc_current":
        column.guesses.append(
            f"the file gives no unit, and the values reach {peak:,.{int(peak < 100)}f}"
        )
    return unit


def _power_unit(column: Column, columns: list[Column], rating_kw: float | None) -> str:
    """By the rating, else by volts times amperes beside it, else by size."""
    size_w = 1000 * rating_kw if rating_kw else None
    if column.device and size_w:
        size_w /= len({one.device for one in columns if one.signal == column.signal and one.device})
    if not size_w:
        peaks = [
            max(
                (
                    one.peak
                    for one in columns
                    if re.search(pattern, vocabulary.words(one.name)) and one.peak > 0
                ),
                default=0,
            )
            for pattern in ("volt|tensao|tension|spannung", "current|corrente|corriente|strom")
        ]
        size_w = peaks[0] * peaks[1] if not column.device else None
    if not size_w or column.peak <= 0:
        return "W" if 1500 < column.peak < 50_000 else "kW"
    watts = {"W": 1, "kW": 1e3, "MW": 1e6}
    return min(watts, key=lambda unit: abs(np.log(column.peak * watts[unit] / (0.5 * size_w))))
