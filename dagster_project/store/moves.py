"""Following a plant whose `store` setting has changed."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import attached, column, open_store, transaction
from dagster_project.store.plants import plant_key
from dagster_project.store.staleness import DAYS_PER_PLANT
from dagster_project.workspace import Workspace


def move_plants(workspace: Workspace, homes: dict[str, str]) -> None:
    """Take each plant's kept files to the store that `homes` names, where they are read again."""
    for name in workspace.store_names():
        with open_store(workspace, name) as connection:
            held = column(connection, "select plant_id from state.plants")
        for plant_id in held:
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
                _remove(connection, plant_id)


def _copy_in(connection: Connection, plant_id: str) -> None:
    key = plant_key(connection, plant_id)
    connection.execute("update state.plants set inputs_digest = null where plant_key = ?", [key])
    for table, identity in (("files", "source_name, path"), ("originals", "sha256")):
        connection.execute(
            f"insert into raw.{table} select * from former.raw.{table} "
            f"anti join store.raw.{table} as held using (plant_id, {identity}) where plant_id = ?",
            [plant_id],
        )


def _remove(connection: Connection, plant_id: str) -> None:
    key = plant_key(connection, plant_id)
    days = [key * DAYS_PER_PLANT, (key + 1) * DAYS_PER_PLANT - 1]
    tables = connection.execute(
        """
        select schema_name || '.' || table_name, bool_or(column_name = 'plant_id')
        from duckdb_columns() semi join duckdb_tables() using (table_oid)
        where database_name = 'store' and column_name in ('plant_id', 'day_id')
        group by all
        """
    ).fetchall()
    for table, has_plant_id in tables:
        if has_plant_id:
            connection.execute(f"delete from {table} where plant_id = ?", [plant_id])
        else:
            connection.execute(f"delete from {table} where day_id between ? and ?", days)
