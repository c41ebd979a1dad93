"""Proposing a source's interval, date order, clock zone and label."""

import datetime as dt
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import get_args

import numpy as np
import pandas as pd

from dagster_project.drafting.columns import Column
from dagster_project.drafting.evidence import label_by_counter
from dagster_project.drafting.layout import FileLayout
from dagster_project.drafting.vocabulary import words
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.stamps import date_in_name
from dagster_project.settings.base import standard_time
from dagster_project.settings.sources import DAY_S
from models_py.arrays import Floats
from models_py.quality import time_grid as clock
from models_py.quality.solar_noon import noon_hours

_INTERVALS = [seconds for seconds in range(1, 3601) if 3600 % seconds == 0]
_USUAL = (1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600)
_NAMED_CLOCKS = {
    "utc": "UTC",
    "gmt": "UTC",
    "est": "UTC-05:00",
    "cst": "UTC-06:00",
    "mst": "UTC-07:00",
    "pst": "UTC-08:00",
}
# Minutes of misfit that an unusual zone or label must make up for before it is proposed.
_UNUSUAL_ZONE, _OTHER_LABEL = 14.0, 4.0
# An array that faces east or west moves its own noon by as much.
_TURNED_ARRAY = 45.0
# A shift between the seasons within this range is an hour of daylight saving.
_SHIFT_HOURS = (0.7, 1.3)


class OneStampError(UnreadableFileError):
    """The file alone does not show its interval."""


@dataclass
class Timing:
    zone: str = "local"
    label: str = "end"
    date_order: DateOrder | None = None
    # A comment for each key of `time` that is a guess.
    guesses: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def interval_of(layout: FileLayout) -> int:
    """The usual step between stamps, in seconds."""
    # Devices that are polled in turn have stamps a few seconds apart.
    rows = pd.DataFrame({"group": layout.groups, "clock_s": layout.clock_s}).sort_values("clock_s")
    steps = rows.groupby("group")["clock_s"].diff().loc[lambda step: step >= 1]
    if (steps.empty or steps.min() > 0.8 * DAY_S) and rows.duplicated().mean() > 0.5:
        raise UnreadableFileError(
            "it has many rows for each date, and no readable time of day. Export it with the date "
            "and the time in one column."
        )
    if steps.empty:
        if (layout.clock_s % DAY_S == 0).any():
            return DAY_S
        raise OneStampError("it has only one time, so its interval cannot be told. Export more.")
    usual = float(steps.median())
    if 0.8 * DAY_S < steps.quantile(0.25) < 1.2 * DAY_S:
        return DAY_S
    if usual > 4500:
        raise UnreadableFileError(
            "its rows are neither a day apart nor an hour or less. Export it at such an interval."
        )
    return min(
        _INTERVALS,
        key=lambda seconds: (
            abs(np.log(seconds / usual)) + 0.25 * (seconds not in _USUAL and seconds != usual)
        ),
    )


def propose_timing(
    files: list[tuple[FileLayout, list[Column]]],
    interval_s: int,
    facts: dict[str, object],
) -> Timing:
    layouts = [layout for layout, _ in files]
    timing = Timing(date_order=facts.get("date_order"))  # type: ignore[arg-type]
    order = _date_order(layouts, [one for _, columns in files for one in columns], timing)
    if interval_s == DAY_S:
        timing.label = "start"
        return timing
    clock_s = np.concatenate([layout.stamps.clock_s(order) for layout in layouts])
    stated = np.concatenate([layout.stamps.utc_offset_s for layout in layouts])
    if is_label_known := bool(layouts[0].stamps.is_range.any()):
        timing.label = "start"
    else:
        is_label_known = _label(layouts[0], clock_s, interval_s, timing)
    if not is_label_known and (counted := _counted_label(*files[0])):
        timing.label, is_label_known = counted, True
        del timing.guesses["label"]
    signal, noons = _noons(files, order)
    shift = _seasonal_shift(noons)
    name = words(" ".join(layouts[0].names[at] for at in layouts[0].time))
    named = next((zone for word, zone in _NAMED_CLOCKS.items() if word in name.split()), None)
    if np.isfinite(stated).any():
        timing.zone = named or "local"
        if shift and len(set(stated[np.isfinite(stated)])) == 1:
            timing.warnings.append(
                "Its stamps keep one UTC offset, but noon moves by an hour between the seasons: "
                "the logger follows daylight saving. Set ignore_offsets: true under time."
            )
            timing.guesses["zone"] = "the clock follows daylight saving; add ignore_offsets: true"
            return timing
        zones = [timing.zone]
    elif named:
        timing.zone, zones = named, [named]
    else:
        is_marked = any((layout.stamps.words == "DST").any() for layout in layouts)
        is_steady = shift is False or _has_skipped_hour(clock_s, facts.get("timezone"))
        timing.zone = "standard" if is_steady and not is_marked else "local"
        timing.guesses["zone"] = {
            "local": "the plant's own time, with daylight saving where it has that",
            "standard": "the plant's time without daylight saving",
        }[timing.zone]
        zones = ["local"] if is_marked or shift else [timing.zone, "standard", "UTC"]
    if len(noons) and facts.get("longitude") is not None and facts.get("timezone"):
        _by_solar_noon(noons, zones, stated, is_label_known, interval_s, facts, timing, signal)
    return timing


