"""From a plant's exports to the text of its settings."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from dagster_project.drafting import sources, writing
from dagster_project.drafting.columns import Column, named_columns
from dagster_project.drafting.layout import FileLayout, OneStampError, find_layouts, interval_of
from dagster_project.drafting.patterns import name_shape, patterns
from dagster_project.drafting.signals import choose_columns
from dagster_project.drafting.status import status_columns
from dagster_project.drafting.timing import propose_timing
from dagster_project.drafting.vendors import Vendor
from dagster_project.errors import UnreadableFileError, listed

# Of files whose names differ only in their numbers, about this many bytes are looked into, in at
# least and at most so many files.
_SAMPLE_BYTES, _MIN_SAMPLE, _MAX_SAMPLE = 4 << 20, 12, 100


@dataclass
class Draft:
    """`failures` says by name why a file is left out. `columns` are those of each source."""

    failures: dict[str, str] = field(default_factory=dict)
    text: str = ""
    source_texts: list[str] = field(default_factory=list)
    columns: dict[str, list[Column]] = field(default_factory=dict)
    devices: dict[str, dict[str, object]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    needs_date_order: bool = False
    # The names of the numeric columns that no source reads.
    left_out: list[str] = field(default_factory=list)


def read_tables(
    paths: list[Path],
    vendors: list[Vendor],
    encoding: str | None = None,
    narrowed: Callable[[list[FileLayout]], list[FileLayout]] = list,
) -> tuple[list[sources.Table], dict[str, str]]:
    """The tables in the files, and why the other files have none. `narrowed` picks parts."""
    alike: dict[str, list[Path]] = {}
    for path in paths:
        alike.setdefault(name_shape(path.name), []).append(path)
    layouts: list[FileLayout] = []
    failures: dict[str, str] = {}
    for family in alike.values():
        count_before, errors = len(layouts), {}
        size = max(sum(path.stat().st_size for path in family) // len(family), 1)
        count = min(max(_SAMPLE_BYTES // size, _MIN_SAMPLE), _MAX_SAMPLE)
        for path in dict.fromkeys([*family[:3], *family[:: -(-len(family) // count)], family[-1]]):
            try:
                own = narrowed(find_layouts(path, vendors, encoding))
                layouts += _with_intervals(own) if own else []
            except UnreadableFileError as error:
                errors[path.name] = error
        # A file that only the stamp of midnight reaches into is read as the others of its family.
        failures |= {
            name: str(error)
            for name, error in errors.items()
            if len(layouts) == count_before or not isinstance(error, OneStampError)
        }
    return list(sources.tables_of(layouts)), failures


def _with_intervals(layouts: list[FileLayout]) -> list[FileLayout]:
    """The sheets of the finest interval. A summary beside them is passed over."""
    found, errors = [], []
    for layout in layouts:
        try:
            found.append(replace(layout, interval_s=interval_of(layout)))
        except UnreadableFileError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    finest = min(one.interval_s for one in found)
    return [one for one in found if one.interval_s <= max(finest, 3600)]


def draft_plant(
    tables: list[sources.Table],
    names: list[str],
    facts: dict[str, Any],
    preferred: Collection[str] = (),
) -> Draft:
    """`preferred` names win a doubt about which column holds the output."""
    draft, chosen = Draft(), []
    rating_kw = facts.get("ac_capacity_kw") or facts.get("dc_capacity_kw")
    for table in tables:
        try:
            offered = named_columns(table.layout)
            for one in offered:
                one.is_preferred = one.name in preferred
            chosen.append(replace(table, columns=_columns(table, offered, rating_kw)))
            draft.left_out += [one.key for one in offered if np.isfinite(one.values).any()]
        except UnreadableFileError as error:
            draft.failures |= dict.fromkeys(table.names, str(error))
    for name in {name for table in chosen for name in table.names}:
        draft.failures.pop(name, None)
    if not (groups := sources.group_tables(chosen)):
        return draft
    owned = sources.own_names([name for name in names if name not in draft.failures], groups)
    for number, (group, own) in enumerate(zip(groups, owned, strict=True), 1):
        files = patterns(own, [name for each in owned for name in each])
        name, timing = f"export_{number}", propose_timing(group, facts)
        draft.source_texts.append(writing.source_yaml(name, files, group, timing))
        draft.columns[name] = sources.columns_of(group)
        draft.devices |= sources.devices(group)
        draft.warnings += [f'Source "{name}": {warning}' for warning in timing.warnings]
        draft.needs_date_order |= "date_order" in timing.guesses and not timing.date_order
    taken = {one.key for one in sources.columns_of(chosen)}
    draft.left_out = [key for key in dict.fromkeys(draft.left_out) if key not in taken]
    coupling = max(one.coupling or "" for one in sources.columns_of(chosen))
    draft.text = writing.plant_yaml(facts | {"coupling": coupling}, draft.source_texts)
    return draft


def _columns(table: sources.Table, offered: list[Column], rating_kw: float | None) -> list[Column]:
    columns = offered and choose_columns(offered, rating_kw and rating_kw / table.device_count)
    if not columns:
        shown = listed(filter(None, table.layout.names), 8)
        raise UnreadableFileError(
            f"none of its columns is a known signal or follows the sun: {shown}."
        )
    if not table.layout.is_daily:
        columns += status_columns(table.layout, columns)
    for column in columns:
        column.device = "/".join(filter(None, (table.device, column.device))) or None
    return columns
