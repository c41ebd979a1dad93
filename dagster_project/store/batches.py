"""The batches in which stale days are rebuilt."""

from collections.abc import Iterable, Iterator, Mapping

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.days import DayRange, key_of, number_of

# A batch of this many readings stays in memory through every model.
BATCH_READINGS = 5_000_000
# Rebuilding a few fresh days between stale ones is cheaper than another batch.
_MAX_FRESH_DAYS_IN_BATCH = 7
# Planning every model's query once more takes as long as this many readings.
_READINGS_WORTH_A_BATCH = 100_000
# More plants save little more.
_MAX_PLANTS_IN_BATCH = 250
_ALL_DAYS = (0, 2**31 - 1)
_SIZES = """
    select day_id, sum(row_count) as readings from raw.series_days
    where day_id between $first and $last group by day_id
"""


def plan_batches(connection: Connection, within: tuple[int, int] = _ALL_DAYS) -> None:
    """Write work.batches: ranges of one plant's days that cover all stale days."""
    days = connection.execute(
        f"""
        select day_id, coalesce(readings, 0), stale.day_id is not null
        from ({_SIZES})
        full join (from state.stale_days where day_id between $first and $last) as stale
            using (day_id)
        order by 1
        """,
        DayRange(*within)._asdict(),
    ).fetchall()
    _write(connection, "batches", list(_ranges(days)), within)


def plan_joint_batches(connection: Connection) -> None:
    """Write work.joint_batches, in which dbt's models take several small plants at once."""
    rows = connection.execute("from work.batches order by 1").fetchall()
    ranges = [DayRange(*row) for row in rows]
    if len({key_of(one.first) for one in ranges}) > 1:
        ranges = [days for days, _ in joined(ranges, readings_a_day(connection))]
    _write(connection, "joint_batches", ranges, _ALL_DAYS)


def readings_a_day(connection: Connection, within: tuple[int, int] = _ALL_DAYS) -> dict[int, float]:
    """By the key of each plant that has settings."""
    query = f"""
        select plant_key, coalesce(avg(readings), 0)
        from state.plants left join ({_SIZES}) on plant_key = plant_key(day_id)
        where settings is not null group by plant_key
    """
    return dict(connection.execute(query, DayRange(*within)._asdict()).fetchall())


def joined(
    ranges: list[DayRange], rates: Mapping[int, float], most_plants: int | None = None
) -> Iterator[tuple[DayRange, int]]:
    """Fewer ranges that cover these rising ones where that saves time, with how many each covers.

    A range from one plant's day to another's means those dates of all the plants between.
    `rates` is from `readings_a_day`, and no range reaches over a plant that it lacks.
    """

    def size(days: DayRange) -> float:
        (low, first), (high, last) = ((key_of(day), number_of(day)) for day in days)
        if high - low >= (most_plants or _MAX_PLANTS_IN_BATCH):
            return float("inf")
        return sum(rates.get(key, float("inf")) for key in range(low, high + 1)) * (
            last - first + 1
        )

    current, count = ranges[0], 1
    for one in ranges[1:]:
        dates = [number_of(day) for day in (*current, *one)]
        both = DayRange(current.first - dates[0] + min(dates), one.last - dates[-1] + max(dates))
        if size(both) <= min(BATCH_READINGS, size(current) + size(one) + _READINGS_WORTH_A_BATCH):
            current, count = both, count + 1
        else:
            yield current, count
            current, count = one, 1
    yield current, count


def batches(connection: Connection, plant_key: int) -> list[DayRange]:
    rows = connection.execute(
        "select first_day, last_day from work.batches where plant_key(first_day) = ? order by 1",
        [plant_key],
    ).fetchall()
    return [DayRange(*row) for row in rows]


def select_days(connection: Connection, days: tuple[int, int]) -> None:
    """Set the range of days that dbt's sample-level views show on this connection."""
    connection.execute(f"set variable first_day = {days[0]:d}; set variable last_day = {days[1]:d}")


def _write(
    connection: Connection, table: str, ranges: list[DayRange], within: tuple[int, int]
) -> None:
    connection.execute(
        f"create table if not exists work.{table} (first_day integer, last_day integer)"
    )
    connection.execute(f"delete from work.{table} where first_day between ? and ?", within)
    connection.execute(
        f"insert into work.{table} select unnest(?::integer[]), unnest(?::integer[])",
        [[one.first for one in ranges], [one.last for one in ranges]],
    )


def _ranges(days: Iterable[tuple[int, int, bool]]) -> Iterator[DayRange]:
    current: DayRange | None = None
    size = fresh = 0
    for day, readings, is_stale in days:
        size += readings
        if current and (
            fresh > _MAX_FRESH_DAYS_IN_BATCH
            or size > BATCH_READINGS
            or key_of(day) != key_of(current.first)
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
