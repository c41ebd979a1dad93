"""The published readings: a Parquet file for each plant and month.

The warehouse's view lists files under readings/.versions that never change, so it is whole
whenever a run is stopped. Each one's name ends in its checksum. readings/<plant>/<month>.parquet is
a hard link to the current one.
"""

import datetime as dt
import logging
import re
import shutil
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from dagster_project.files import checksum, sync
from dagster_project.store.batches import joined, readings_a_day, select_days
from dagster_project.store.connection import insert_rows, literal, scalar, transaction
from dagster_project.store.days import DayRange, day_id, key_of
from dagster_project.store.published_marts import Mart
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# A client sets this variable of DuckDB to read the readings of a workspace that has moved.
ROOT_VARIABLE = "sunledger_workspace"
# A reader that opened an earlier warehouse keeps working for this long.
_GRACE_S = 2 * 24 * 3600
# DuckDB writes to this many files at once, with room to spare.
_MAX_OPEN_FILES = 80
# Dictionaries of measured values and Bloom filters take long to build and save little.
_PARQUET = (
    "format parquet, compression zstd, compression_level 1, dictionary_size_limit 4000, "
    "write_bloom_filter false"
)

# marts.readings with enums for its names, so that no text is hashed for each reading.
_READINGS = """
    with series as materialized (
        select series_id, interval_s, plant_key,
            columns(['plant_id', 'device_id', 'signal'])::series_name
        from staging.stg_series
    )
    select {columns} from intermediate.int_labelled_readings join series using (series_id)
"""
_NAMES = """
    create or replace temp type series_name as enum (
        select distinct unnest([plant_id, device_id, signal]) from staging.stg_series order by 1
    )
"""

_STALE_MONTHS = """
    select distinct plant_id, date_trunc('month', local_date(day_id))::date
    from state.stale_days join state.plants on plant_key = plant_key(day_id)
"""

# File names by plant and month.
ReadingFiles = dict[tuple[str, dt.date], str]


def as_pattern(folder: Path) -> str:
    """DuckDB takes [ * ? in a path for a pattern."""
    return re.sub(r"([\[*?])", r"[\1]", folder.as_posix())


def versions_folder(workspace: Workspace) -> Path:
    return workspace.readings / ".versions"


def export_months(
    connection: Connection, workspace: Workspace, mart: Mart, *, stale: bool
) -> ReadingFiles:
    """Write the stale months, or else those whose file is gone or damaged. Returns all."""
    folder = versions_folder(workspace)
    folder.mkdir(parents=True, exist_ok=True)
    rows = connection.execute("select plant_id, month, file_name from state.reading_files")
    files = {(plant_id, month): name for plant_id, month, name in rows.fetchall()}
    if stale:
        due = connection.execute(_STALE_MONTHS).fetchall()
    else:
        due = [key for key, name in files.items() if not _is_intact(workspace, name)]
    if not due:
        return files
    for month_of_plant in due:
        files.pop(month_of_plant, None)
    connection.execute(_NAMES)
    # Written among the temporary files, so that a stopped run leaves none behind.
    drafts = []
    keys = dict(connection.execute("select plant_id, plant_key from state.plants").fetchall())
    months = sorted({month for _, month in due})
    for number, month in enumerate(months, 1):
        log.info("Publishing readings of %s (%d of %d)", f"{month:%Y-%m}", number, len(months))
        plant_ids = {keys[plant_id]: plant_id for plant_id, own in due if own == month}
        for key, path in _write_month(connection, workspace, mart, month, sorted(plant_ids)):
            name = f"{uuid.uuid4().hex}-{checksum(path)}"
            drafts.append(path.rename(workspace.temporary / name))
            files[plant_ids[key], month] = name
    for path in drafts:
        shutil.move(path, folder)
        sync(folder / path.name)
    with transaction(connection):
        connection.execute("delete from state.reading_files")
        insert_rows(connection, "state.reading_files", [(*key, one) for key, one in files.items()])
    return files


def _write_month(
    connection: Connection, workspace: Workspace, mart: Mart, month: dt.date, keys: list[int]
) -> Iterator[tuple[int, Path]]:
    """A file for each of these plants that has readings in the month."""
    next_month = (month + dt.timedelta(days=31)).replace(day=1)
    ranges = [DayRange(day_id(key, month), day_id(key, next_month) - 1) for key in keys]
    rates = readings_a_day(connection, (ranges[0].first, ranges[-1].last))
    names = ", ".join(mart.columns)
    for days, _ in joined(ranges, rates, _MAX_OPEN_FILES):
        select_days(connection, days)
        path = workspace.temporary / uuid.uuid4().hex
        if key_of(days.first) == key_of(days.last):
            query = _READINGS.format(columns=names)
            if scalar(connection, f"copy ({query}) to {literal(path)} ({_PARQUET})"):
                yield key_of(days.first), path
            continue
        query = _READINGS.format(columns=f"{names}, plant_key")
        connection.execute(
            f"copy ({query}) to {literal(path)} ({_PARQUET}, partition_by (plant_key))"
        )
        # A range may reach over plants that are not due.
        for key in keys:
            if (part := path / f"plant_key={key}").exists():
                [file] = part.iterdir()
                yield key, file


def _is_intact(workspace: Workspace, name: str) -> bool:
    """Whether a version is as it was written. It is read only if that was after publishing."""
    path, (_, _, written) = versions_folder(workspace) / name, name.partition("-")
    try:
        size, modified_ns = _identity(path)
        if workspace.warehouse.exists() and modified_ns < _identity(workspace.warehouse)[1]:
            return written.startswith(f"{size}-")
        return checksum(path) == written
    except OSError:
        return False


def are_in_place(workspace: Workspace, names: list[str]) -> bool:
    """Whether these versions are intact, and they and no others have plain names."""
    return all(_is_intact(workspace, name) for name in names) and sorted(
        _identity(versions_folder(workspace) / name) for name in names
    ) == sorted(map(_identity, _plain_names(workspace)))


def _plain_names(workspace: Workspace) -> list[Path]:
    return list(workspace.readings.glob("*/[12][0-9][0-9][0-9]-[01][0-9].parquet"))


def link_current(workspace: Workspace, files: ReadingFiles) -> None:
    """Give the published versions their plain names, and delete versions long replaced."""
    folder = versions_folder(workspace)
    links = {
        workspace.readings / plant_id / f"{month:%Y-%m}.parquet": folder / name
        for (plant_id, month), name in files.items()
    }
    for link in _plain_names(workspace):
        if link not in links:
            link.unlink()
            with suppress(OSError):
                link.parent.rmdir()
    for link, version in links.items():
        if link.exists() and _identity(link) == _identity(version):
            continue
        link.parent.mkdir(exist_ok=True)
        draft = link.with_suffix(".draft")
        draft.unlink(missing_ok=True)
        try:
            draft.hardlink_to(version)
        except OSError:
            shutil.copy2(version, draft)
        draft.replace(link)
    _retire(folder, set(files.values()))


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns


def _retire(folder: Path, current: set[str]) -> None:
    for version in list(folder.iterdir()):
        if version.suffix or version.name in current:
            continue
        marker = version.with_suffix(".replaced")
        if not marker.exists():
            marker.touch()
        elif marker.stat().st_mtime < time.time() - _GRACE_S:
            version.unlink()
            marker.unlink()
