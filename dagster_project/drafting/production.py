"""Choosing the columns that hold what the plant made, by their values as well as their names."""

import re

import numpy as np

from dagster_project.drafting import evidence, vocabulary
from dagster_project.drafting.columns import PRODUCTION, Column
from dagster_project.drafting.device_names import are_phases, name_devices, without_unit
from dagster_project.drafting.flows import has_battery
from dagster_project.settings.signals import conversion
from models_py.arrays import Floats, quantile

# Two columns agree within the first share. A counter, or a total, agrees within the second.
SAME, AGREES = 0.02, 0.07
# A counter that is off by more than this factor counts something else.
MAX_COUNTER_RATIO = 2
# The peak of a healthy column lies between these shares of its rating, and is usually the third.
MIN_LOAD, MAX_LOAD, USUAL_LOAD = 0.003, 30.0, 0.5
# No plant gives more than this multiple of its rating.
MAX_POWER_LOAD = 1.5
# Parts that sum to more than this multiple of the rating measure the same thing twice.
MAX_SUM = 1.25
# A good day yields this many hours at its peak power.
PEAK_HOURS = 6
_MAX_PLANT_KW = 2.5e6
_UNNAMED_RANK = 4
_POWER_UNITS, _ENERGY_UNITS = ("W", "kW", "MW"), ("Wh", "kWh", "MWh")


def choose_production(columns: list[Column], rating_kw: float | None) -> list[Column]:
    """The power and the counter of the plant and of each device."""
    layout, candidates = columns[0].layout, _candidates(columns)
    # Beside a battery, an inverter that runs at night is still a better guess than the grid.
    behind_grid = [one for one in candidates if not _is_at_grid(one)]
    if any(one.rank < _UNNAMED_RANK for one in behind_grid) and has_battery(columns):
        candidates = behind_grid
    if layout.is_daily:
        candidates = [one for one in candidates if one.kind != "power"] or candidates
    row_devices = len(set(layout.groups)) if layout.device is not None else 1
    size_kw = rating_kw and rating_kw / row_devices
    for kind in ("power", "amount", "counter"):
        own = [one for one in candidates if one.kind == kind]
        if layout.device is None:
            name_devices([one for one in own if not any(_tier(one)[1:])])
        count = len({one.device for one in own if one.device})
        for one in own:
            _settle_unit(one, size_kw and size_kw / (count if one.device else 1), columns)
    powers = _select([one for one in candidates if one.kind != "counter"], size_kw)
    counters = [one for one in candidates if one.kind == "counter"]
    chosen = _select(counters, size_kw)
    if powers and not (chosen and _tier(chosen[0]) < _tier(powers[0])):
        agreeing = (_counter_of(one, counters) for one in powers if not layout.is_daily)
        chosen = [*powers, *filter(None, agreeing)]
    for one in chosen:
        one.signal = "energy_counter" if one.kind == "counter" else "ac_power"
        if one.follows_sun is False:
            one.guesses.append("it is not zero at night, so it may hold a load or a battery")
        elif _is_at_grid(one):
            one.guesses.append("it is measured at the grid, without what the site uses")
    return chosen


def _is_at_grid(column: Column) -> bool:
    return vocabulary.is_at_grid(column.name) and not column.is_declared


def _tier(column: Column) -> tuple[bool, bool, bool]:
    return not column.is_preferred, column.follows_sun is False, _is_at_grid(column)


def _order(column: Column) -> tuple[bool, tuple[bool, bool, bool], int, bool, bool, float]:
    """Generation is larger than any part of it, and an idle port is none."""
    total = float(f"{np.nansum(column.kw.clip(min=0)):.2g}")
    is_pv = bool(re.search(r"\b(pv|solar)\b", vocabulary.words(column.name)))
    return not total, _tier(column), column.rank, column.kind != "power", not is_pv, -total


