"""Which contents must be read, and the record in raw.loads of how each reading went."""

from collections.abc import Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import UnopenedFileError, UnreadableFileError
from dagster_project.reading.account import Account
from dagster_project.reading.dates import DateOrder
from dagster_project.settings.sources import Source
from dagster_project.store.connection import scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.versions import CONTENTS, READ_AGAIN

_UNKNOWN_ORDER = "unknown"
_OUTDATED = f"""
    with due as (
        select unnest($plants) as plant_id, unnest($sources) as source_name,
            unnest($fingerprints) as due_fingerprint, unnest(range(len($plants))) as place
    ),
    proved as (
        select plant_id, source_name, min(proved_order) as due_order from raw.loads
        group by all having count(distinct proved_order) = 1
    )
    select place, due_order, sha256, min(path) as first_path, load_id
    from ({CONTENTS})
    join due using (plant_id, source_name)
    left join proved using (plant_id, source_name)
    left join raw.loads using (plant_id, source_name, sha256)
    where sha256 is not null and (
        fingerprint is distinct from due_fingerprint
        or borrowed_order != coalesce(due_order, '{_UNKNOWN_ORDER}')
        or is_present and trimmed_at is not null and failure is null
    )
    group by all
    order by place, first_path, sha256
"""


class Content(NamedTuple):
    """What a source is to read, with the date order that its other files have proved."""

    stored: StoredPlant
    source: Source
    order: DateOrder | None
    sha256: str
    path: str
    load_id: int | None

    @property
    def plant_id(self) -> str:
        return self.stored.plant.id

    @property
    def fingerprint(self) -> str:
        return self.stored.plant.reading_fingerprint(self.source)

    def borrowed_order(self, account: Account) -> str | None:
        return (self.order or _UNKNOWN_ORDER) if account.needs_order else None

    def record(self, load_id: int, account: Account) -> list[object]:
        """Its row of raw.loads, once it has been read."""
        return [
            *(load_id, self.plant_id, self.source.name, self.sha256, self.fingerprint),
            *(account.proved_order, self.borrowed_order(account), None),
            *(account.rows_loaded, account.rows_rejected, account.message, None, account.warning),
        ]


def outdated_contents(
    connection: Connection, sources: Sequence[tuple[StoredPlant, Source]]
) -> list[Content]:
    """Of one source for each plant, those not yet read with today's settings and date order."""
    due = {
        "plants": [stored.plant.id for stored, _ in sources],
        "sources": [source.name for _, source in sources],
        "fingerprints": [stored.plant.reading_fingerprint(source) for stored, source in sources],
    }
    found = connection.execute(_OUTDATED, due).fetchall()
    return [Content._make([*sources[place], *rest]) for place, *rest in found]


def wanted_contents(connection: Connection, plant_ids: list[str]) -> set[tuple[str, str, str]]:
    """By plant, source and digest."""
    query = f"select plant_id, source_name, sha256 from ({CONTENTS})"
    return set(connection.execute(query, {"plants": plant_ids}).fetchall())


def record_failure(
    connection: Connection, content: Content, account: Account, error: UnreadableFileError
) -> None:
    if (load_id := content.load_id) is None:
        query = """
            insert into raw.loads (load_id, plant_id, source_name, sha256, fingerprint)
            values (nextval('raw.load_ids'), ?, ?, ?, ?) returning load_id
        """
        key = content.plant_id, content.source.name, content.sha256
        load_id = scalar(connection, query, *key, READ_AGAIN)
    # Rows read under earlier settings stay until the file can be read again.
    connection.execute(
        "update raw.loads set failure = ?, fingerprint = ?, borrowed_order = ? where load_id = ?",
        [
            str(error),
            READ_AGAIN if isinstance(error, UnopenedFileError) else content.fingerprint,
            content.borrowed_order(account),
            load_id,
        ],
    )
