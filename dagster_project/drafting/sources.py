"""Gathering files that are alike into sources."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.columns import PRODUCTION, Column, named_columns
from dagster_project.drafting.layout import FileLayout, joined
from dagster_project.drafting.patterns import name_shape, name_words
from dagster_project.drafting.signals import MAX_STRING_A, MIN_LIVE_A
from dagster_project.names import name_key
from dagster_project.reading.cells import tidy_text

# From this many numbered columns on, a pattern is shorter than a list and takes in new ones.
_PATTERN_FROM = 4
# Devices of one portal are polled at paces that differ by up to this factor.
_MAX_PACE_RATIO = 3
_MADE = ("ac_power", "energy_counter")


@dataclass
class Table:
    """Files of one header. `device` is set where each has its own files or `sheet`."""

    layout: FileLayout
    names: list[str]
    device: str | None = None
    sheet: str | None = None
    device_count: int = 1
    # The chosen ones.
    columns: list[Column] = field(default_factory=list)


def tables_of(layouts: list[FileLayout]) -> Iterator[Table]:
    """Join the layouts that have one header and interval, and are of one device."""
    alike: defaultdict[object, list[FileLayout]] = defaultdict(list)
    for one in layouts:
        units = [cell for row in one.notes for cell in row if vocabulary.unit_in(cell, "ac_power")]
        key = one.interval_s, *one.names, *one.time, *one.columns, one.device, one.tag, *units
        alike[key].append(one)
    for same in alike.values():
        parts, clash = dict[tuple[str | None, str | None], list[FileLayout]](), _clash(same)
        for one in same:
            owner = _device_and_sheet(one, *clash) if clash else (None, None)
            parts.setdefault(owner, []).append(one)
        for (device, sheet), own in parts.items():
            names = list(dict.fromkeys(one.path.name for one in own))
            yield Table(joined(own), names, device, sheet, len(parts))


def _device_and_sheet(layout: FileLayout, one: Path, other: Path) -> tuple[str | None, str | None]:
    """The device is named by the sheet, or by the first word in which two files' names differ."""
    if one == other:
        return layout.sheet, layout.sheet
    words = zip(*(name_words(path.name) for path in (one, other, layout.path)), strict=False)
    return next((own for first, second, own in words if first != second), None), None


def _clash(layouts: list[FileLayout]) -> tuple[Path, Path] | None:
    """Two files that give other values for the same times, and so are of different devices."""
    if len(layouts) < 2 or layouts[0].device is not None or layouts[0].tag is not None:
        return None
    series = []
    for layout in layouts:
        made = next((one for one in named_columns(layout) if one.signal in PRODUCTION), None)
        if made:
            values = pd.Series(made.values, np.round(layout.clock_s / 300))
            series.append((layout.path, values[values > 0].groupby(level=0).first()))
    for (one, ones), (other, others) in combinations(series, 2):
        shared = ones.index.intersection(others.index)
        if len(shared) > max(len(ones) / 4, 2) and (ones[shared] != others[shared]).mean() > 0.5:
            return one, other
    return None


def measured(columns: list[Column]) -> list[Column]:
    return [one for one in columns if one.signal != "status"]


def columns_of(tables: list[Table]) -> list[Column]:
    return [one for table in tables for one in table.columns]


def group_tables(tables: list[Table]) -> list[list[Table]]:
    """Files are of one source if their time and interval agree and they share columns."""
    groups: list[list[Table]] = []
    for table in tables:
        if home := next((group for group in groups if _is_alike(table, group[0])), None):
            home.append(table)
        else:
            groups.append([table])
    return groups


def _is_alike(one: Table, other: Table) -> bool:
    def shape(table: Table) -> tuple[object, ...]:
        layout = table.layout
        marks = layout.device is None, layout.tag is None, layout.has_date_in_name
        return len(layout.time), layout.is_daily, table.device, *marks

    signals = [{(own.signal, own.device) for own in measured(t.columns)} for t in (one, other)]
    devices = {column.key: column.device for column in one.columns}
    # No pattern could part files whose names differ only in their dates.
    is_series = set(map(name_shape, one.names)) & set(map(name_shape, other.names))
    finer, coarser = sorted((one.layout.interval_s, other.layout.interval_s))
    is_like = finer == coarser and len(signals[0] & signals[1]) > min(map(len, signals)) / 2
    is_like |= coarser <= _MAX_PACE_RATIO * finer and one.layout.names == other.layout.names
    agree = all(devices.get(own.key, own.device) == own.device for own in other.columns)
    return shape(one) == shape(other) and bool(is_series or is_like) and agree


def own_names(names: list[str], groups: list[list[Table]]) -> list[list[str]]:
    """Each group's files. One that was not looked into goes with a file of a like name."""
    seen = [{name for table in group for name in table.names} for group in groups]

    def likeness(one: str, other: str) -> tuple[bool, int]:
        return name_shape(one) == name_shape(other), len({*name_words(one)} & {*name_words(other)})

    for name in sorted(set(names).difference(*seen)):
        max(seen, key=lambda own: max(likeness(name, one) for one in own)).add(name)
    return [sorted(own) for own in seen]


