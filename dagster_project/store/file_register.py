"""Keeping raw.files in step with a plant's inboxes and sources."""

import logging
import os
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.reading.inbox import Inboxes, InboxFile, still_growing
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.connection import insert_rows
from dagster_project.store.originals import sha256_of

log = logging.getLogger("sunledger")
# The source of a file that no source claims any more. Its bytes stay; its rows do not.
NO_SOURCE = ""


class Entry(NamedTuple):
    signature: str
    sha256: str
    readable_sha256: str | None
    former_source: str | None = None


# Entries by source name and path.
Register = dict[tuple[str, str], Entry]


def update_register(
    connection: Connection, plants: Sequence[Plant], inboxes: Mapping[str, Inboxes]
) -> None:
    """Files that are still being written stay as they were."""
    ids = [plant.id for plant in plants]
    before: dict[str, Register] = {plant_id: {} for plant_id in ids}
    overwritten: dict[str, set[str]] = {plant_id: set() for plant_id in ids}
    query = "from raw.files where list_contains(?, plant_id)"
    for plant_id, source, path, *rest in connection.execute(query, [ids]).fetchall():
        before[plant_id][source, path] = Entry(*rest)
    query = "select plant_id, path from raw.versions where list_contains(?, plant_id)"
    for plant_id, path in connection.execute(query, [ids]).fetchall():
        overwritten[plant_id].add(path)
    gone, new = [], []
    for plant in plants:
        old = before[plant.id]
        now = _updated(plant, inboxes[plant.id], old, overwritten[plant.id])
        gone += [[plant.id, *key] for key, entry in old.items() if now.get(key) != entry]
        new += [(plant.id, *key, *entry) for key, entry in now.items() if old.get(key) != entry]
    query = "delete from raw.files where [plant_id, source_name, path] in (select unnest(?))"
    if gone:
        connection.execute(query, [gone])
    insert_rows(connection, "raw.files", new)


def _updated(plant: Plant, inboxes: Inboxes, before: Register, overwritten: set[str]) -> Register:
    growing = still_growing(plant, inboxes)
    for name in sorted(growing):
        log.warning("%s is still being written. The next run will load it.", plant.shown(name))
    by_path = {path: entry for (_, path), entry in before.items()}
    after = {
        key: _current(file, before.get(key) or by_path.get(file.name))
        for key, file in inboxes.items()
        if file.name not in growing
    }
    after |= {key: entry for key, entry in before.items() if key[1] in growing}
    return after | _remembered(plant, before, after, overwritten)


def _current(file: InboxFile, known: Entry | None) -> Entry:
    if known and known.signature == file.signature:
        return known._replace(former_source=None)
    try:
        sha256 = _digest(os.path.realpath(file.path), file.signature)
    except OSError:
        # Reading will name the cause. Without a signature, the next run looks again.
        return Entry("", f"unopened {file.signature}", known.readable_sha256 if known else None)
    return Entry(file.signature, sha256, known.readable_sha256 if known else None)


@lru_cache(maxsize=1 << 14)
def _digest(path: str, _signature: str) -> str:
    """Once for all the plants that share the file."""
    return sha256_of(Path(path))


def _remembered(
    plant: Plant, before: Register, present: Register, overwritten: set[str]
) -> Register:
    """Entries for files that were loaded once and that no source matches now."""
    present_paths = {path for _, path in present}
    present_contents = {(source, entry.sha256) for (source, _), entry in present.items()}
    any_contents = {sha256 for _, sha256 in present_contents}
    names = {source.name for source in plant.settings.sources}
    kept: Register = {}
    for (source, path), entry in before.items():
        content = entry.readable_sha256
        if content is None or path in present_paths:
            continue
        # A file that is still there but unmatched was excluded on purpose.
        is_excluded = os.access(plant.folder / path, os.F_OK)
        for owner in [NO_SOURCE] if is_excluded else _owners(plant, source, path):
            is_renamed = (owner, content) in present_contents or (
                owner == NO_SOURCE and content in any_contents
            )
            # The earlier versions of a file stay under its old name.
            if not is_renamed or path in overwritten:
                former = entry.former_source or (None if source in names else source or None)
                kept[owner, path] = Entry("", content, content, None if owner else former)
    return kept


def _owners(plant: Plant, source_name: str, path: str) -> list[str]:
    """The sources of a file that has left the inbox; a renamed source is known by its pattern."""
    sources = [one for one in plant.settings.sources if not one.rivals.own_file(path)]
    if any(source.name == source_name for source in sources):
        return [source_name]
    return [
        source.name
        for source in sources
        if any(fnmatchcase(path, pattern.replace("**/", "")) for pattern in source.files)
    ] or [NO_SOURCE]
