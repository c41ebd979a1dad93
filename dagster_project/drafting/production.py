"""Choosing the columns that hold what the plant made, by their values as well as their names."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from dagster_project.drafting import evidence, vocabulary
from dagster_project.drafting.columns import PRODUCTION, Column
from dagster_project.drafting.device_names import are_phases, name_devices, without_unit
from dagster_project.drafting.flows import has_battery
from dagster_project.drafting.layout import FileLayout
from dagster_project.settings.signals import conversion
from dagster_project.settings.sources import DAY_S
from models_py.arrays import Floats

# Two columns agree within the first share. A counter, or a total, agrees within the second.
SAME, AGREES = 0.02, 0.07
# A counter that is off by more than this factor counts something else.
MAX_COUNTER_RATIO = 2
# The peak of a sound column lies between these shares of its rating, and is usually the third.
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


@dataclass(eq=False)
class _Candidate:
    """`rate` is a power, in the column's unit or in that unit for each hour."""

    column: Column
    kind: str
    rate: Floats
    follows_sun: bool | None
    is_preferred: bool

    @property
    def kw(self) -> Floats:
        return self.rate * conversion("ac_power", self.column.unit).factor

    @property
    def tier(self) -> tuple[bool, bool, bool]:
        is_at_grid = vocabulary.is_at_grid(self.column.name) and not self.column.is_declared
        return not self.is_preferred, self.follows_sun is False, is_at_grid

    @property
    def order(self) -> tuple[bool, tuple[bool, bool, bool], int, bool, bool, float]:
        """Generation is larger than any part of it, and an idle port is none."""
        total = float(f"{np.nansum(self.kw.clip(min=0)):.2g}")
        is_pv = bool(re.search(r"\b(pv|solar)\b", vocabulary.words(self.column.name)))
        return not total, self.tier, self.column.rank, self.kind != "power", not is_pv, -total


def choose_production(
    columns: list[Column],
    layout: FileLayout,
    interval_s: int,
    rating_kw: float | None,
    preferred: Collection[str] = (),
) -> list[Column]:
    """The power and the counter of the plant and of each device. `preferred` names win a doubt."""
    candidates = [
        _candidate(one, layout, interval_s, one.name in preferred)
        for one in _possible(columns, interval_s)
    ]
    # A column that its name does not vouch for must follow the sun, where the rows can show that.
    if interval_s < DAY_S:
        candidates = [
            one
            for one in candidates
            if one.follows_sun
            or one.column.rank < _UNNAMED_RANK
            or (one.follows_sun is None and one.column.stated_unit("ac_power"))
        ]
    # Beside a battery, an inverter that runs at night is still a better guess than the grid.
    named = [one for one in candidates if one.column.rank < _UNNAMED_RANK and not one.tier[2]]
    if named and has_battery(columns):
        candidates = [one for one in candidates if not one.tier[2]]
    if interval_s == DAY_S and any(one.kind != "power" for one in candidates):
        candidates = [one for one in candidates if one.kind != "power"]
    row_devices = len(set(layout.groups)) if layout.device is not None else 1
    size_kw = rating_kw and rating_kw / row_devices
    for kind in ("power", "amount", "counter"):
        own = [one for one in candidates if one.kind == kind]
        if layout.device is None:
            name_devices([one.column for one in own if not any(one.tier[1:])])
        count = len({one.column.device for one in own if one.column.device})
        for one in own:
            size = size_kw and size_kw / (count if one.column.device else 1)
            _settle_unit(one, size, interval_s, columns)
    powers = _select([one for one in candidates if one.kind != "counter"], size_kw, interval_s)
    counters = [one for one in candidates if one.kind == "counter"]
    best = _select(counters, size_kw, interval_s)
    if not powers or (best and best[0].tier < powers[0].tier):
        chosen = best
    else:
        chosen = powers + _agreeing(counters, powers, layout) * (interval_s < DAY_S)
    for one in chosen:
        one.column.signal = "energy_counter" if one.kind == "counter" else "ac_power"
        if one.follows_sun is False:
            one.column.guesses.append("it is not zero at night, so it may hold a load or a battery")
        elif one.tier[2]:
            one.column.guesses.append("it is measured at the grid, without what the site uses")
    return [one.column for one in chosen]


def _possible(columns: list[Column], interval_s: int) -> list[Column]:
    """Those with a fitting name or unit or, in a file that names nothing known, all."""
    columns = [one for one in columns if np.isfinite(one.peak)]
    is_nameless = not any(one.signal for one in columns)
    columns = [one for one in columns if not one.cannot_be_power]
    for column in columns:
        bare = without_unit(column.name)
        is_told = column.is_declared or vocabulary.meaning(bare) or vocabulary.device_in(bare)
        if column.signal in PRODUCTION and bare != column.name and bare.strip() and not is_told:
            column.rank = _UNNAMED_RANK
        if column.signal == "" and (is_nameless or column.stated_unit("ac_power")):
            column.signal, column.rank = (
                "energy" if interval_s == DAY_S else "ac_power",
                _UNNAMED_RANK,
            )
    return [one for one in columns if one.signal in PRODUCTION]