def alternatives(names: list[str]) -> str | list[str]:
    distinct = list({name_key(name): name for name in reversed(names)}.values())[::-1]
    return distinct[0] if len(distinct) == 1 else distinct


def channels(group: list[Table]) -> Iterator[tuple[dict[str, object], list[str]]]:
    """The settings of each channel, and what in them is a guess."""
    columns = columns_of(group)
    # The file with the highest values tells a column's unit best.
    units = {one.key: one.unit for one in sorted(columns, key=lambda one: -one.peak)[::-1]}
    by_key: defaultdict[tuple[str, str | None, str, str], list[Column]] = defaultdict(list)
    for column in columns:
        # A device's state and its error code are not alternatives.
        name = column.key * (column.signal == "status")
        by_key[str(column.signal), column.device, units[column.key], name].append(column)
    families: defaultdict[tuple[str, str, str], list[list[Column]]] = defaultdict(list)
    for (signal, _, unit, _), same in by_key.items():
        families[signal, unit, _pattern(same[0]) or same[0].key].append(same)
    for (signal, unit, pattern), members in families.items():
        first, live = members[0][0], [same for same in members if _is_connected(same[0], group)]
        settings: dict[str, object] = {"signal": signal, **({"unit": unit} if unit else {})}
        settings |= {"scale": -1} if first.scale < 0 else {}
        if len(live) < _PATTERN_FROM or first.unit_key:
            yield from ((_named(same, settings), same[0].guesses) for same in live)
        elif live == members:
            yield {"column_pattern": pattern, **settings}, first.guesses
        else:
            names = "|".join(re.escape(str(same[0].device)) for same in live)
            pattern = _pattern(first, names) or pattern
            guess = "the other inputs had no current at first, and are taken as unused"
            yield {"column_pattern": pattern, **settings}, [*first.guesses, guess]


def _named(same: list[Column], settings: dict[str, object]) -> dict[str, object]:
    found: dict[str, object] = {"column": alternatives([one.key for one in same]), **settings}
    found |= {"device": same[0].device} if same[0].device else {}
    if all(one.unit_key and not one.is_unit_overruled for one in same):
        found["unit_column"] = alternatives([str(one.unit_key) for one in same])
    return found


def _pattern(column: Column, devices: str | None = None) -> str | None:
    """A pattern for all names that differ from this one only in their numbers."""
    own = column.device or ""
    if column.key != column.name or own not in column.name or not re.search(r"\d", own):
        return None
    before, device, after = (
        re.sub(r"\d+", r"\\d+", re.escape(part).replace("\\ ", " "))
        for part in column.name.partition(own)
    )
    return f"{before}(?P<device>{devices or device}){after}"


def _box_currents(columns: list[Column]) -> list[Column]:
    """The currents of boxes and strings, and not those of whole inverters."""
    inverters = {one.device for one in columns if one.signal in _MADE}
    return [one for one in columns if one.signal == "dc_current" and one.device not in inverters]


def _is_connected(column: Column, group: list[Table]) -> bool:
    """False for an inverter's spare input, which would pass for a dead string."""
    if column.signal != "dc_current":
        return True
    earliest = min(group, key=lambda table: np.nanmin(table.layout.clock_s)).columns
    if any(one.signal in _MADE and one.device == column.device for one in earliest):
        return True
    currents = {one.device: one.peak for one in _box_currents(earliest)}
    is_inputs = MIN_LIVE_A < max(currents.values(), default=0) < MAX_STRING_A
    return not is_inputs or currents.get(column.device, 0) > MIN_LIVE_A


def devices(group: list[Table]) -> dict[str, dict[str, object]]:
    """Rows of devices.csv for the inverters and the boxes."""
    found: dict[str, dict[str, object]] = {}
    for table in group:
        layout, columns, labels = table.layout, table.columns, [""]
        if layout.device is not None:
            has_output = np.any([one.values > 0 for one in measured(columns)], axis=0)
            cells = pc.unique(layout.columns[layout.device].filter(has_output)).to_pylist()
            labels = sorted({tidy_text(one) for one in cells if one})
        currents = [one for one in _box_currents(columns) if _is_connected(one, group)]
        count = 1 if max((one.peak for one in currents), default=0) < MAX_STRING_A else None
        made = [one for one in columns if one.signal in _MADE]
        for label, column in product(labels, made + currents):
            name = "/".join(filter(None, (label, column.device)))
            parent = (column.device and label) or vocabulary.inverter_in(column.name)
            if name and column in made:
                found[name] = {"kind": "inverter"}
            elif name and parent != name:
                found[name] = {"kind": "string_box", "parent_id": parent, "string_count": count}
                found |= {parent: {"kind": "inverter"}} if parent else {}
    return found