def _candidates(columns: list[Column]) -> list[Column]:
    """Those with a fitting name or unit or, in a file that names nothing known, all."""
    columns, found = [one for one in columns if np.isfinite(one.peak)], []
    is_nameless = not any(one.signal for one in columns)
    for one in (one for one in columns if not one.cannot_be_power):
        bare, unit = without_unit(one.name), one.stated_unit("ac_power")
        is_told = one.is_declared or vocabulary.meaning(bare) or vocabulary.device_in(bare)
        if one.signal in PRODUCTION and bare != one.name and bare.strip() and not is_told:
            one.rank = _UNNAMED_RANK
        if one.signal == "" and (is_nameless or unit):
            one.signal, one.rank = "energy" if one.layout.is_daily else "ac_power", _UNNAMED_RANK
        if one.signal in PRODUCTION:
            _settle_kind(one, unit)
            # One that its name does not vouch for must follow the sun, if the rows can show that.
            is_vouched = one.rank < _UNNAMED_RANK or one.layout.is_daily
            if is_vouched or one.follows_sun or (one.follows_sun is None and unit):
                found.append(one)
    return found


def _settle_kind(column: Column, unit: str | None) -> None:
    # A meter may count what the plant delivers as negative.
    is_negative = -np.nanquantile(column.values, 0.02) > 3 * max(column.peak, 0)
    if is_negative and evidence.follows_sun(-column.values, column.layout):
        column.scale = -1
        column.guesses.append("it is negative by day, so its sign is turned")
    is_energy = conversion("ac_power", unit).is_per_interval if unit else column.signal == "energy"
    may_count = is_energy or (not unit and column.rank == _UNNAMED_RANK)
    if may_count and evidence.is_counter(column.scale * column.values, column.layout):
        column.kind = "counter"
    elif is_energy:
        column.kind = "amount"
    column.follows_sun = evidence.follows_sun(column.rate, column.layout)


def _peak(rate: Floats, like: Column) -> float:
    """In daily totals, the peak that such a day would have."""
    return (24 / PEAK_HOURS if like.layout.is_daily else 1) * float(quantile(rate, 0.995))


def _settle_unit(column: Column, size_kw: float | None, columns: list[Column]) -> None:
    """The stated unit, unless the rating rules it out. Without one, the rating tells."""
    peak, stated = _peak(column.rate, column), column.stated_unit("ac_power")
    units = _POWER_UNITS if column.kind == "power" else _ENERGY_UNITS
    if stated:
        peak_kw = peak * conversion("ac_power", stated).factor
        is_whole = column.follows_sun and not column.device
        is_low = is_whole and size_kw and peak_kw < MIN_LOAD * size_kw
        if not is_low and not peak_kw > min(MAX_LOAD * (size_kw or np.inf), _MAX_PLANT_KW):
            column.unit = stated
            return
    size_kw = size_kw or (_volts_times_amperes(columns) / 1000 if not column.device else 0)
    if size_kw and peak > 0:
        loads = {unit: peak * conversion("ac_power", unit).factor / size_kw for unit in units}
        column.unit = min(loads, key=lambda unit: abs(np.log(loads[unit] / USUAL_LOAD)))
        load, hours = loads[column.unit], column.layout.interval_s / 3600
        # A name such as Production may be of a power, which as an energy would pass the rating.
        if column.kind == "amount" and not stated and load > MAX_POWER_LOAD > load * hours:
            column.kind, column.unit = "power", column.unit.removesuffix("h")
    else:
        column.unit = units[0] if stated or 1500 < peak < 50_000 else units[1]
    column.is_unit_overruled = bool(stated)
    column.note_size(stated)


def _volts_times_amperes(columns: list[Column]) -> float:
    def highest(pattern: str) -> float:
        named = (one for one in columns if re.search(pattern, vocabulary.words(one.name)))
        return max((one.peak for one in named if one.peak > 0), default=0)

    return highest("volt|tensao|tension|spannung") * highest("current|corrente|corriente|strom")