def _candidate(
    column: Column, layout: FileLayout, interval_s: int, is_preferred: bool
) -> _Candidate:
    # A meter may count what the plant delivers as negative.
    if -np.nanquantile(column.values, 0.02) > 3 * max(column.peak, 0) and evidence.follows_sun(
        -column.values, layout
    ):
        column.scale = -1
        column.guesses.append("it is negative by day, so its sign is turned")
    values, unit = column.scale * column.values, column.stated_unit("ac_power")
    is_energy = conversion("ac_power", unit).is_per_interval if unit else column.signal == "energy"
    if (
        (is_energy or not unit)
        and evidence.is_counter(values, layout)
        and (is_energy or column.rank == _UNNAMED_RANK)
    ):
        kind, rate = "counter", evidence.counted_rate(values, layout)
    else:
        kind, rate = ("amount", values * 3600 / interval_s) if is_energy else ("power", values)
    return _Candidate(column, kind, rate, evidence.follows_sun(rate, layout), is_preferred)


def _peak(rate: Floats, interval_s: int) -> float:
    """In daily totals, the peak that such a day would have."""
    known = rate[np.isfinite(rate)]
    scale = 24 / PEAK_HOURS if interval_s == DAY_S else 1
    return scale * float(np.quantile(known, 0.995)) if len(known) else np.nan


def _settle_unit(
    one: _Candidate, size_kw: float | None, interval_s: int, columns: list[Column]
) -> None:
    """The stated unit, unless the rating rules it out. Without one, the rating tells."""
    column, peak = one.column, _peak(one.rate, interval_s)
    units = _POWER_UNITS if one.kind == "power" else _ENERGY_UNITS
    stated = column.stated_unit("ac_power")
    reach = f"the values reach {column.peak:,.{int(column.peak < 100)}f}"
    if stated:
        peak_kw = peak * conversion("ac_power", stated).factor
        is_low = size_kw and one.follows_sun and peak_kw < MIN_LOAD * size_kw and not column.device
        if not is_low and not peak_kw > min(MAX_LOAD * (size_kw or np.inf), _MAX_PLANT_KW):
            column.unit = stated
            return
    size_kw = size_kw or (_volts_times_amperes(columns) / 1000 if not column.device else 0)
    if size_kw and peak > 0:
        misfits = {
            unit: abs(np.log(peak * conversion("ac_power", unit).factor / (USUAL_LOAD * size_kw)))
            for unit in units
        }
        column.unit = min(misfits, key=misfits.__getitem__)
        # A name such as Production may be of a power, which as an energy would pass the rating.
        if one.kind == "amount" and not stated and interval_s < 3600:
            load = peak * conversion("ac_power", column.unit).factor / size_kw
            if load > MAX_POWER_LOAD > load * interval_s / 3600:
                one.kind, one.rate = "power", one.rate * interval_s / 3600
                column.unit = column.unit.removesuffix("h")
    else:
        column.unit = units[0] if stated or 1500 < peak < 50_000 else units[1]
    column.is_unit_overruled = bool(stated)
    column.guesses.append(
        f"the file says {stated}, but {reach}" if stated else f"the file gives no unit, and {reach}"
    )


def _volts_times_amperes(columns: list[Column]) -> float:
    volts, amperes = (
        max(
            (
                one.peak
                for one in columns
                if re.search(pattern, vocabulary.words(one.name)) and one.peak > 0
            ),
            default=0,
        )
        for pattern in ("volt|tensao|tension|spannung", "current|corrente|corriente|strom")
    )
    return volts * amperes


