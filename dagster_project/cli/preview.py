"""`sunledger check`."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pydantic import BaseModel

from dagster_project.cli.console import say, show_table
from dagster_project.cli.readiness import readiness
from dagster_project.errors import UnreadableFileError, listed
from dagster_project.reading import inbox
from dagster_project.reading.account import Account
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.export import Batch, read_export
from dagster_project.reading.fleets import new_sites
from dagster_project.reading.inbox import InboxFile
from dagster_project.reading.plant_folders import load_plants
from dagster_project.reading.pvsyst import is_pvsyst, read_pvsyst
from dagster_project.reading.side_files import checked_rows
from dagster_project.reading.yaml_file import read_yaml
from dagster_project.settings.budget import BudgetMonth
from dagster_project.settings.delivery import Delivery
from dagster_project.settings.devices import Device
from dagster_project.settings.logs import LOG_ROWS
from dagster_project.settings.peer_groups import split_groups, suggested_groups
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import stored_unit
from dagster_project.settings.sites import Site
from dagster_project.settings.sources import Source
from dagster_project.workspace import Workspace

# Enough to catch a layout that changed over the years, without reading a whole archive.
_MAX_FILES = 12
_HEADINGS = ("signal", "devices", "values", "lowest", "highest", "unit", "first readings above 0")


class _Reading(NamedTuple):
    """What one file turned out to hold. `series` sums up each series of each batch."""

    account: Account
    series: pd.DataFrame
    failure: str | None = None


def preview(workspace: Workspace, plant_ids: Sequence[str]) -> bool:
    """Show how each source is read. False if a file cannot be."""
    is_readable = True
    plants = load_plants(workspace, plant_ids)
    for plant in plants:
        say(f"{plant.id}: the settings are valid; {len(plant.devices)} devices listed.", "bold")
        for name, row in ({"devices": Device} | LOG_ROWS).items():
            _preview_side_file(plant.folder / f"{name}.csv", row, plant.settings.code_pages)
        for source in plant.settings.sources:
            is_readable &= _preview_source(plant, source)
        for line in inbox.unmatched_files(plant):
            say(line, "yellow")
        say()
        show_table(["analysis", "state"], readiness(plant), [False, False])
        say()
    for path in [] if plant_ids else sorted(workspace.fleets.glob("*/sites.csv")):
        _preview_side_file(path, Site, [page for one in plants for page in one.settings.code_pages])
    notes = [*split_groups(plants).values(), *suggested_groups(plants)]
    if not plant_ids:
        notes += [line for lines in inbox.unmatched_shared_files(plants).values() for line in lines]
        notes += [f'The next run adds the plant "{one}".' for _, one in new_sites(workspace)[0]]
    for line in notes:
        say(line, "yellow")
    if workspace.delivery.exists():
        read_yaml(workspace.delivery, Delivery, workspace.delivery.name)
    return is_readable


def _preview_side_file(path: Path, row: type[BaseModel], code_pages: list[str]) -> None:
    if not path.exists():
        return
    if row is BudgetMonth and is_pvsyst(path):
        say(f"  {path.name}: an export of PVsyst, with {len(read_pvsyst(path, path.name))} months.")
        return
    found = checked_rows(path, row, path.name, code_pages)
    headings = [
        name if heading == name else f'{name} (from "{heading}")'
        for name, heading in found.headings.items()
    ]
    say(f"  {path.parent.name}/{path.name}: {len(found.rows):,} rows with {', '.join(headings)}.")
    if found.unused:
        say(f"    Not used: {listed(found.unused, 20)}.")
    for line in sorted({min(found.rows), max(found.rows)}) if found.rows else ():
        cells = [f"{name} {value}" for name, value in found.rows[line] if value is not None]
        say(f"    Line {line} means: {', '.join(cells)}")


def _preview_source(plant: Plant, source: Source) -> bool:
    files = inbox.inbox_files(plant, source)
    if not files:
        say(f'\nSource "{source.name}": no files match {listed(source.files)}.', "yellow")
        return True
    picked = np.unique(np.linspace(0, len(files) - 1, _MAX_FILES).round().astype(int))
    say(f'\nSource "{source.name}": reading {len(picked)} of {len(files)} files.')
    readings = {files[at]: _read(files[at], source) for at in picked}
    waiting = [file for file, one in readings.items() if one.account.needs_order]
    if waiting and (order := _source_order(files, readings, source)):
        readings |= {file: _read(file, source, order) for file in waiting}
    for file, reading in readings.items():
        _describe(plant, file, reading)
    if shown := [one for one in readings.values() if len(one.series)]:
        how = shown[-1].account.dialect.items()
        say("  The last file read: " + ", ".join(f"{key} {one!r}" for key, one in how if one))
        rows = [_cells(plant, own) for _, own in shown[-1].series.groupby("signal", sort=False)]
        show_table(_HEADINGS, rows, [False, False, True, True, True, False, False])
        if codes := sorted({code for one in shown for code in one.account.codes.values()}):
            say(f"  Status codes: {listed(codes, 20)}")
    return not any(one.failure for one in readings.values())


def _read(file: InboxFile, source: Source, order: DateOrder | None = None) -> _Reading:
    batches = read_export(file.path, source, account := Account(), order)
    try:
        return _Reading(account, pd.DataFrame(row for one in batches for row in _summed_up(one)))
    except UnreadableFileError as error:
        return _Reading(account, pd.DataFrame(), str(error))


def _summed_up(batch: Batch) -> Iterator[dict[str, object]]:
    order = np.argsort(batch.start_s, kind="stable")
    start_s = batch.start_s[order]
    for (device, signal), values in zip(batch.series, batch.values[:, order], strict=True):
        row = {"device": device, "signal": signal, "count": np.isfinite(values).sum()}
        # The number that stands for a code means nothing.
        shown = values * np.nan if signal == "status" else values
        opening = [(start_s[at], shown[at]) for at in np.flatnonzero(shown > 0)[:3]]
        row |= {"lowest": np.fmin.reduce(shown), "highest": np.fmax.reduce(shown)}
        yield row | {"opening": opening, "first_s": start_s[0], "last_s": start_s[-1]}


def _cells(plant: Plant, series: pd.DataFrame) -> list[str]:
    name, devices = series["signal"].iloc[0], listed(sorted(set(series["device"])), 2)
    ends = series["lowest"].min(), series["highest"].max()
    cells = [f"{series['count'].sum():,}", *("" if np.isnan(one) else f"{one:.5g}" for one in ends)]
    opening: list[tuple[int, float]] = next(filter(None, series["opening"]), [])
    first = ", ".join(f"{value:.4g}" for _, value in opening)
    first = first and f"{_local(plant, opening[0][0])}: {first}"
    return [name, devices, *cells, stored_unit(name), first]


def _local(plant: Plant, utc_s: int) -> str:
    return f"{pd.Timestamp(utc_s, unit='s', tz=plant.settings.timezone):%Y-%m-%d %H:%M}"


def _source_order(
    files: list[InboxFile], readings: dict[InboxFile, _Reading], source: Source
) -> DateOrder | None:
    proved = {one.account.proved_order for one in readings.values()} - {None}
    if proved:
        return proved.pop() if len(proved) == 1 else None
    others = (_read(file, source) for file in files if file not in readings)
    return next(filter(None, (one.account.proved_order for one in others)), None)


def _describe(plant: Plant, file: InboxFile, reading: _Reading) -> None:
    if reading.failure:
        say(f"  {plant.shown(file.name)}: {reading.failure}", "red")
        return
    line = f"  {file.name}: {reading.account.rows_loaded:,} rows"
    if len(series := reading.series):
        first, last = _local(plant, series["first_s"].min()), _local(plant, series["last_s"].max())
        line += f", intervals from {first} to {last} plant time"
    say(f"{line}. {reading.account.message or ''}".rstrip())
