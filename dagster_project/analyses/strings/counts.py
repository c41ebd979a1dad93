"""Counting strings from the stored daily levels, a block of days at a time.

Blocks are fixed on the calendar and each sees a fixed stretch around it. So a new day redoes at
most two blocks however long the history is, and the order in which days arrive does not matter.
"""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.strings.tables import COUNTS
from dagster_project.store.days import DayRange
from models_py.strings import Layout, count_strings
from models_py.strings.options import BLOCK_DAYS, DAYS_AFTER, DAYS_BEFORE


def update_counts(
    connection: Connection, all_days: DayRange, layout: Layout, stale: list[DayRange]
) -> list[DayRange]:
    """Count every block that sees a stale day, and return those blocks."""
    counted = []
    for block in blocks_that_see(stale, all_days.first):
        # No read or write may reach into another plant's days.
        block = DayRange(block.first, min(block.last, all_days.last))
        seen = DayRange(
            max(block.first - DAYS_BEFORE, all_days.first),
            min(block.last + DAYS_AFTER, all_days.last),
        )
        COUNTS.replace_days(connection, block, _counted(connection, layout, block, seen))
        counted.append(block)
    return counted


def blocks_that_see(stale: list[DayRange], day_zero: int) -> list[DayRange]:
    """The blocks whose counts depend on any of these days."""
    numbers = {
        number
        for first, last in stale
        for number in range(
            max(first - day_zero - DAYS_AFTER, 0) // BLOCK_DAYS,
            (last - day_zero + DAYS_BEFORE) // BLOCK_DAYS + 1,
        )
    }
    firsts = (day_zero + number * BLOCK_DAYS for number in sorted(numbers))
    return [DayRange(first, first + BLOCK_DAYS - 1) for first in firsts]


def _counted(
    connection: Connection, layout: Layout, block: DayRange, seen: DayRange
) -> pd.DataFrame:
    evaluated = "from work.string_levels where day_id between ? and ? and level is not null"
    if not connection.execute(f"select 1 {evaluated} limit 1", block).fetchall():
        return pd.DataFrame()
    rows = connection.execute(
        f"select day_id, box, level, ceiling, coalesce(error, 'nan') as error {evaluated}", seen
    ).fetchnumpy()
    day, box = rows["day_id"] - seen.first, rows["box"]
    level, ceiling, error = np.full((3, day.max() + 1, len(layout.device_ids)), np.nan)
    for name, grid in (("level", level), ("ceiling", ceiling), ("error", error)):
        grid[day, box] = rows[name]
    counts = count_strings(level, ceiling, error, layout.string_count, layout.options)
    is_inside = (rows["day_id"] >= block.first) & (rows["day_id"] <= block.last)
    day, box = day[is_inside], box[is_inside]
    columns = {name: values[day, box] for name, values in counts._asdict().items()}
    return pd.DataFrame({"day_id": day + seen.first, "box": box, **columns})
