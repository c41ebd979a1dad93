"""Which plant-days must be rebuilt, and in what batches."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.build_id import build_id
from dagster_project.store.connection import column, has_table, scalar, transaction

DAYS_PER_PLANT = 100_000
# A batch of this many readings stays in memory through every model.
BATCH_READINGS = 5_000_000
# Rebuilding a few fresh days between stale ones is cheaper than another batch.
_MAX_FRESH_DAYS_IN_BATCH = 7
_EPOCH = dt.date(1970, 1, 1)


class DayRange(NamedTuple):
    first: int
    last: int


def day_id(plant_key: int, date: dt.date) -> int:
    return plant_key * DAYS_PER_PLANT + min(max((date - _EPOCH).days, 0), DAYS_PER_PLANT - 1)


def date_of(day: int) -> dt.date:
    return _EPOCH + dt.timedelta(days=day % DAYS_PER_PLANT)


def mark_loads(connection: Connection, first_id: int, last_id: int) -> None:
    """Mark these loads' days, and their neighbours, whose runs and gaps may reach into them."""
    query = "select distinct day_id from raw.series_days where load_id between ? and ?"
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


def touch_plant(connection: Connection, plant_key: int) -> None:
    """Have the plant's marts built and published again, from the first step."""
    connection.execute("update state.plants set is_stale = true where plant_key = ?", [plant_key])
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
    """Drop everything that another version of the code derived, and mark it for rebuilding."""
    if scalar(connection, "select build_id from state.store") == build_id():
        return
    with transaction(connection):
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
        connection.execute("update state.store set build_id = ?", [build_id()])


def plan_batches(connection: Connection) -> None:
    """Write work.batches: ranges of one plant's days that cover all stale days."""
    days = connection.execute(
        """
        with sizes as (
            select day_id, sum(row_count) as readings from raw.series_days group by day_id
        )
        select day_id, coalesce(readings, 0), stale_days.day_id is not null
        from sizes full join state.stale_days using (day_id)
        order by 1
        """
    ).fetchall()
    ranges = list(_ranges(days))
    connection.execute(
        "create or replace table work.batches as "
        "select unnest(?::integer[]) as first_day, unnest(?::integer[]) as last_day",
        [[one.first for one in ranges], [one.last for one in ranges]],
    )


def batches(connection: Connection, plant_key: int) -> list[DayRange]:
    rows = connection.execute(
        "select first_day, last_day from work.batches where first_day // ? = ? order by 1",
        [DAYS_PER_PLANT, plant_key],
    ).fetchall()
    return [DayRange(*row) for row in rows]


def select_days(connection: Connection, days: tuple[int, int]) -> None:
    """Set the range of days that dbt's sample-level views show on this connection."""
    connection.execute(f"set variable first_day = {days[0]:d}; set variable last_day = {days[1]:d}")


def _ranges(days: Iterable[tuple[int, int, bool]]) -> Iterator[DayRange]:
    current: DayRange | None = None
    size = fresh = 0
    for day, readings, is_stale in days:
        size += readings
        if current and (
            fresh > _MAX_FRESH_DAYS_IN_BATCH
            or size > BATCH_READINGS
            or day // DAYS_PER_PLANT != current.first // DAYS_PER_PLANT
        ):
            yield current
            current = None
        if current is None:
            size = readings
        if is_stale:
            current = DayRange(current.first if current else day, day)
        fresh = 0 if is_stale else fresh + 1
    if current:
        yield current