def _date_order(
    layouts: list[FileLayout], columns: list[Column], timing: Timing
) -> DateOrder | None:
    proved: Counter[DateOrder] = Counter(
        filter(None, (layout.stamps.proved_order() for layout in layouts))
    )
    example = next(filter(None, (layout.stamps.doubtful_example() for layout in layouts)), None)
    if proved or example is None:
        order = proved.most_common(1)[0][0] if proved else None
        # Next month's file may not prove it.
        is_doubtful = any(re.match(r"\d\d?[-/]", one.stamps.texts[0].as_py()) for one in layouts)
        timing.date_order = order if len(proved) == 1 and is_doubtful else None
        return order
    if timing.date_order or "." in example[:3]:
        return timing.date_order
    # Exports cover days in a row, which the wrong order would scatter over the months.
    spans: dict[DateOrder, float] = {}
    for order in get_args(DateOrder):
        days = np.concatenate([one.stamps.clock_s(order) for one in layouts]) // 86400
        if np.isfinite(days).any():
            spans[order] = np.nanmax(days) - np.nanmin(days)
    is_american = re.search(r"[AP]\.?M", example) and any(
        one.unit in ("degF", "mph") for one in columns
    )
    if told := _told_order(layouts):
        timing.date_order = told
    elif max(spans.values()) > 5 * min(spans.values()):
        timing.date_order = min((span, order) for order, span in spans.items())[1]
        timing.guesses["date_order"] = f"only so do dates such as {example} follow one another"
    elif is_american:
        timing.date_order = "month_first"
        timing.guesses["date_order"] = f"{example} has an American clock and American units"
    else:
        timing.guesses["date_order"] = f"is {example} day_first or month_first?"
        timing.warnings.append(f"Dates such as {example} are ambiguous. Set date_order under time.")
    return timing.date_order


