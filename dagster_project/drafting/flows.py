"""The columns of a site's battery, grid and load, with the sign of each and the battery's place."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from dagster_project.drafting import evidence, vocabulary
from dagster_project.drafting.columns import Column
from dagster_project.drafting.device_names import without_unit
from dagster_project.settings.signals import conversion
from models_py.arrays import Floats

_BATTERY = r"batt?\b|batter|bateria|akku|speicher|storage|bess|powerwall"
_GRID = r"\b(grid|netz\w*|red|rede|net)\b"
# The first that matches decides, and no signal ends the search.
_RULES = (
    ("battery_soc", rf"\bsoc\b|state of charge|ladezustand|({_BATTERY}).*(level|percent)"),
    ("", r"volt|curr|spann|strom\b|freq|temp|react|blind|factor|\bl [123]\b|phase|max|min\b|limit"
        r"|self|eigen|auto ?cons|dire[ck]t|(from|aus|von) (solar|pv)|rate\b|quote|\bev\b|wallbox"
        r"|heat|capacity|backup|aux|forecast|price|cost|status"),
    ("battery_power", rf"(?=.*({_BATTERY})).*\bcharg.*discharg|discharg.*\bcharg"),
    ("battery_discharge", rf"discharg|entlad|descarg|(from|aus) (der )?({_BATTERY})"
        rf"|^(?=.*({_BATTERY})).*entnahme"),
    ("battery_charge", rf"\bcharg|ladung|\blade|(to|in|carga) (die |de )?({_BATTERY})"),
    ("battery_power", _BATTERY),
    ("grid_power", r"export.*import|import.*export"),
    ("grid_import", rf"import|purchas|bought|bezug|bezogen|entnahme|prelev|grid cons"
        rf"|(from|vom|consumo d[ea]( la)?) {_GRID}"),
    ("grid_export", rf"export|feed|\bfed\b|einspeis|eingespeist|sold|inje[cgt]|vertid|to {_GRID}"),
    ("load_power", r"load|consum|verbrauch|verbruik|usage|\b(house|home|last)\b"),
    ("grid_power", _GRID),
)  # fmt: skip
# Flows from each source to each use would have to be added up first.
_ROUTE = re.compile(rf"({_BATTERY}|{_GRID})\w* to (consum|load|home|house)")
_HALVES = {
    "battery_power": ("battery_discharge", "battery_charge"),
    "grid_power": ("grid_export", "grid_import"),
}
# A plant that imports less than this share of what it makes has no load.
_MIN_IMPORT = 0.05
# The habits of sites only decide between signs that close the balance equally well.
_HABIT = 0.02


def flow_columns(columns: list[Column], made: list[Column]) -> list[Column]:
    """Of the `columns` that nothing else took. `made` are those of the plant's output."""
    outputs = [one for one in made if one.signal == "ac_power"] or made
    outputs = [one for one in outputs if not one.device] or outputs
    if not outputs or any(vocabulary.is_at_grid(one.name) for one in outputs):
        return []
    layout, output_kw = made[0].layout, np.sum([one.kw for one in outputs], axis=0)
    found = _named(columns)
    units = {signal: _unit(parts[0], signal, output_kw) for signal, parts in found.items()}
    kw = {
        signal: np.sum([_kw(one, units[signal]) for one in parts], axis=0)
        for signal, parts in found.items()
        if signal != "battery_soc"
    }
    signs = {signal: -1 if np.nansum(values) < 0 else 1 for signal, values in kw.items()}
    battery, grid = (_signed(name, kw, signs) for name in _HALVES)
    load = signs["load_power"] * kw["load_power"] if "load_power" in kw else None
    if load is None and battery is None and not _has_load(grid, output_kw):
        return []
    turns = [(1, -1) if name in kw else (1,) for name in _HALVES]
    is_solar = evidence.follows_sun(output_kw, layout) is not False

    def misfit(choice: tuple[int, int, bool]) -> float:
        stored = 0 * output_kw if battery is None else choice[0] * battery
        array = output_kw - stored * choice[2]
        wrong = np.nansum(np.maximum(-array, 0)) / np.nansum(np.abs(output_kw))
        wrong += choice[2] == is_solar or evidence.follows_sun(array, layout) is False
        wrong += _HABIT * (np.nansum(stored * (array - np.nanmean(array))) > 0)
        if grid is not None:
            used = array + stored - choice[1] * grid
            missed = np.maximum(-used, 0) if load is None else np.abs(used - load)
            wrong += np.nansum(missed) / np.nansum(np.abs(output_kw))
            wrong += _HABIT * (np.nansum(choice[1] * grid * (array - np.nanmean(array))) < 0)
        return float(wrong)

    places = (False,) if battery is None else (False, True)
    *turned, is_in_output = min(product(turns[0], turns[1], places), key=misfit)
    signs |= dict(zip(_HALVES, turned, strict=True))
    for signal, one in ((signal, one) for signal, parts in found.items() for one in parts):
        one.signal, one.unit, one.guesses = signal, units[signal], []
        one.device = without_unit(one.name).strip() if found[signal][1:] else None
        one.scale = signs.get(signal, 1)
        one.guesses += ["its sign is turned, so that the flows balance"] * (one.scale < 0)
        if signal in ("battery_power", "battery_charge"):
            one.coupling = "dc" if is_in_output else "ac"
    for one in outputs if is_in_output else ():
        one.guesses = [text for text in one.guesses if "not zero at night" not in text]
    return [one for parts in found.values() for one in parts]


