"""Loading a plant's new and changed files, each of them wholly or not at all."""

import logging
from collections.abc import Iterable
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import UnopenedFileError, UnreadableFileError
from dagster_project.reading.account import Account
from dagster_project.reading.dates import DateOrder
from dagster_project.reading.export import Batch, read_export
from dagster_project.reading.inbox import inputs_digest, plant_inboxes, still_growing
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.sources import Source
from dagster_project.store import originals
from dagster_project.store.connection import column, scalar, transaction
from dagster_project.store.file_register import update_register
from dagster_project.store.plants import save_settings
from dagster_project.store.raw_readings import delete_load, write_readings
from dagster_project.store.read_ahead import read_ahead
from dagster_project.store.staleness import touch_plant
from dagster_project.store.versions import CONTENTS, READ_AGAIN, settle_versions

log = logging.getLogger("sunledger")
_UNKNOWN_ORDER = "unknown"
_GROUP_READINGS, _GROUP_FILES = 4_000_000, 200


class _Content(NamedTuple):
    sha256: str
    path: str
    load_id: int | None


class _Opened(NamedTuple):
    content: _Content
    account: Account
    batches: Iterable[Batch]
    # The bytes to keep; none if the store has them.
    parts: Iterable[originals.Part]
    # About how much memory it holds, counted in readings.
    size: int


def ingest_plant(connection: Connection, plant: Plant, temporary: Path) -> int:
    """Bring the plant's raw readings up to date, and return how many files were read."""
    return _Ingest(connection, plant, temporary).run()


