"""Following a plant whose `store` setting has changed, or whose folder is gone."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import attached, column, open_store, transaction
from dagster_project.store.days import days_of
from dagster_project.store.originals import drop_orphans
from dagster_project.store.plants import plant_key
from dagster_project.store.published_marts import record_published
from dagster_project.store.staleness import loaded_inputs, record_inputs
from dagster_project.workspace import Workspace


def held_plants(workspace: Workspace) -> list[tuple[str, str]]:
    """Each plant with its store. One whose move was interrupted has two."""
    found: list[tuple[str, str]] = []
    for name in workspace.store_names():
        with open_store(workspace, name) as connection:
            found += [(plant_id, name) for plant_id in loaded_inputs(connection)]
    return found


def move_plants(workspace: Workspace, homes: dict[str, str]) -> None:
    """Take each plant's kept files to the store that `homes` names, where they are read again."""
    for plant_id, name in held_plants(workspace):
        if homes.get(plant_id, name) == name:
            continue
        # Copied before it is removed, so that an interrupted move is simply repeated.
        with (
            open_store(workspace, homes[plant_id]) as connection,
            attached(connection, workspace.store_file(name), "former", read_only=True),
            transaction(connection),
        ):
            _copy_in(connection, plant_id)
        with open_store(workspace, name) as connection, transaction(connection):
            delete_plant_rows(connection, plant_id, spared=[])
            drop_orphans(connection)


def shelve_absent_plants(connection: Connection, present: list[str]) -> None:
    """Keep only the files and readings of plants without a folder, so that they hold up nothing.

    One that comes back has new settings, and is computed again.
    """
    query = (
        "select plant_id from state.plants "
        "where not list_contains(?, plant_id) and (settings is not null or is_stale)"
    )
    for plant_id in column(connection, query, present):
        with transaction(connection):
            shelve_plant(connection, plant_id)


def shelve_plant(connection: Connection, plant_id: str) -> None:
    delete_plant_rows(connection, plant_id, spared=["raw", "state.plants"])
    connection.execute(
        "update state.plants set settings = null, fingerprint = null, "
        "inputs_digest = null, is_stale = false where plant_id = ?",
        [plant_id],
    )


def _copy_in(connection: Connection, plant_id: str) -> None:
    plant_key(connection, plant_id)
    record_inputs(connection, {plant_id: None})
    # What the warehouse has of the plant came from the other store.
    record_published(connection, None)
    connection.execute(
        "insert into raw.originals select * from former.raw.originals "
        "semi join (select readable_sha256 as sha256 from former.raw.files where plant_id = $plant "
        "union select sha256 from former.raw.versions where plant_id = $plant) using (sha256) "
        "anti join store.raw.originals as held using (sha256)",
        {"plant": plant_id},
    )
    for table, identity in (("files", "source_name, path"), ("versions", "path, version")):
        connection.execute(
            f"insert into raw.{table} select * from former.raw.{table} "
            f"anti join store.raw.{table} as held using (plant_id, {identity}) where plant_id = ?",
            [plant_id],
        )


def delete_plant_rows(connection: Connection, plant_id: str, spared: list[str]) -> None:
    """Delete the plant from all tables but the spared ones, or those of a spared schema."""
    days = days_of(plant_key(connection, plant_id))
    tables = connection.execute(
        """
        select schema_name || '.' || table_name, bool_or(column_name = 'plant_id')
        from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where database_name = 'store' and column_name in ('plant_id', 'day_id')
            and not list_has_any(?::varchar[], [schema_name, schema_name || '.' || table_name])
        group by all
        """,
        [spared],
    ).fetchall()
    for table, has_plant_id in tables:
        if has_plant_id:
            connection.execute(f"delete from {table} where plant_id = ?", [plant_id])
        else:
            connection.execute(f"delete from {table} where day_id between ? and ?", days)
    # Its neighbours may have work.
    connection.execute("delete from state.steps")
    # The marks of its days that were still to be published are gone too.
    record_published(connection, None)