def _select(
    candidates: list[_Candidate], size_kw: float | None, interval_s: int
) -> list[_Candidate]:
    """The best column of each device, and that of the whole plant if it agrees with them."""
    ranked = sorted(candidates, key=lambda one: one.order)
    if not ranked:
        return []
    by_device: dict[str, _Candidate] = {}
    for one in ranked:
        if one.column.device and one.tier[1:] <= ranked[0].tier[1:]:
            by_device.setdefault(one.column.device, one)
    parts = sorted(by_device.values(), key=lambda one: one.column.position)
    _share_units(parts, [one for one in ranked if not one.column.device], interval_s)
    total = next((one for one in parts if len(parts) > 2 and _is_sum(one, parts)), None)
    if total:
        parts.remove(total)
        total.column.device = None
    wholes = [one for one in ranked if not one.column.device]
    total = total or next((one for one in wholes if len(parts) > 1 and _is_sum(one, parts)), None)
    if _are_no_devices(parts, size_kw, interval_s) or (
        total and are_phases([one.column for one in parts])
    ):
        for one in parts:
            one.column.device = None
        parts, wholes = [], [total] if total else ranked
    elif parts and parts[0].column.rank == _UNNAMED_RANK:
        parts[0].column.guesses.append("it follows the sun, and is taken for an inverter")
    if total:
        return [total, *parts]
    if not wholes:
        return parts
    if (
        parts
        and parts[0].column.rank == _UNNAMED_RANK > wholes[0].column.rank
        and wholes[0].tier <= parts[0].tier
    ):
        parts = []
    # A meter with less than the inverters has a load behind it. One with more sees other inverters.
    if parts and (
        wholes[0].tier > parts[0].tier or evidence.ratio(wholes[0].kw, _summed(parts)) < 1 - AGREES
    ):
        return parts
    _note_rival(wholes[0], wholes[1:])
    return [wholes[0], *parts]


def _are_no_devices(parts: list[_Candidate], size_kw: float | None, interval_s: int) -> bool:
    """Whether they measure one thing twice, or are shares of it such as what was fed in."""
    if len(parts) < 2:
        return False
    largest = max(parts, key=lambda one: np.nansum(one.kw))
    are_equal = all(evidence.ratio(one.kw, largest.kw) > 1 - AGREES for one in parts)
    if size_kw and are_equal and _peak(_summed(parts), interval_s) > MAX_SUM * size_kw:
        for one in parts:
            one.column.guesses.append("its like gives the same, and both would pass the rating")
        return True
    is_unnamed = parts[0].column.rank == _UNNAMED_RANK
    return is_unnamed and not all(evidence.keeps_share(one.kw, largest.kw) for one in parts)


def _share_units(parts: list[_Candidate], wholes: list[_Candidate], interval_s: int) -> None:
    """Headers do say kW over watts. Inverters are in watts too if they then fit the meter."""
    if not parts or not wholes or {one.column.unit for one in parts} != {"kW"}:
        return
    if _peak(_summed(parts), interval_s) > 100 * _peak(wholes[0].kw, interval_s) > 0:
        for one in parts:
            one.column.unit, one.column.is_unit_overruled = "W", True
            one.column.guesses.append("only in W do they fit the plant's meter")


def _summed(parts: list[_Candidate]) -> Floats:
    return np.asarray(np.nansum([one.kw for one in parts], axis=0))


def _is_sum(total: _Candidate, parts: list[_Candidate]) -> bool:
    others = _summed([one for one in parts if one is not total])
    # A large inverter may equal two small ones on average, but not at every moment.
    is_named = re.search(
        r"tot|sum|gesamt|plant|site|system|anlage", vocabulary.words(total.column.name)
    )
    tolerance = AGREES if total not in parts or is_named else 0.002
    return bool(evidence.ratio(np.abs(total.kw - others), others) < tolerance)


def _note_rival(chosen: _Candidate, others: list[_Candidate]) -> None:
    for other in others:
        share = evidence.ratio(other.kw, chosen.kw)
        if other.order[:3] == chosen.order[:3] and share > 0 and abs(share - 1) > SAME:
            chosen.column.rival = other.column, f"gives {share:.0%} of that energy"
            return


def _agreeing(
    counters: list[_Candidate], powers: list[_Candidate], layout: FileLayout
) -> list[_Candidate]:
    """For each power, the counter that agrees with it. It bridges the gaps."""
    found = []
    for power in powers:
        own = [one for one in counters if one.column.device == power.column.device]
        errors = {one: abs(evidence.ratio(one.kw, power.kw, 10) - 1) for one in own}
        if fitting := [one for one in own if errors[one] < AGREES]:
            found.append(
                min(
                    fitting,
                    key=lambda one: (
                        errors[one] // SAME,
                        evidence.reset_count(one.column.values, layout),
                    ),
                )
            )
            if errors[found[-1]] > SAME:
                _note_counter(power, found[-1])
        elif own and np.isnan(errors[best := min(own, key=lambda one: one.order)]):
            found += [best] * (best.tier <= power.tier)
        elif own and best.tier <= power.tier and best.column.rank == 0:
            _note_counter(power, best)
            # Loaded beside the power, it has each run say that the two disagree.
            found += [best] * (
                1 / MAX_COUNTER_RATIO < evidence.ratio(best.kw, power.kw) < MAX_COUNTER_RATIO
            )
    return found


def _note_counter(power: _Candidate, counter: _Candidate) -> None:
    share = evidence.ratio(counter.kw, power.kw)
    power.column.rival = counter.column, f"is an energy_counter with {share:.0%} of that energy"
