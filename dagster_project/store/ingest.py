"""Loading the plants' new and changed files, each of them wholly or not at all."""

import logging
import os
import shutil
from collections import ChainMap, Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import UnopenedFileError, UnreadableFileError
from dagster_project.reading.account import Account
from dagster_project.reading.export import Batch, read_export
from dagster_project.reading.inbox import inputs_digest, plant_inboxes
from dagster_project.reading.shared_file import MAX_SHARED_BYTES, SharedFile
from dagster_project.settings.plant_folder import Plant
from dagster_project.store import load_records, originals
from dagster_project.store.connection import column, insert_rows, transaction
from dagster_project.store.file_register import update_register
from dagster_project.store.load_records import Content
from dagster_project.store.plants import StoredPlant, save_settings
from dagster_project.store.raw_readings import delete_load, write_codes, write_readings
from dagster_project.store.set_aside import reconsidered
from dagster_project.store.staleness import loaded_inputs, record_inputs, touch_plant
from dagster_project.store.versions import settle_versions

log = logging.getLogger("sunledger")
_GROUP_READINGS, _GROUP_FILES = 4_000_000, 200
# These share each statement about their files, and each file that several of them read.
_PLANTS_AT_ONCE = 250


class _Opened(NamedTuple):
    content: Content
    account: Account
    batches: Iterable[Batch]
    # The bytes to keep; none if the store has them.
    parts: Iterable[originals.Part]
    # About how much memory it holds, counted in readings.
    size: int


class _Located(NamedTuple):
    sha256: str
    path: Path
    parts: Iterable[originals.Part]
    shared: SharedFile | None


def ingest_plants(connection: Connection, plants: Sequence[Plant], temporary: Path) -> int:
    """Bring the plants' raw readings up to date, and return how many files were read."""
    return sum(
        _Ingest(connection, plants[first : first + _PLANTS_AT_ONCE], temporary).run()
        for first in range(0, len(plants), _PLANTS_AT_ONCE)
    )


