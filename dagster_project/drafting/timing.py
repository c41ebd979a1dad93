"""Proposing a source's date order, clock zone and label."""

import datetime as dt
import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import product
from typing import Any, get_args

import numpy as np
import pandas as pd

from dagster_project.drafting.evidence import label_by_counter
from dagster_project.drafting.layout import FileLayout, is_plausible, span_s
from dagster_project.drafting.sources import Table, columns_of
from dagster_project.drafting.vocabulary import words
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.stamps import Stamps, date_in_name
from dagster_project.settings.base import standard_time
from dagster_project.wording import counted
from models_py.arrays import Floats, known
from models_py.physics.sun import Site
from models_py.quality.clock_shifts import MAX_LONGER_MINUTES, MAX_SHORTER_MINUTES
from models_py.quality.daylight_edges import curve_interval_s, daylight_edges
from models_py.quality.time_grid import DAY_S, STAMP_POSITION, zone_offsets

_NAMED_CLOCKS = {
    "utc": "UTC",
    "gmt": "UTC",
    "est": "UTC-05:00",
    "cst": "UTC-06:00",
    "mst": "UTC-07:00",
    "pst": "UTC-08:00",
}
_MEANINGS = {
    "local": "the plant's own time, with daylight saving where it has that",
    "standard": "the plant's time without daylight saving",
}
# Minutes of misfit that another zone, an unusual one or another label must make up for.
_OTHER_ZONE, _UNUSUAL_ZONE, _OTHER_LABEL = 30.0, 14.0, 6.0
# A shift between the seasons within this range is an hour of daylight saving.
_SHIFT_HOURS = (0.7, 1.3)


@dataclass
class Timing:
    interval_s: int
    date_order: DateOrder | None
    zone: str = "local"
    label: str = "start"
    # A comment for each key of `time` that is a guess.
    guesses: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def propose_timing(group: list[Table], facts: dict[str, Any]) -> Timing:
    layout, stamps = group[0].layout, Stamps.joined(one.layout.stamps for one in group)
    timing = Timing(max(one.layout.interval_s for one in group), facts.get("date_order"))
    order = _date_order(group, stamps, timing)
    if layout.is_daily:
        return timing
    clock_s = stamps.clock_s(order)[np.isfinite(stamps.clock_s(order))]
    heading = words(" ".join(layout.names[at] for at in layout.time))
    if label := _sure_label(group[0], heading, clock_s, timing.interval_s):
        timing.label = label
    else:
        is_end = clock_s.min() % DAY_S == timing.interval_s
        timing.label, other = ("end", "start") if is_end else ("start", "end")
        timing.guesses["label"] = f"stamps could also mark the {other}"
    noons = _noons(group, order, curve_interval_s(timing.interval_s), facts.get("latitude"))
    shift, stated = _seasonal_shift(noons), set(stamps.utc_offset_s[~np.isnan(stamps.utc_offset_s)])
    named = next((zone for word, zone in _NAMED_CLOCKS.items() if word in heading.split()), None)
    zones = [named or "local"]
    if shift and len(stated) == 1:
        timing.warnings.append(
            "Its stamps keep one UTC offset, but noon moves by an hour between the seasons: "
            "the logger follows daylight saving. Set ignore_offsets: true under time."
        )
        timing.guesses["zone"] = "the clock follows daylight saving; add ignore_offsets: true"
    elif not (stated or named):
        if not shift and "DST" not in stamps.words:
            is_steady = shift is False or _has_skipped_hour(clock_s, facts.get("timezone", "UTC"))
            zones = ["standard" if is_steady else "local", "standard", "UTC"]
        timing.guesses["zone"] = _MEANINGS[zones[0]]
    timing.zone = zones[0]
    # An offset that changes, or should change, gives no one clock to compare with the sun.
    has_one_clock = not stated or (len(stated) == 1 and not shift)
    if len(noons) and has_one_clock and "longitude" in facts and "timezone" in facts:
        _fit_to_sun(timing, noons, zones, max(stated, default=np.nan), facts)
    return timing