def _told_order(layouts: list[FileLayout]) -> DateOrder | None:
    """The order that a heading such as dd/MM/yyyy spells, or that gives the date in the name."""
    header = " ".join(cell for row in layouts[0].preamble for cell in row).lower()
    if spelled := re.search(r"\b(dd|mm)[-/.](dd|mm)[-/.]yy", header):
        return "day_first" if spelled[1] == "dd" else "month_first"
    date = date_in_name(layouts[0].path.name)
    day = (date - dt.date(1970, 1, 1)).days if date else np.nan
    fitting: list[DateOrder] = [
        order
        for order in get_args(DateOrder)
        if (layouts[0].stamps.clock_s(order) // DAY_S == day).any()
    ]
    return fitting[0] if len(fitting) == 1 else None


def _label(layout: FileLayout, clock_s: Floats, interval_s: int, timing: Timing) -> bool:
    """Set the label that the layout suggests, and say whether that is sure."""
    name, known = (
        words(" ".join(layout.names[at] for at in layout.time)),
        clock_s[np.isfinite(clock_s)],
    )
    is_end = re.search(r"\b(end|fim|fin|ende|hora utc)\b|\btime hh mm$", name)
    if layout.vendor and layout.vendor.label:
        timing.label = layout.vendor.label
    elif re.search(r"\b(start|begin|inicio|beginn)\b", name):
        timing.label = "start"
    elif interval_s >= 1800 and np.mean(known % interval_s == interval_s / 2) > 0.9:
        timing.label = "middle"
    elif not is_end:
        timing.label = "end" if known.min() % 86400 == interval_s else "start"
        timing.guesses["label"] = "stamps could also mark the " + (
            "start" if timing.label == "end" else "end"
        )
        return False
    return True


def _counted_label(layout: FileLayout, columns: list[Column]) -> str | None:
    """A counter is read at its stamp, and so shows which interval the power beside it is of."""
    powers = {one.device: one for one in columns if one.signal == "ac_power"}
    for counter in columns:
        if counter.signal == "energy_counter" and (power := powers.get(counter.device)):
            return label_by_counter(power.scale * power.values, counter.values, layout)
    return None


def _noons(
    files: list[tuple[FileLayout, list[Column]]], order: DateOrder | None
) -> tuple[str, pd.Series]:
    """Solar noon on the logger's clock, less the equation of time, on the clear days."""
    for signal in ("ghi", "poa", "ac_power"):
        parts = [
            (layout.stamps.clock_s(order), column.scale * column.values)
            for layout, columns in files
            for column in [one for one in columns if one.signal == signal][:1]
        ]
        if parts and len(found := noon_hours(*map(np.concatenate, zip(*parts, strict=True)))):
            return signal, found
    return "", pd.Series(dtype=float, index=pd.DatetimeIndex([]))


def _seasonal_shift(noons: pd.Series) -> bool | None:
    """Whether noon moves by an hour between the seasons; None without clear days in both."""
    summer, winter = (
        noons[noons.index.month.isin(months)] for months in ((5, 6, 7, 8, 9), (12, 1, 2))
    )
    if min(len(summer), len(winter)) < 3:
        return None
    return bool(_SHIFT_HOURS[0] < abs(summer.median() - winter.median()) < _SHIFT_HOURS[1])


def _has_skipped_hour(clock_s: Floats, zone: object) -> bool:
    known = clock_s[np.isfinite(clock_s)]
    return (
        bool(zone)
        and np.isnan(
            clock.zone_offsets(known - 1, str(zone))[0] + clock.zone_offsets(known, str(zone))[0]
        ).sum()
        > 2
    )


def _by_solar_noon(
    noons: pd.Series,
    zones: list[str],
    stated: Floats,
    is_label_known: bool,
    interval_s: int,
    facts: dict[str, object],
    timing: Timing,
    signal: str,
) -> None:
    plant_zone, due_utc = str(facts["timezone"]), 12 - float(str(facts["longitude"])) / 15
    midday_s = noons.index.as_unit("s").asi8 + 43200.0
    labels = {"start": -0.5, "end": 0.5, "instant": 0.0, "middle": 0.0}
    labels = {
        name: labels[name]
        for name in ([timing.label] if is_label_known else ["start", "end", "instant"])
    }
    usual = list(dict.fromkeys(zones))
    others = [f"UTC{hours:+03d}:00" for hours in range(-12, 14)] if "zone" in timing.guesses else []
    offers = []
    for zone in usual + others:
        name = {"local": plant_zone, "standard": standard_time(plant_zone)}.get(zone, zone)
        offsets = clock.zone_offsets(midday_s, name)[0]
        if np.isfinite(stated).any():
            if len(set(stated[np.isfinite(stated)])) > 1:
                return
            offsets = np.full(len(midday_s), np.nanmax(stated))
        for label, lag in labels.items():
            late = 60 * ((noons - (offsets + lag * interval_s) / 3600 - due_utc + 12) % 24 - 12)
            misfit = float(late.abs().median())
            penalty = _UNUSUAL_ZONE * (zone not in usual) + _OTHER_LABEL * (
                (label != timing.label) + (label == "instant")
            )
            other = 1 if signal == "ghi" else _TURNED_ARRAY
            offers.append((misfit + penalty + other * (zone != timing.zone), zone, label, misfit))
    _, timing.zone, timing.label, misfit = min(offers)
    for key in set(timing.guesses) & {"zone", "label"}:
        timing.guesses[key] = (
            f"noon is then {misfit:.0f} minutes off the sun on {len(noons)} clear days"
        )
