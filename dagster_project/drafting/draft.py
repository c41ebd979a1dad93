"""From a plant's exports to the text of its settings."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from dagster_project.drafting import sources, writing
from dagster_project.drafting.columns import Column, named_columns
from dagster_project.drafting.layout import FileLayout, find_layouts
from dagster_project.drafting.patterns import name_shape, patterns
from dagster_project.drafting.signals import choose_columns
from dagster_project.drafting.status import status_columns
from dagster_project.drafting.timing import OneStampError, interval_of, propose_timing
from dagster_project.drafting.vendors import Vendor
from dagster_project.errors import UnreadableFileError, listed
from dagster_project.settings.sources import DAY_S

# Of files whose names differ only in their numbers, about this many bytes are looked into, in at
# least and at most so many files.
_SAMPLE_BYTES, _MIN_SAMPLE, _MAX_SAMPLE = 4 << 20, 12, 100


@dataclass
class Draft:
    """`failures` says by name why a file is left out. `columns` are those of each source."""

    failures: dict[str, str]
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
    layouts: list[tuple[FileLayout, int]] = []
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


def _with_intervals(layouts: list[FileLayout]) -> list[tuple[FileLayout, int]]:
    """The sheets of the finest interval. A summary beside them is passed over."""
    found, errors = [], []
    for layout in layouts:
        try:
            layout.stamps.proved_order()
            found.append((layout, interval_of(layout)))
        except UnreadableFileError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    finest = min(interval_s for _, interval_s in found)
    return [one for one in found if one[1] <= max(finest, 3600)]


def draft_plant(
    tables: list[sources.Table],
    names: list[str],
    facts: dict[str, Any],
    preferred: Collection[str] = (),
) -> Draft:
    draft, files = Draft({}), []
    rating_kw = facts.get("ac_capacity_kw") or facts.get("dc_capacity_kw")
    for table in tables:
        try:
            offered = named_columns(table.layout)
            files.append((table, _columns(table, offered, rating_kw, preferred)))
            draft.left_out += [one.key for one in offered if np.isfinite(one.values).any()]
        except UnreadableFileError as error:
            draft.failures |= dict.fromkeys(table.names, str(error))
    for name in {name for table, _ in files for name in table.names}:
        draft.failures.pop(name, None)
    if not (groups := sources.group_files(files)):
        return draft
    owned = sources.own_names([name for name in names if name not in draft.failures], groups)
    texts = []
    for number, (group, own) in enumerate(zip(groups, owned, strict=True), 1):
        others = [name for each in owned for name in each if name not in own]
        name, interval_s = f"export_{number}", max(table.interval_s for table, _ in group)
        timing = propose_timing(
            [(one.layout, sources.measured(columns)) for one, columns in group], interval_s, facts
        )
        texts.append(writing.source_yaml(name, patterns(own, others), group, interval_s, timing))
        draft.columns[name] = [one for _, columns in group for one in columns]
        draft.devices |= sources.devices(group)
        draft.warnings += [f'Source "{name}": {warning}' for warning in timing.warnings]
        draft.needs_date_order |= "date_order" in timing.guesses and not timing.date_order
    taken = {one.key for _, columns in files for one in columns}
    draft.left_out = [key for key in dict.fromkeys(draft.left_out) if key not in taken]
    couplings = [one.coupling for _, columns in files for one in columns if one.coupling]
    facts = facts | {"coupling": max(couplings, default=None)}
    draft.text, draft.source_texts = writing.plant_yaml(facts, texts), texts
    return draft


def _columns(
    table: sources.Table, offered: list[Column], rating_kw: float | None, preferred: Collection[str]
) -> list[Column]:
    size_kw = rating_kw and rating_kw / table.device_count
    columns = choose_columns(offered, table.layout, table.interval_s, size_kw, preferred)
    if not columns:
        shown = listed(filter(None, table.layout.names), 8)
        raise UnreadableFileError(
            f"none of its columns is a known signal or follows the sun: {shown}."
        )
    if table.interval_s < DAY_S:
        columns += status_columns(table.layout, columns)
    for column in columns:
        column.device = "/".join(filter(None, (table.device, column.device))) or None
    return columns