class _Ingest:
    def __init__(self, connection: Connection, plant: Plant, temporary: Path) -> None:
        self.connection, self.plant, self.temporary = connection, plant, temporary
        self.key = save_settings(connection, plant)
        self.inboxes = plant_inboxes(plant)
        # The paths that the next run must try again, even if nothing changes.
        self.put_off: set[str] = set()
        # Spares each new file a search of the store.
        self.ever_kept: set[str] = set()

    def run(self) -> int:
        digest = inputs_digest(self.plant, self.inboxes)
        query = "select inputs_digest from state.plants where plant_key = ?"
        if scalar(self.connection, query, self.key) == digest:
            return 0
        growing = still_growing(self.plant, self.inboxes)
        for name in sorted(growing):
            log.warning(
                "%s is still being written. The next run will load it.", self.plant.shown(name)
            )
        with transaction(self.connection):
            self._set_digest(None)
            touch_plant(self.connection, self.key)
            update_register(self.connection, self.plant, self.inboxes, growing)
            settle_versions(self.connection, self.plant.id)
        self.ever_kept = originals.kept_contents(self.connection, self.plant.id)
        read = set()
        for source in self.plant.settings.sources:
            # The first pass may prove the date order that other files were waiting for.
            for _ in range(2):
                order = self._source_order(source)
                contents = self._outdated(source, order)
                self._load_all(source, contents, order)
                read |= {content.path for content in contents}
        if not self.put_off:
            self._set_digest(digest)
        return len(read)

    def _set_digest(self, digest: str | None) -> None:
        self.connection.execute(
            "update state.plants set inputs_digest = ? where plant_key = ?", [digest, self.key]
        )

    def _source_order(self, source: Source) -> DateOrder | None:
        proved = column(
            self.connection,
            "select distinct proved_order from raw.loads "
            "where plant_id = ? and source_name = ? and proved_order is not null",
            self.plant.id,
            source.name,
        )
        return proved[0] if len(proved) == 1 else None

    def _outdated(self, source: Source, order: DateOrder | None) -> list[_Content]:
        """Contents not yet read with today's settings and date order."""
        rows = self.connection.execute(
            f"""
            select sha256, min(path), load_id
            from ({CONTENTS}) as wanted
            left join (from raw.loads where plant_id = $plant) using (source_name, sha256)
            where source_name = $source and sha256 is not null and (
                fingerprint is distinct from $fingerprint or borrowed_order != $order
                or is_present and trimmed_at is not null and failure is null
            )
            group by all
            order by 2, 1
            """,
            {
                "plant": self.plant.id,
                "source": source.name,
                "fingerprint": self.plant.reading_fingerprint(source),
                "order": order or _UNKNOWN_ORDER,
            },
        ).fetchall()
        return [_Content(*row) for row in rows]

    def _load_all(self, source: Source, contents: list[_Content], order: DateOrder | None) -> None:
        """Small files wait for each other, since a transaction costs more than they do."""
        waiting: list[_Opened] = []
        for number, content in enumerate(contents, 1):
            shown = self.plant.shown(content.path)
            log.info("Reading %s (%d of %d)", shown, number, len(contents))
            if not self._is_wanted(source, content):
                continue  # Its corrected version has just replaced it.
            account = Account()
            self.put_off.discard(content.path)
            try:
                opened = self._open(source, content, account, order)
                if opened.size < _GROUP_READINGS:
                    waiting.append(opened)
                else:
                    self._write(source, [opened], order)
            except (originals.ChangedWhileReadError, FileNotFoundError):
                log.warning("%s changed while it was read. The next run will load it.", shown)
                self.put_off.add(content.path)
            except UnreadableFileError as error:
                self._record_failure(source, content, account, order, error)
            if sum(one.size for one in waiting) >= _GROUP_READINGS or len(waiting) >= _GROUP_FILES:
                self._write(source, waiting, order)
                waiting = []
        if waiting:
            self._write(source, waiting, order)

    def _open(
        self, source: Source, content: _Content, account: Account, order: DateOrder | None
    ) -> _Opened:
        """Read a small file whole, and the start of a large one."""
        if content.sha256 in self.ever_kept and originals.parts_of(
            self.connection, self.plant.id, content.sha256
        ):
            path = self.temporary / "original"
            originals.restore(self.connection, self.plant.id, content.sha256, path)
            parts: Iterable[originals.Part] = ()
        else:
            path = self.inboxes[source.name, content.path].path
            parts = originals.packed_parts(path, content.sha256)
        rest = read_export(path, source, account, order, content.path)
        first: list[Batch] = []
        size = 0
        for batch in rest:
            first.append(batch)
            if (size := size + batch.values.size) >= _GROUP_READINGS:
                return _Opened(content, account, chain(first, read_ahead(rest)), parts, size)
        packed = list(parts)
        return _Opened(content, account, first, packed, size + sum(len(p[1]) for p in packed) // 20)

    def _write(self, source: Source, files: list[_Opened], order: DateOrder | None) -> None:
        with transaction(self.connection):
            ids = column(
                self.connection, "select nextval('raw.load_ids') from range(?)", len(files)
            )
            loads = dict(zip(ids, files, strict=True))
            batches = {load_id: file.batches for load_id, file in loads.items()}
            write_readings(self.connection, self.plant, self.key, batches)
            for load_id, file in loads.items():
                originals.keep(self.connection, self.plant.id, file.content.sha256, file.parts)
                self.ever_kept.add(file.content.sha256)
                if file.content.load_id is not None:
                    delete_load(self.connection, file.content.load_id)
                self._record(load_id, source, file.content, file.account, order, None)
            settle_versions(self.connection, self.plant.id)

    def _is_wanted(self, source: Source, content: _Content) -> bool:
        query = f"select 1 from ({CONTENTS}) where source_name = $source and sha256 = $sha256"
        names = {"plant": self.plant.id, "source": source.name, "sha256": content.sha256}
        return bool(self.connection.execute(query, names).fetchall())

    def _record(
        self,
        load_id: int,
        source: Source,
        content: _Content,
        account: Account,
        order: DateOrder | None,
        failure: str | None,
    ) -> None:
        found = (account.rows_loaded, account.rows_rejected, account.message)
        self.connection.execute(
            "insert into raw.loads values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, null)",
            [
                *(load_id, self.plant.id, source.name, content.sha256),
                self.plant.reading_fingerprint(source),
                None if failure else account.proved_order,
                (order or _UNKNOWN_ORDER) if account.needs_order else None,
                failure,
                *((None, None, None) if failure else found),
            ],
        )

    def _record_failure(
        self,
        source: Source,
        content: _Content,
        account: Account,
        order: DateOrder | None,
        error: UnreadableFileError,
    ) -> None:
        load_id, is_passing = content.load_id, isinstance(error, UnopenedFileError)
        if is_passing:
            self.put_off.add(content.path)
        if load_id is None:
            load_id = scalar(self.connection, "select nextval('raw.load_ids')")
            self._record(load_id, source, content, account, order, str(error))
        # Rows read under earlier settings stay until the file can be read again.
        self.connection.execute(
            "update raw.loads set failure = ?, fingerprint = ?, borrowed_order = ? "
            "where load_id = ?",
            [
                str(error),
                READ_AGAIN if is_passing else self.plant.reading_fingerprint(source),
                (order or _UNKNOWN_ORDER) if account.needs_order else None,
                load_id,
            ],
        )
