"""Gathering files that are alike into sources."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.columns import PRODUCTION, Column, named_columns
from dagster_project.drafting.layout import FileLayout, joined
from dagster_project.drafting.patterns import name_shape, name_words, telling_word
from dagster_project.drafting.signals import MAX_STRING_A, MIN_LIVE_A
from dagster_project.names import name_key
from dagster_project.reading.cells import tidy_text
from dagster_project.settings.sources import DAY_S

# From this many numbered columns on, a pattern is shorter than a list and takes in new ones.
_PATTERN_FROM = 4
# Devices of one portal are polled at paces that differ by up to this factor.
_MAX_PACE_RATIO = 3
_MADE = ("ac_power", "energy_counter")


class Table(NamedTuple):
    """Files of one header. `device` is set where each has its own files or `sheet`."""

    layout: FileLayout
    names: list[str]
    interval_s: int
    device: str | None = None
    sheet: str | None = None
    device_count: int = 1


# A table with its chosen columns.
File = tuple[Table, list[Column]]


@dataclass
class DraftChannel:
    settings: dict[str, object]
    guesses: list[str]


def tables_of(layouts: list[tuple[FileLayout, int]]) -> Iterator[Table]:
    """Join the layouts, each with its interval, that have one header and are of one device."""
    alike: defaultdict[tuple[int, object], list[FileLayout]] = defaultdict(list)
    for one, interval_s in layouts:
        units = [cell for row in one.notes for cell in row if vocabulary.unit_in(cell, "ac_power")]
        alike[
            interval_s, (*one.names, *one.time, *one.columns, one.device, one.tag, *units)
        ].append(one)
    for (interval_s, _), same in alike.items():
        parts = _by_device(same)
        for (device, sheet), own in parts.items():
            names = list(dict.fromkeys(one.path.name for one in own))
            yield Table(joined(own), names, interval_s, device, sheet, len(parts))


def _by_device(layouts: list[FileLayout]) -> dict[tuple[str | None, str | None], list[FileLayout]]:
    """Files that give other values for the same times are of different devices."""
    found: defaultdict[tuple[str | None, str | None], list[FileLayout]] = defaultdict(list)
    one, other = _clash(layouts) or (None, None)
    place = telling_word(one.path.name, other.path.name) if one and other else None
    for layout in layouts:
        if one and other and one.path == other.path:
            found[layout.sheet, layout.sheet].append(layout)
        else:
            words = name_words(layout.path.name)
            found[words[place] if place is not None and place < len(words) else None, None].append(
                layout
            )
    return found


def _clash(layouts: list[FileLayout]) -> tuple[FileLayout, FileLayout] | None:
    if len(layouts) < 2 or layouts[0].device is not None or layouts[0].tag is not None:
        return None
    series = []
    for layout in layouts:
        made = next((one for one in named_columns(layout) if one.signal in PRODUCTION), None)
        if made:
            values = pd.Series(made.values, np.round(layout.clock_s / 300))
            series.append((layout, values[values > 0].groupby(level=0).first()))
    for (one, ones), (other, others) in combinations(series, 2):
        shared = ones.index.intersection(others.index)
        if len(shared) > max(len(ones) / 4, 2) and (ones[shared] != others[shared]).mean() > 0.5:
            return one, other
    return None


def measured(columns: list[Column]) -> list[Column]:
    return [one for one in columns if one.signal != "status"]


def group_files(files: list[File]) -> list[list[File]]:
    """Files are of one source if their time and interval agree and they share columns."""
    groups: list[list[File]] = []
    for file in files:
        home = next((group for group in groups if _is_alike(file, group[0])), None)
        if home:
            home.append(file)
        else:
            groups.append([file])
    return groups


def _is_alike(one: File, other: File) -> bool:
    def shape(table: Table) -> tuple[object, ...]:
        layout = table.layout
        marks = layout.device is None, layout.tag is None, layout.has_date_in_name
        return len(layout.time), table.interval_s == DAY_S, table.device, *marks

    signals = [{(one.signal, one.device) for one in measured(file[1])} for file in (one, other)]
    devices = {column.key: column.device for column in one[1]}
    # No pattern could part files whose names differ only in their dates.
    is_series = set(map(name_shape, one[0].names)) & set(map(name_shape, other[0].names))
    finer, coarser = sorted((one[0].interval_s, other[0].interval_s))
    is_like = finer == coarser and len(signals[0] & signals[1]) > min(map(len, signals)) / 2
    is_like |= coarser <= _MAX_PACE_RATIO * finer and one[0].layout.names == other[0].layout.names
    return (
        shape(one[0]) == shape(other[0])
        and bool(is_series or is_like)
        and all(devices.get(column.key, column.device) == column.device for column in other[1])
    )


def own_names(names: list[str], groups: list[list[File]]) -> list[list[str]]:
    """Each group's files. One that was not looked into goes with a file of a like name."""
    seen = [{name for table, _ in group for name in table.names} for group in groups]
    for name in set(names).difference(*seen):
        words = set(name_words(name))
        max(
            seen,
            key=lambda own: max(
                (name_shape(one) == name_shape(name), len(words & set(name_words(one))))
                for one in own
            ),
        ).add(name)
    return [sorted(own) for own in seen]


