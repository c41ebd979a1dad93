"""Which plant-days must be rebuilt."""

import datetime as dt
from collections.abc import Mapping

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.build_id import build_id, results_id
from dagster_project.store.connection import column, has_table, limit_memory, scalar, transaction
from dagster_project.store.days import day_id

# Half of a batch, or two weeks of a plant with 1,200 signals at ten minutes.
_MORNING_READINGS = 2_500_000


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
    mark_queried(connection, query, first_id, last_id)


def mark_queried(connection: Connection, days: str, *parameters: object, reach: int = 1) -> None:
    """Mark the days that a query gives, and those within `reach` of them."""
    connection.execute(
        f"insert into state.stale_days select unnest(range(day - {reach:d}, day + {reach + 1:d})) "
        f"from ({days}) as days (day) except select day_id from state.stale_days",
        parameters,
    )


def mark_days(connection: Connection, day_ids: list[int], reach: int = 1) -> None:
    """The same for days that an analysis finds, which may make much more of a morning."""
    mark_queried(connection, "select unnest(?::integer[])", day_ids, reach=reach)
    if not is_morning(connection):
        limit_memory(connection)


def is_morning(connection: Connection) -> bool:
    """Whether few readings are stale."""
    query = "select sum(row_count) from raw.series_days semi join state.stale_days using (day_id)"
    return int(scalar(connection, query) or 0) < _MORNING_READINGS


def mark_plant(
    connection: Connection,
    plant_key: int,
    first: dt.date = dt.date.min,
    last: dt.date = dt.date.max,
) -> None:
    """Mark the plant and, between the two dates, its days that have data."""
    days = "select distinct day_id from raw.series_days where day_id between ? and ?"
    mark_queried(connection, days, day_id(plant_key, first), day_id(plant_key, last), reach=0)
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


def loaded_inputs(connection: Connection) -> dict[str, str | None]:
    """Each plant's digest of the settings and files that were loaded; None while it is not done."""
    return dict(connection.execute("select plant_id, inputs_digest from state.plants").fetchall())


def record_inputs(connection: Connection, digests: Mapping[str, str | None]) -> None:
    connection.execute(
        "update state.plants set inputs_digest = digest "
        "from (select unnest(?::varchar[]) as id, unnest(?::varchar[]) as digest) "
        "where plant_id = id",
        [list(digests), list(digests.values())],
    )


def discard_outdated_results(connection: Connection) -> None:
    """Drop what was derived by code that can give other results, and mark it for rebuilding."""
    built_by = scalar(connection, "select build_id from state.store") or ""
    build, _, results = built_by.partition(" ")
    if build == build_id():
        return
    with transaction(connection):
        connection.execute("update state.store set build_id = ?", [f"{build_id()} {results_id()}"])
        if results == results_id():
            return
        derived = """
            select schema_name from duckdb_schemas()
            where database_name = 'store' and schema_name not in ('main', 'raw', 'state')
        """
        for schema in column(connection, derived):
            connection.execute(f'drop schema "{schema}" cascade')
        for key in column(connection, "select plant_key from state.plants where settings not null"):
            mark_plant(connection, key)