class _Ingest:
    def __init__(self, connection: Connection, plants: Sequence[Plant], temporary: Path) -> None:
        self.connection, self.temporary = connection, temporary
        keys = save_settings(connection, plants)
        self.inboxes = {plant.id: plant_inboxes(plant) for plant in plants}
        self.digests = {plant.id: inputs_digest(plant, self.inboxes[plant.id]) for plant in plants}
        held = loaded_inputs(connection)
        self.changed = [
            StoredPlant(plant, key, is_stale=True)
            for plant, key in zip(plants, keys, strict=True)
            if held[plant.id] != self.digests[plant.id]
        ]
        # In the others only the notes have changed, so that their analyses stand.
        self.touched = [
            stored.key
            for stored in self.changed
            if str(held[stored.plant.id]).split()[0] != self.digests[stored.plant.id].split()[0]
        ]
        self.ids = [stored.plant.id for stored in self.changed]
        # The plants and paths that the next run must try again, even if nothing changes.
        self.put_off: set[tuple[str, str]] = set()
        # The contents whose bytes the store has, and those that it should have readings of.
        self.kept: set[str] = set()
        self.wanted: set[tuple[str, str, str]] = set()

    def run(self) -> int:
        if not self.changed:
            return 0
        with transaction(self.connection):
            record_inputs(self.connection, dict.fromkeys(self.ids))
            if self.touched:
                touch_plant(self.connection, *self.touched)
            update_register(self.connection, [one.plant for one in self.changed], self.inboxes)
            self._settle()
        read = set()
        for place in range(max(len(one.plant.settings.sources) for one in self.changed)):
            sources = [
                (stored, source)
                for stored in self.changed
                for source in stored.plant.settings.sources[place : place + 1]
            ]
            # The first pass may prove the date order that other files were waiting for.
            for _ in range(2):
                contents = load_records.outdated_contents(self.connection, sources)
                self._load_all(contents)
                read |= {(content.plant_id, content.path) for content in contents}
        done = set(self.ids) - {plant_id for plant_id, _ in self.put_off}
        record_inputs(self.connection, {plant_id: self.digests[plant_id] for plant_id in done})
        return len(read)

    def _settle(self) -> None:
        with reconsidered(self.connection, self.changed):
            settle_versions(self.connection, self.ids)
        self.kept = originals.kept_contents(self.connection)
        self.wanted = load_records.wanted_contents(self.connection, self.ids)

    def _load_all(self, contents: list[Content]) -> None:
        """Small files wait for each other, since a transaction costs more than they do."""
        waiting: list[_Opened] = []
        readers, file = Counter(one.sha256 for one in contents), None
        # The readers of one file take their turns one after the other.
        contents.sort(key=lambda one: (one.path, one.sha256) if readers[one.sha256] > 1 else ())
        for number, content in enumerate(contents, 1):
            shown = content.stored.plant.shown(content.path)
            place = content.plant_id, content.path
            log.info("Reading %s (%d of %d)", shown, number, len(contents))
            if (content.plant_id, content.source.name, content.sha256) not in self.wanted:
                continue  # Its corrected version has just replaced it.
            account = Account()
            self.put_off.discard(place)
            try:
                if not (file and file.shared and file.sha256 == content.sha256):
                    file = None  # A failure below must not leave it beside another's copy.
                    file = self._located(content, is_shared=readers[content.sha256] > 1)
                opened = self._open(content, account, file)
                if opened.size < _GROUP_READINGS:
                    waiting.append(opened)
                else:
                    self._write([opened])
            except (originals.ChangedWhileReadError, FileNotFoundError):
                log.warning("%s changed while it was read. The next run will load it.", shown)
                self.put_off.add(place)
            except UnreadableFileError as error:
                if isinstance(error, UnopenedFileError):
                    self.put_off.add(place)
                load_records.record_failure(self.connection, content, account, error)
            if sum(one.size for one in waiting) >= _GROUP_READINGS or len(waiting) >= _GROUP_FILES:
                self._write(waiting)
                waiting = []
        if waiting:
            self._write(waiting)

    def _located(self, content: Content, *, is_shared: bool) -> _Located:
        copy = self.temporary / "original"
        if content.sha256 in self.kept:
            originals.restore(self.connection, content.sha256, copy)
            is_shared &= copy.stat().st_size <= MAX_SHARED_BYTES
            return _Located(content.sha256, copy, (), SharedFile() if is_shared else None)
        path = self.inboxes[content.plant_id][content.source.name, content.path].path
        if is_shared and os.access(path, os.R_OK) and path.stat().st_size <= MAX_SHARED_BYTES:
            # The file could change between two plants' turns.
            parts = list(originals.packed_parts(shutil.copyfile(path, copy), content.sha256))
            return _Located(content.sha256, copy, parts, SharedFile())
        return _Located(content.sha256, path, originals.packed_parts(path, content.sha256), None)

    def _open(self, content: Content, account: Account, file: _Located) -> _Opened:
        """Read a small file whole, and the start of a large one."""
        _, path, parts, shared = file
        rest = read_export(path, content.source, account, content.order, content.path, shared)
        first: list[Batch] = []
        size = 0
        for batch in rest:
            first.append(batch)
            if (size := size + batch.values.size) >= _GROUP_READINGS:
                return _Opened(content, account, chain(first, rest), parts, size)
        packed = list(parts)
        size += 0 if shared else sum(len(part[1]) for part in packed) // 20
        return _Opened(content, account, first, packed, size)

    def _write(self, files: list[_Opened]) -> None:
        with transaction(self.connection):
            query = "select nextval('raw.load_ids') from range(?)"
            loads = dict(zip(column(self.connection, query, len(files)), files, strict=True))
            batches = {key: (file.content.stored, file.batches) for key, file in loads.items()}
            write_readings(self.connection, batches)
            write_codes(self.connection, ChainMap(*(file.account.codes for file in files)))
            # Plants that share a file have each brought its bytes.
            new = (one for one in files if one.content.sha256 not in self.kept)
            originals.keep(self.connection, {one.content.sha256: one.parts for one in new})
            for file in files:
                if file.content.load_id is not None:
                    delete_load(self.connection, file.content.load_id)
            records = [file.content.record(key, file.account) for key, file in loads.items()]
            insert_rows(self.connection, "raw.loads", records)
            self._settle()