def _date_order(group: list[Table], stamps: Stamps, timing: Timing) -> DateOrder | None:
    each = [table.layout.stamps for table in group]
    proved: Counter[DateOrder] = Counter(filter(None, (one.proved_order() for one in each)))
    example = stamps.doubtful_example()
    if proved or example is None:
        order = proved.most_common(1)[0][0] if proved else None
        # Next month's file may not prove it.
        is_doubtful = any(re.match(r"\d\d?[-/]", one.texts[0].as_py()) for one in each)
        timing.date_order = order if len(proved) == 1 and is_doubtful else None
        return order
    if timing.date_order or "." in example[:3]:
        return timing.date_order
    # Exports cover days in a row, which the wrong order would scatter over the months.
    days = {order: span_s(stamps.clock_s(order) // DAY_S) for order in get_args(DateOrder)}
    has_american_units = any(one.unit in ("degF", "mph") for one in columns_of(group))
    if told := _told_order(group[0].layout):
        timing.date_order = told
    elif max(days.values()) > 5 * min(days.values()):
        timing.date_order = min(days, key=days.__getitem__)
        timing.guesses["date_order"] = f"only so do dates such as {example} follow one another"
    elif has_american_units and re.search(r"[AP]\.?M", example):
        timing.date_order = "month_first"
        timing.guesses["date_order"] = f"{example} has an American clock and American units"
    else:
        timing.guesses["date_order"] = f"is {example} day_first or month_first?"
        timing.warnings.append(f"Dates such as {example} are ambiguous. Set date_order under time.")
    return timing.date_order


def _told_order(layout: FileLayout) -> DateOrder | None:
    """The order that a heading such as dd/MM/yyyy spells, or that gives the date in the name."""
    header = " ".join(cell for row in layout.preamble for cell in row).lower()
    if spelled := re.search(r"\b(dd|mm)[-/.](dd|mm)[-/.]yy", header):
        return "day_first" if spelled[1] == "dd" else "month_first"
    date, orders = date_in_name(layout.path.name), get_args(DateOrder)
    day = (date - dt.date(1970, 1, 1)).days if date else np.nan
    fitting: list[DateOrder] = [one for one in orders if day in layout.stamps.clock_s(one) // DAY_S]
    return fitting[0] if len(fitting) == 1 else None


def _sure_label(table: Table, heading: str, clock_s: Floats, interval_s: int) -> str | None:
    layout = table.layout
    if layout.stamps.is_range.any():
        return "start"
    if layout.vendor and layout.vendor.label:
        return layout.vendor.label
    if re.search(r"\b(start|begin|inicio|beginn)\b", heading):
        return "start"
    if interval_s >= 1800 and np.mean(clock_s % interval_s == interval_s / 2) > 0.9:
        return "middle"
    if re.search(r"\b(end|fim|fin|ende|hora utc)\b|\btime hh mm$", heading):
        return "end"
    # A counter is read at its stamp, and so shows which interval the power beside it is of.
    powers = {one.device: one for one in table.columns if one.signal == "ac_power"}
    for counter in table.columns:
        if counter.signal == "energy_counter" and (power := powers.get(counter.device)):
            return label_by_counter(power.scale * power.values, counter.values, layout)
    return None


def _noons(
    group: list[Table], order: DateOrder | None, length_s: int, latitude: float | None
) -> pd.Series:
    """The hour on the logger's clock between each day's edges, less the equation of time."""
    # At Greenwich, the error of the clock is how far its noon lies from twelve.
    site = Site(latitude or 0, 0)
    for signal in ("ghi", "poa", "ac_power"):
        parts = [
            pd.Series(column.scale * column.values, table.layout.stamps.clock_s(order))
            for table in group
            for column in [one for one in table.columns if one.signal == signal][:1]
        ]
        values = pd.concat(parts or [pd.Series(index=[0.0])]).dropna()
        if (values := values[is_plausible(values.index.to_numpy())]).empty:
            continue
        steps, into_s = np.divmod(values.index.to_numpy(), length_s)
        means = values.groupby(steps * length_s + into_s.mean() - length_s / 2).mean()
        edges = daylight_edges(means.index.to_numpy(), means.to_numpy(), length_s, site)
        if latitude is not None:
            # An outage, snow or a battery moves one edge alone.
            shorter = edges["dusk"] - edges["dawn"]
            edges = edges[shorter.between(-MAX_LONGER_MINUTES, MAX_SHORTER_MINUTES)]
        if len(edges):
            return 12 - (edges["dawn"] + edges["dusk"]) / 2 / 60
    return pd.Series(dtype=float)


def _seasonal_shift(noons: pd.Series) -> bool | None:
    """Whether noon moves by an hour between the seasons; None without days in both."""
    months = pd.to_datetime(noons.index, unit="s").month
    summer, winter = noons[months.isin((5, 6, 7, 8, 9))], noons[months.isin((12, 1, 2))]
    if min(len(summer), len(winter)) < 3:
        return None
    return bool(_SHIFT_HOURS[0] < abs(summer.median() - winter.median()) < _SHIFT_HOURS[1])


def _has_skipped_hour(clock_s: Floats, zone: str) -> bool:
    offsets = zone_offsets(clock_s - 1, zone)[0] + zone_offsets(clock_s, zone)[0]
    return bool(np.isnan(offsets).sum() > 2)


def _fit_to_sun(
    timing: Timing, noons: pd.Series, usual: list[str], stated_s: float, facts: dict[str, Any]
) -> None:
    """Replace the guesses by the zone and label that put noon nearest to the sun's."""
    own = {"local": facts["timezone"], "standard": standard_time(facts["timezone"])}
    others = [f"UTC{hours:+03d}:00" for hours in range(-12, 14) if "zone" in timing.guesses]
    labels = ["start", "end", "instant"] if "label" in timing.guesses else [timing.label]
    offers, months = [], pd.to_datetime(noons.index, unit="s").month
    for zone, label in product(usual + others, labels):
        offset_s = zone_offsets(noons.index.to_numpy(), own.get(zone, zone))[0]
        ahead_s = known(np.full(len(noons), stated_s), offset_s)
        ahead_s += (STAMP_POSITION[label] - 0.5) * timing.interval_s
        solar_hours = (noons - ahead_s / 3600 + facts["longitude"] / 15) % 24
        # Each month counts, since daylight saving shows in only some. Odd days do not.
        misfit = 60 * float((solar_hours - 12).groupby(months).median().abs().mean())
        penalty = _OTHER_ZONE * (zone != timing.zone) + _UNUSUAL_ZONE * (zone not in usual)
        penalty += _OTHER_LABEL * (label != timing.label)
        # An instant lies between the usual labels, where a hidden horizon moves either of them.
        penalty += (_OTHER_LABEL + misfit) * (label == "instant")
        offers.append((misfit + penalty, zone, label, misfit))
    _, timing.zone, timing.label, misfit = min(offers)
    minutes, days = counted(round(misfit), "minute"), counted(len(noons), "day")
    for key in set(timing.guesses) & {"zone", "label"}:
        timing.guesses[key] = f"noon is then {minutes} off the sun on {days}"
