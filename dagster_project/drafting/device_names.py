"""Telling the columns of several devices by their headings."""

import re
from collections import defaultdict

from dagster_project.drafting import vocabulary
from dagster_project.drafting.columns import Column
from dagster_project.drafting.vocabulary import common_start

_PARTS = re.compile(r"\s*\|\s*|\s+[-/]\s+|:\s+|,\s+")
_UNIT = re.compile(r"[(\[]?\b[kMG]?W[hs]?\b[)\]]?\s*$", re.IGNORECASE)
# These words tell two quantities apart, and not two devices.
_QUANTITY = re.compile(
    r"(total|tot|sum|summe|gesamt\w*|plant|site|system|anlage|pv|solar|ac|inverter|meter|active"
    r"|power|energy|yield|generation|production|daily|day|today|s|tages\w*|cumulative|lifetime"
    r"|avg|mean|[km]?wh?| )*"
)
_PHASES = ("123", "abc", "rst", "uvw")


def name_devices(columns: list[Column]) -> None:
    """Set the device of columns that differ in a number or a name, and measure one thing."""
    alike: defaultdict[tuple[int, str], list[Column]] = defaultdict(list)
    for column in columns:
        column.device = column.device or vocabulary.device_in(column.name)
        if column.device is None:
            parts = (one for one in _PARTS.split(column.name) if one != column.name)
            shared = next((one for one in parts if vocabulary.meaning(without_unit(one))), "")
            alike[column.rank, shared].append(column)
    for (_, shared), family in alike.items():
        names = [without_unit(one.name.replace(shared, "")).strip(" |-/:,") for one in family]
        own = {
            one: label
            for one, label in zip(family, names if shared else _differences(names), strict=True)
            if not _QUANTITY.fullmatch(vocabulary.words(label)) and not vocabulary.meaning(label)
        }
        if len(set(own.values())) == len(own) > 1:
            for column, label in own.items():
                column.device = label


def without_unit(name: str) -> str:
    return _UNIT.sub("", name)


def are_phases(columns: list[Column]) -> bool:
    names = (vocabulary.words(one.device or "") for one in columns)
    return "".join(re.sub(r"^(l|phase|ph) ?", "", name) for name in names) in _PHASES


def _differences(names: list[str]) -> list[str]:
    """The names without the words that all of them begin and end with."""
    start = re.sub(r"\d+$", "", common_start(names))
    start = start if vocabulary.meaning(start) else ""
    names = [name[len(start) :] for name in names]
    end = re.sub(r"^[^\W_]+", "", common_start([name[::-1] for name in names])[::-1])
    names = [name[: len(name) - len(end)].strip(" _.-") for name in names]
    return [name if "(" in name[1:] and ")" in name else name.strip(" ()[]") for name in names]