def alternatives(names: list[str]) -> str | list[str]:
    distinct = list({name_key(name): name for name in reversed(names)}.values())[::-1]
    return distinct[0] if len(distinct) == 1 else distinct


def channels(group: list[File]) -> list[DraftChannel]:
    by_key: defaultdict[tuple[str, str | None, str, str], list[Column]] = defaultdict(list)
    units: dict[str, str] = {}
    # The file with the highest values tells a column's unit best.
    for column in sorted(
        (one for _, columns in group for one in columns), key=lambda one: -one.peak
    ):
        units.setdefault(column.key, column.unit)
    for _, columns in group:
        for column in columns:
            # A device's state and its error code are not alternatives.
            name = column.key * (column.signal == "status")
            by_key[str(column.signal), column.device, units[column.key], name].append(column)
    families: defaultdict[tuple[str, str, str], list[list[Column]]] = defaultdict(list)
    for (signal, _, unit, _), same in by_key.items():
        families[signal, unit, _pattern(same[0]) or same[0].key].append(same)
    found = []
    for (signal, unit, pattern), members in families.items():
        settings: dict[str, object] = {"signal": signal, **({"unit": unit} if unit else {})}
        settings |= {"scale": -1} if members[0][0].scale < 0 else {}
        guesses = members[0][0].guesses
        live = [same for same in members if _is_connected(same[0], group)]
        if len(live) >= _PATTERN_FROM and not members[0][0].unit_key:
            if len(live) < len(members):
                names = "|".join(re.escape(str(same[0].device)) for same in live)
                pattern = _pattern(members[0][0], names) or pattern
                guesses = [
                    *guesses,
                    "the other inputs had no current at first, and are taken as unused",
                ]
            found.append(DraftChannel({"column_pattern": pattern, **settings}, guesses))
            continue
        for same in live:
            device = {"device": same[0].device} if same[0].device else {}
            keys = alternatives([one.key for one in same])
            own = {"column": keys, **settings, **device}
            if all(one.unit_key and not one.is_unit_overruled for one in same):
                own["unit_column"] = alternatives([str(one.unit_key) for one in same])
            found.append(DraftChannel(own, same[0].guesses))
    return found


def _pattern(column: Column, devices: str | None = None) -> str | None:
    """A pattern for all names that differ from this one only in their numbers."""
    if (
        not column.device
        or column.key != column.name
        or column.device not in column.name
        or not re.search(r"\d", column.device)
    ):
        return None
    before, device, after = (
        re.sub(r"\d+", r"\\d+", re.escape(part).replace("\\ ", " "))
        for part in column.name.partition(column.device)
    )
    return f"{before}(?P<device>{devices or device}){after}"


def _box_currents(columns: list[Column]) -> list[Column]:
    """The currents of boxes and strings, and not those of whole inverters."""
    inverters = {one.device for one in columns if one.signal in _MADE}
    return [one for one in columns if one.signal == "dc_current" and one.device not in inverters]


def _is_connected(column: Column, group: list[File]) -> bool:
    """False for an inverter's spare input, which would pass for a dead string."""
    if column.signal != "dc_current":
        return True
    earliest = min(group, key=lambda file: np.nanmin(file[0].layout.clock_s))[1]
    if any(one.signal in _MADE and one.device == column.device for one in earliest):
        return True
    currents = {one.device: one.peak for one in _box_currents(earliest)}
    is_inputs = MIN_LIVE_A < max(currents.values(), default=0) < MAX_STRING_A
    return not is_inputs or currents.get(column.device, 0) > MIN_LIVE_A


def devices(group: list[File]) -> dict[str, dict[str, object]]:
    """Rows of devices.csv for the inverters and the boxes."""
    found: dict[str, dict[str, object]] = {}
    for (layout, *_), columns in group:
        labels = [""]
        if layout.device is not None:
            has_output = np.any([one.values > 0 for one in measured(columns)], axis=0)
            cells = pc.unique(layout.columns[layout.device].filter(has_output)).to_pylist()
            labels = sorted({tidy_text(one) for one in cells if one})
        currents = [one for one in _box_currents(columns) if _is_connected(one, group)]
        is_single = max((one.peak for one in currents), default=0) < MAX_STRING_A
        for label in labels:
            for column in (*(one for one in columns if one.signal in _MADE), *currents):
                name = "/".join(filter(None, (label, column.device)))
                if column.signal in _MADE and name:
                    found[name] = {"kind": "inverter"}
                elif name:
                    match = vocabulary.device_in(column.name)
                    parent = label if column.device else None
                    parent = parent or (match and match["inverter"]) or None
                    if parent == name:
                        continue
                    found[name] = {
                        "kind": "string_box",
                        "parent_id": parent,
                        "string_count": 1 if is_single else None,
                    }
                    found |= {parent: {"kind": "inverter"}} if parent else {}
    return found
