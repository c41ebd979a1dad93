"""Which contents must be read, and the record in raw.loads of how each reading went."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import UnopenedFileError, UnreadableFileError
from dagster_project.reading.account import Account
from dagster_project.reading.dates import DateOrder
from dagster_project.settings.sources import Source
from dagster_project.store.connection import insert_rows, scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.versions import CONTENTS, READ_AGAIN

_UNKNOWN_ORDER = "unknown"
_PROVED_ORDERS = """
    select plant_id, source_name, min(proved_order) from raw.loads
    where list_contains(?, plant_id) group by all having count(distinct proved_order) = 1
"""
_OUTDATED = f"""
    select plant_id, sha256, min(path), load_id
    from ({CONTENTS})
    join (
        select unnest($plants) as plant_id, unnest($sources) as source_name,
            unnest($fingerprints) as due_fingerprint, unnest($orders) as due_order
    ) using (plant_id, source_name)
    left join raw.loads using (plant_id, source_name, sha256)
    where sha256 is not null and (
        fingerprint is distinct from due_fingerprint or borrowed_order != due_order
        or is_present and trimmed_at is not null and failure is null
    )
    group by all
    order by 3, 2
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

    def record(self, load_id: int, account: Account, failure: str | None = None) -> list[object]:
        """Its row of raw.loads."""
        found = (account.rows_loaded, account.rows_rejected, account.message)
        return [
            *(load_id, self.plant_id, self.source.name, self.sha256, self.fingerprint),
            None if failure else account.proved_order,
            self.borrowed_order(account),
            failure,
            *((None, None, None) if failure else found),
            None,
            None if failure else account.warning,
        ]


def outdated_contents(
    connection: Connection, sources: Sequence[tuple[StoredPlant, Source]]
) -> list[Content]:
    """Of one source for each plant, those not yet read with today's settings and date order."""
    ids, names = [one.plant.id for one, _ in sources], [source.name for _, source in sources]
    proved = {row[:2]: row[2] for row in connection.execute(_PROVED_ORDERS, [ids]).fetchall()}
    orders = [proved.get(key) for key in zip(ids, names, strict=True)]
    due = {
        "plants": ids,
        "sources": names,
        "fingerprints": [stored.plant.reading_fingerprint(source) for stored, source in sources],
        "orders": [order or _UNKNOWN_ORDER for order in orders],
    }
    found = defaultdict(list)
    for plant_id, *row in connection.execute(_OUTDATED, due).fetchall():
        found[plant_id].append(row)
    return [
        Content(stored, source, order, *row)
        for (stored, source), order in zip(sources, orders, strict=True)
        for row in found[stored.plant.id]
    ]


def wanted_contents(connection: Connection, plant_ids: list[str]) -> set[tuple[str, str, str]]:
    """By plant, source and digest."""
    query = f"select plant_id, source_name, sha256 from ({CONTENTS})"
    return set(connection.execute(query, {"plants": plant_ids}).fetchall())


def record_failure(
    connection: Connection, content: Content, account: Account, error: UnreadableFileError
) -> None:
    if (load_id := content.load_id) is None:
        load_id = scalar(connection, "select nextval('raw.load_ids')")
        insert_rows(connection, "raw.loads", [content.record(load_id, account, str(error))])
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