def has_battery(columns: list[Column]) -> bool:
    return bool({"battery_power", "battery_charge"} & _named(columns).keys())


def _named(columns: list[Column]) -> dict[str, list[Column]]:
    """The column of each signal, a power before an energy, or its numbered parts.

    Both halves outrank their sum.
    """
    found: dict[str, list[Column]] = {}
    if any(_ROUTE.search(vocabulary.words(one.name)) for one in columns):
        return found
    for one in sorted(columns, key=lambda one: "h" in (one.stated_unit("ac_power") or "")):
        text = vocabulary.words(one.name)
        signal = next((signal for signal, rule in _RULES if re.search(rule, text)), "")
        if signal.startswith("battery") and one.stated_unit("battery_soc"):
            signal = "battery_soc"
        is_fit = signal == "battery_soc" or not one.cannot_be_power
        if signal and is_fit and np.isfinite(one.peak):
            first = found.setdefault(signal, [one])[0]
            is_part = re.sub(r"\d", "", first.name) == re.sub(r"\d", "", one.name)
            found[signal] += [one] * (is_part and first.name != one.name)
    for whole, halves in _HALVES.items():
        for name in [whole] if all(half in found for half in halves) else halves:
            found.pop(name, None)
    return found


def _unit(column: Column, signal: str, output_kw: Floats) -> str:
    if signal == "battery_soc":
        return "%" if column.peak > 1.5 else "fraction"
    is_large = np.nanmax(np.abs(column.values)) > 50 * np.nanmax(output_kw)
    return column.stated_unit("ac_power") or ("W" if is_large else "kW")


def _kw(column: Column, unit: str) -> Floats:
    kind = "counter" if evidence.is_counter(column.values, column.layout) else "amount"
    is_energy = conversion("ac_power", unit).is_per_interval
    return replace(column, unit=unit, scale=1, kind=kind if is_energy else "power").kw


def _signed(name: str, kw: dict[str, Floats], signs: dict[str, int]) -> Floats | None:
    plus, minus = _HALVES[name]
    return signs[plus] * kw[plus] - signs[minus] * kw[minus] if plus in kw else kw.get(name)


def _has_load(grid_kw: Floats | None, output_kw: Floats) -> bool:
    """Whether much passes the grid's meter while the plant makes nothing."""
    drawn = 0 if grid_kw is None else np.nansum(np.abs(grid_kw[output_kw <= 0]))
    return bool(drawn > _MIN_IMPORT * np.nansum(output_kw))
