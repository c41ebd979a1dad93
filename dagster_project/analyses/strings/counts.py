"""Counting strings from the stored daily levels, a block of days at a time.

Blocks are fixed on the calendar and each sees a fixed stretch around it. So a new day redoes at
most two blocks however long the history is, and the order in which days arrive does not matter.
"""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.days import DayRange
from dagster_project.store.tables import Table
from models_py.strings import Layout, count_strings
from models_py.strings.options import BLOCK_DAYS, DAYS_AFTER, DAYS_BEFORE

# What each day says by itself. `box` is the box's place in the layout.
LEVELS = Table(
    "string_levels",
    """day_id integer, box integer, device_id varchar, status varchar, region varchar,
    string_count integer, level double, ceiling double, error double, healthy_current_a double,
    string_ah double""",
)
COUNTS = Table(
    "string_counts",
    """day_id integer, box integer, missing_strings integer, missing_estimate double,
    estimate_error double, offset_pct double, shortfall_pct double""",
)
_LEVELS = """
    select day_id, box, level, ceiling, coalesce(error, 'nan') as error from work.string_levels
    where day_id between ? and ? and level is not null
"""


def update_counts(
    connection: Connection, all_days: DayRange, layout: Layout, stale: list[DayRange]
) -> list[DayRange]:
    """Count every block that sees a stale day, and return those blocks."""

    def own(first: int, last: int) -> DayRange:
        """No read or write may reach into another plant's days."""
        return DayRange(max(first, all_days.first), min(last, all_days.last))

    blocks = [own(*block) for block in blocks_that_see(stale, all_days.first)]
    for block in blocks:
        seen = own(block.first - DAYS_BEFORE, block.last + DAYS_AFTER)
        COUNTS.replace_days(connection, block, _counted(connection, layout, block, seen))
    return blocks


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
    rows = connection.execute(_LEVELS, seen).fetchnumpy()
    is_inside = (rows["day_id"] >= block.first) & (rows["day_id"] <= block.last)
    if not is_inside.any():
        return pd.DataFrame()
    day, box = rows["day_id"] - seen.first, rows["box"]
    level, ceiling, error = grids = np.full((3, day.max() + 1, len(layout.device_ids)), np.nan)
    grids[:, day, box] = rows["level"], rows["ceiling"], rows["error"]
    counts = count_strings(level, ceiling, error, layout.string_count, layout.options)
    day, box = day[is_inside], box[is_inside]
    columns = {name: values[day, box] for name, values in counts._asdict().items()}
    return pd.DataFrame({"day_id": day + seen.first, "box": box, **columns})
