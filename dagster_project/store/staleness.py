"""Which plant-days must be rebuilt."""

import datetime as dt

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.build_id import build_id, results_id
from dagster_project.store.connection import column, has_table, scalar, transaction
from dagster_project.store.days import day_id


def mark_loads(connection: Connection, first_id: int, last_id: int) -> None:
    """Mark these loads' days, and their neighbours, whose runs and gaps may reach into them."""
    # An alarm that another file also lists may reach further there.
    query = """
        select day_id from raw.series_days where load_id between $1 and $2
        union
        select unnest(range(min(day_id), max(last_day_id) + 1)) from raw.alarms
        semi join (from raw.alarms where load_id between $1 and $2)
            using (series_id, start_s, code_id)
        group by series_id
        union
        -- From a battery's first reading on, its inverter's power is read differently.
        select days.day_id from raw.series_days as days semi join (
            select min(day_id) as day_id from raw.series_days join raw.series using (series_id)
            where signal like 'battery%' and value_count > 0
            group by series_id having arg_min(load_id, day_id) between $1 and $2
        ) as firsts on plant_key(days.day_id) = plant_key(firsts.day_id)
    """
    mark_days(connection, column(connection, query, first_id, last_id))


def mark_days(connection: Connection, day_ids: list[int], reach: int = 1) -> None:
    """Mark these days, and those within `reach` of them."""
    connection.execute(
        "insert into state.stale_days select unnest(range(day - $reach, day + $reach + 1)) "
        "from unnest($days::integer[]) as days (day) except select day_id from state.stale_days",
        {"days": day_ids, "reach": reach},
    )


def mark_plant(
    connection: Connection,
    plant_key: int,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
) -> None:
    """Mark the plant and, between the two dates, its days that have data."""
    connection.execute(
        """
        insert into state.stale_days
        select day_id from raw.series_days where day_id between ? and ?
        except
        select day_id from state.stale_days
        """,
        [day_id(plant_key, first), day_id(plant_key, last)],
    )
    touch_plant(connection, plant_key)


def touch_plant(connection: Connection, *plant_keys: int) -> None:
    """Have the plants' marts built and published again, from the first step."""
    connection.execute(
        "update state.plants set is_stale = true where list_contains(?, plant_key)",
        [list(plant_keys)],
    )
    connection.execute("delete from state.steps")


def mark_broken_plants(connection: Connection) -> None:
    """An analysis that broke down has cleared all its rows, so all days are tried again."""
    if has_table(connection, "work", "analysis_status"):
        for key in column(
            connection,
            "select plant_key from state.plants semi join "
            "(select plant_id from work.analysis_status where status = 'error') using (plant_id)",
        ):
            mark_plant(connection, key)


def has_work(connection: Connection) -> bool:
    return bool(scalar(connection, "select bool_or(is_stale) from state.plants"))


def discard_outdated_results(connection: Connection) -> None:
    """Drop what was derived by code that can give other results, and mark it for rebuilding."""
    build, _, results = (scalar(connection, "select build_id from state.store") or "").partition(
        " "
    )
    if build == build_id():
        return
    with transaction(connection):
        connection.execute("update state.store set build_id = ?", [f"{build_id()} {results_id()}"])
        if results == results_id():
            return
        for schema in column(
            connection,
            "select schema_name from duckdb_schemas() where database_name = current_database() "
            "and schema_name not in ('main', 'raw', 'state')",
        ):
            connection.execute(f'drop schema "{schema}" cascade')
        for key in column(
            connection, "select plant_key from state.plants where settings is not null"
        ):
            mark_plant(connection, key)