def _select(candidates: list[Column], size_kw: float | None) -> list[Column]:
    """The best column of each device, and that of the whole plant if it agrees with them."""
    ranked, by_device = sorted(candidates, key=_order), dict[str, Column]()
    for one in ranked:
        if one.device and _tier(one)[1:] <= _tier(ranked[0])[1:]:
            by_device.setdefault(one.device, one)
    parts = sorted(by_device.values(), key=lambda one: one.position)
    _share_units(parts, [one for one in ranked if not one.device])
    if total := next((one for one in parts if len(parts) > 2 and _is_sum(one, parts)), None):
        parts.remove(total)
        total.device = None
    wholes = [one for one in ranked if not one.device]
    total = total or next((one for one in wholes if len(parts) > 1 and _is_sum(one, parts)), None)
    if _are_no_devices(parts, size_kw) or (total and are_phases(parts)):
        for one in parts:
            one.device = None
        parts, wholes = [], ranked
    elif parts and parts[0].rank == _UNNAMED_RANK:
        parts[0].guesses.append("it follows the sun, and is taken for an inverter")
    if total or not wholes:
        return [total, *parts] if total else parts
    whole, *others = wholes
    is_better = bool(parts) and _tier(whole) <= _tier(parts[0])
    if is_better and parts[0].rank == _UNNAMED_RANK > whole.rank:
        parts = []
    # A meter with less than the inverters has a load behind it. One with more sees other inverters.
    if parts and (not is_better or evidence.ratio(whole.kw, _summed(parts)) < 1 - AGREES):
        return parts
    for other in (one for one in others if _order(one)[:3] == _order(whole)[:3]):
        if (share := evidence.ratio(other.kw, whole.kw)) > 0 and abs(share - 1) > SAME:
            whole.rival = whole.rival or (other, f"gives {share:.0%} of that energy")
    return [whole, *parts]


def _are_no_devices(parts: list[Column], size_kw: float | None) -> bool:
    """Whether they measure one thing twice, or are shares of it such as what was fed in."""
    if len(parts) < 2:
        return False
    largest = max(parts, key=lambda one: np.nansum(one.kw)).kw
    are_equal = all(evidence.ratio(one.kw, largest) > 1 - AGREES for one in parts)
    if size_kw and are_equal and _peak(_summed(parts), parts[0]) > MAX_SUM * size_kw:
        for one in parts:
            one.guesses.append("its like gives the same, and both would pass the rating")
        return True
    is_unnamed = parts[0].rank == _UNNAMED_RANK
    return is_unnamed and not all(evidence.keeps_share(one.kw, largest) for one in parts)


def _share_units(parts: list[Column], wholes: list[Column]) -> None:
    """Headers do say kW over watts. Inverters are in watts too if they then fit the meter."""
    if not wholes or {one.unit for one in parts} != {"kW"}:
        return
    if quantile(_summed(parts), 0.995) > 100 * quantile(wholes[0].kw, 0.995) > 0:
        for one in parts:
            one.unit, one.is_unit_overruled = "W", True
            one.guesses.append("only in W do they fit the plant's meter")


def _summed(parts: list[Column]) -> Floats:
    return np.asarray(np.nansum([one.kw for one in parts], axis=0))


def _is_sum(total: Column, parts: list[Column]) -> bool:
    others = _summed([one for one in parts if one is not total])
    # A large inverter may equal two small ones on average, but not at every moment.
    is_named = re.search("tot|sum|gesamt|plant|site|system|anlage", vocabulary.words(total.name))
    tolerance = AGREES if total not in parts or is_named else 0.002
    return bool(evidence.ratio(np.abs(total.kw - others), others) < tolerance)


def _counter_of(power: Column, counters: list[Column]) -> Column | None:
    """The counter that agrees with the power. It bridges the gaps."""
    counters = [one for one in counters if one.device == power.device]
    errors = {one: abs(evidence.ratio(one.kw, power.kw, 10) - 1) for one in counters}
    if fitting := [one for one in counters if errors[one] < AGREES]:
        resets = {one: evidence.reset_count(one.values, one.layout) for one in fitting}
        best = min(fitting, key=lambda one: (errors[one] // SAME, resets[one]))
    elif not counters or _tier(best := min(counters, key=_order)) > _tier(power):
        return None
    if not errors[best] > SAME:
        return best
    if not fitting and best.rank > 0:
        return None
    share = evidence.ratio(best.kw, power.kw)
    power.rival = best, f"is an energy_counter with {share:.0%} of that energy"
    # Loaded beside the power, it has each run say that the two disagree.
    return best if 1 / MAX_COUNTER_RATIO < share < MAX_COUNTER_RATIO else None
