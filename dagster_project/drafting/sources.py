"""Gathering files that are alike into sources."""

import glob
import re
from collections import defaultdict
from dataclasses import dataclass
from fnmatch import fnmatchcase

import pyarrow.compute as pc

from dagster_project.drafting import vocabulary
from dagster_project.drafting.layout import Layout
from dagster_project.drafting.signals import MAX_STRING_A, MIN_LIVE_A, Column
from dagster_project.drafting.timing import interval_of
from dagster_project.names import name_key
from dagster_project.reading.cells import tidy_text

# From this many numbered columns on, a pattern is shorter than a list and takes in new ones.
_PATTERN_FROM = 4
File = tuple[Layout, list[Column]]


@dataclass
class Channel:
    settings: dict[str, object]
    guesses: list[str]


def group_files(files: list[File]) -> list[list[File]]:
    """Files are of one source if their time, interval and units agree and they share columns."""
    groups: list[list[File]] = []
    for file in files:
        home = next((group for group in groups if _is_alike(file, group[0])), None)
        if home:
            home.append(file)
        else:
            groups.append([file])
    return groups


def _is_alike(one: File, other: File) -> bool:
    def shape(layout: Layout) -> tuple[object, ...]:
        return len(layout.time), interval_of(layout), layout.device is None, layout.tag is None

    units = [
        {(column.signal, column.device): column for column in file[1]} for file in (one, other)
    ]
    shared = units[0].keys() & units[1].keys()
    # A unit that was only guessed from one file's values is no reason to part.
    return (
        shape(one[0]) == shape(other[0])
        and len(shared) > min(map(len, units)) / 2
        and all(units[0][key].unit == units[1][key].unit or units[0][key].guesses for key in shared)
    )


def name_shape(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def owners(names: list[str], groups: list[list[File]]) -> dict[str, int]:
    """Each file's group; one that was not looked into goes with a file of a like name."""
    seen = {layout.path.name: number for number, group in enumerate(groups) for layout, _ in group}
    alike = {name_shape(name): number for name, number in seen.items()}
    return {name: seen.get(name, alike.get(name_shape(name), 0)) for name in names}


def patterns(own: list[str], others: list[str]) -> list[str]:
    """Globs that match a source's files, later ones too, and none of the others."""
    start, end = _common_start(own).split(".")[0], _common_start([name[::-1] for name in own])[::-1]
    suffix = end[end.rfind(".") :] if "." in end else ""
    for opening in ("", re.sub(r"[\d_ .-]*\d[\d_ .-]*$", "", start), start):
        pattern = f"{glob.escape(opening)}*{glob.escape(suffix) if others else ''}"
        if not any(fnmatchcase(name, pattern) for name in others):
            return [f"inbox/{pattern}"]
    return [f"inbox/{glob.escape(name)}" for name in own]


def _common_start(names: list[str]) -> str:
    first, last = min(names), max(names)
    return next(first[:size] for size in range(len(first), -1, -1) if last.startswith(first[:size]))


def alternatives(names: list[str]) -> str | list[str]:
    distinct = list({name_key(name): name for name in reversed(names)}.values())[::-1]
    return distinct[0] if len(distinct) == 1 else distinct


def channels(group: list[File]) -> list[Channel]:
    by_key: defaultdict[tuple[str, str | None], list[Column]] = defaultdict(list)
    for _, columns in group:
        for column in columns:
            by_key[column.signal, column.device].append(column)
    families: defaultdict[tuple[str, str, str], list[list[Column]]] = defaultdict(list)
    for (signal, _), same in by_key.items():
        # The file with the highest values tells the unit best.
        same.sort(key=lambda one: -one.peak)
        families[signal, same[0].unit, _pattern(same[0]) or same[0].key].append(same)
    found = []
    for (signal, unit, pattern), members in families.items():
        settings, guesses = {"signal": signal, "unit": unit}, members[0][0].guesses
        live = [same for same in members if _is_connected(same[0], group)]
        if len(live) >= _PATTERN_FROM:
            if len(live) < len(members):
                names = "|".join(re.escape(str(same[0].device)) for same in live)
                pattern = _pattern(members[0][0], names) or pattern
                guesses = [
                    *guesses,
                    "the other inputs had no current at first, and are taken as unused",
                ]
            found.append(Channel({"column_pattern": pattern, **settings}, guesses))
            continue
        for same in live:
            device = {"device": same[0].device} if same[0].device else {}
            keys = alternatives([one.key for one in same])
            found.append(Channel({"column": keys, **settings, **device}, same[0].guesses))
    return found


def _pattern(column: Column, devices: str | None = None) -> str | None:
    """A pattern for all names that differ from this one only in their numbers."""
    if not column.device or column.device not in column.name or not re.search(r"\d", column.device):
        return None
    before, device, after = (
        re.sub(r"\d+", r"\\d+", re.escape(part).replace("\\ ", " "))
        for part in column.name.partition(column.device)
    )
    return f"{before}(?P<device>{devices or device}){after}"


def _is_connected(column: Column, group: list[File]) -> bool:
    """False for an inverter's spare input, which would pass for a dead string."""
    if column.signal != "dc_current":
        return True
    earliest = min(group, key=lambda file: min(file[0].stamps.day_first[:1], default=0))[1]
    currents = {one.device: one.peak for one in earliest if one.signal == "dc_current"}
    is_inputs = MIN_LIVE_A < max(currents.values(), default=0) < MAX_STRING_A
    return not is_inputs or currents.get(column.device, 0) > MIN_LIVE_A


def devices(group: list[File]) -> dict[str, dict[str, object]]:
    """Rows of devices.csv for the inverters and the boxes."""
    found: dict[str, dict[str, object]] = {}
    for layout, columns in group:
        labels = [""]
        if layout.device is not None:
            labels = sorted(
                {
                    tidy_text(one)
                    for one in pc.unique(layout.columns[layout.device]).to_pylist()
                    if one
                }
            )
        currents = [
            one for one in columns if one.signal == "dc_current" and _is_connected(one, group)
        ]
        is_single = max((one.peak for one in currents), default=0) < MAX_STRING_A
        for label in labels:
            for column in (*(one for one in columns if one.signal == "ac_power"), *currents):
                name = "/".join(filter(None, (label, column.device)))
                if column.signal == "ac_power" and name:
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
