"""Reading and writing the days of several plants at once.

A statement costs a few milliseconds however few rows it has, which is more than a small plant's
day does.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, starmap

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.batches import joined, readings_a_day, select_days
from dagster_project.store.connection import differing
from dagster_project.store.days import DayRange, days_of, key_of, number_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, columns_of, rows_of

# More plants save little more, and a group's whole records must fit in memory.
_MAX_PLANTS, _MAX_READINGS = 64, 10_000_000
_MAX_BLOCKS, _MAX_LISTED_DAYS = 4, 30_000


def dated(table: str) -> str:
    """SQL for a work table that has `plant_id` and `local_date`, with a `day_id` added."""
    return f"""(
        select {table}.*,
            day_id(plant_key, local_date - date '1970-01-01')::integer as day_id
        from work.{table} join state.plants using (plant_id)
    )"""


@dataclass(frozen=True)
class Group:
    """Plants in the order of their keys, each with a range of its days.

    In a query, `$in_days` stands for the condition that `day_id` lies in one of those ranges.
    """

    connection: Connection
    plants: Sequence[StoredPlant]
    days: Sequence[DayRange]

    @classmethod
    def whole(cls, connection: Connection, plants: Sequence[StoredPlant]) -> "Group":
        return cls(connection, plants, [stored.all_days for stored in plants])

    @property
    def bounds(self) -> DayRange:
        return DayRange(self.days[0].first, self.days[-1].last)

    def batches(self) -> list["Group"]:
        """The stale days, in parts that fit in memory. A plant can be in a part more than once."""
        by_key = {stored.key: stored for stored in self.plants}
        query = "from work.batches where list_contains(?, plant_key(first_day)) order by 1"
        rows = self.connection.execute(query, [list(by_key)]).fetchall()
        stale = [DayRange(*row) for row in rows]
        parts = [[days] for days in stale]
        if stale and len(by_key) > 1:
            rates = readings_a_day(self.connection, self.bounds)
            parts = [
                [stale.pop(0) for _ in range(count)] for _, count in list(joined(stale, rates))
            ]
        return [
            Group(self.connection, [by_key[key_of(days.first)] for days in part], part)
            for part in parts
        ]

    def widened(self, reach: int) -> "Group":
        return replace(self, days=[DayRange(one - reach, two + reach) for one, two in self.days])

    def execute(self, query: str, values: Mapping[str, object] | None = None) -> Connection:
        """dbt's views of readings show the group's days, and perhaps more."""
        dates = [number_of(day) for days in self.days for day in days]
        first, last = self.plants[0].day_zero + min(dates), self.plants[-1].day_zero + max(dates)
        select_days(self.connection, (first, last))
        # The first part lets DuckDB pass over other days before it reads their columns.
        condition = f"{_within(first, last)} and ({_among(self.days)})"
        return self.connection.execute(query.replace("$in_days", condition), values)

    def read(self, query: str, values: Mapping[str, object] | None = None) -> list[pd.DataFrame]:
        """The rows of each range by their `day_id`, in the order in which the query gave them."""
        return by_range(self.execute(query, values).df(), self.days)

    def read_columns(self, query: str) -> list[Columns]:
        """The same, without the cost of a frame for each plant."""
        days = (columns := columns_of(self.execute(query).df()))["day_id"]
        return [rows_of(columns, (days >= first) & (days <= last)) for first, last in self.days]

    def read_plants(self, query: str) -> list[pd.DataFrame]:
        """The rows of each plant by their `plant_id`. The query gets the ids as `$plants`."""
        ids = [stored.plant.id for stored in self.plants]
        rows = self.connection.execute(query, {"plants": ids}).df()
        owners = rows.pop("plant_id").to_numpy(object)
        return [_part(rows, owners == plant_id) for plant_id in ids]

    def append(self, table: Table, frames: Sequence[pd.DataFrame]) -> None:
        """Insert a frame for each plant."""
        rows = stacked(frame for frame in frames if len(frame))
        if "plant_id" in table.column_names:
            ids = np.array([stored.plant.id for stored in self.plants], dtype=object)
            rows = rows.assign(plant_id=ids.repeat([len(frame) for frame in frames]))
        table.append(self.connection, rows)

    def replace(self, table: Table, frames: Sequence[pd.DataFrame]) -> None:
        """Put a frame in the place of each plant's rows, or of its days in a table by day."""
        if "plant_id" in table.column_names:
            table.clear(self.connection, *self.plants)
        else:
            self.execute(f"delete from work.{table.name} where $in_days")
        self.append(table, frames)

    def amend(self, table: Table, frames: Sequence[pd.DataFrame]) -> None:
        """The same for a large table by day, of which it writes only the days that differ.

        A blob must have its digest in another column.
        """
        if (rows := stacked(frame for frame in frames if len(frame))).empty:
            self.replace(table, frames)
            return
        blobs = re.findall(r"(\w+) blob", table.columns)
        names = ", ".join(name for name in table.column_names if name not in blobs)
        old = f"select {names} from work.{table.name} where $in_days"
        self.execute(f"create or replace temp table {table.name} as {old} limit 0")
        table.append(self.connection, rows.drop(columns=blobs), "temp")
        changed = self.execute(differing("day_id", f"from temp.{table.name}", old)).df()["day_id"]
        query = f"delete from work.{table.name} where day_id in (select unnest(?::integer[]))"
        self.connection.execute(query, [changed.tolist()])
        table.append(self.connection, rows[rows["day_id"].isin(changed)])

    def replace_tables(
        self, tables: Sequence[Table], found: Sequence[Sequence[pd.DataFrame]]
    ) -> None:
        """The same for several tables, from each plant's frames in their order."""
        for table, frames in zip(tables, zip(*found, strict=True), strict=True):
            self.replace(table, frames)


def grouped(connection: Connection, plants: Sequence[StoredPlant]) -> Iterator[list[StoredPlant]]:
    """The plants in groups. A large plant is a group by itself."""
    query = "select plant_key(day_id), sum(row_count) from raw.series_days group by 1"
    sizes = dict(connection.execute(query).fetchall()) if len(plants) > 1 else {}
    group: list[StoredPlant] = []
    for stored in sorted(plants, key=lambda one: one.key):
        # A view reads the plants in between too.
        keys = range((group or [stored])[0].key, stored.key + 1)
        is_full = len(group) == _MAX_PLANTS or sum(sizes.get(k, 0) for k in keys) > _MAX_READINGS
        if group and is_full:
            yield group
            group = []
        group.append(stored)
    if group:
        yield group


def ranges_of(day_ids: pd.Series, labels: pd.Series) -> list[DayRange]:
    """From the first to the last day of each label."""
    ends = day_ids.groupby(labels).agg(["min", "max"])
    return list(map(DayRange._make, ends.to_numpy().tolist()))


def by_range(rows: pd.DataFrame, ranges: Iterable[DayRange]) -> list[pd.DataFrame]:
    day_ids = rows["day_id"].to_numpy()
    return [_part(rows, (day_ids >= first) & (day_ids <= last)) for first, last in ranges]


def _among(ranges: Sequence[DayRange]) -> str:
    """A long condition takes longer to plan than a list of days does to join."""
    blocks = list(_blocks(ranges))
    if len(blocks) <= _MAX_BLOCKS or sum(last - first for first, last in ranges) > _MAX_LISTED_DAYS:
        return " or ".join(starmap(_within, blocks))
    listed = ",".join(f"{day:d}" for first, last in ranges for day in range(first, last + 1))
    return f"day_id in (select unnest('[{listed}]'::integer[]))"


def _blocks(ranges: Sequence[DayRange]) -> Iterator[DayRange]:
    """The same dates of plants whose keys follow each other, as one range."""
    # Such ranges are equal once each is moved back by as many plants as its place in the list.
    shifted = enumerate(ranges)
    for _, block in groupby(shifted, lambda one: [day - days_of(one[0]).first for day in one[1]]):
        own = [days for _, days in block]
        yield DayRange(own[0].first, own[-1].last)


def _within(first: int, last: int) -> str:
    # This is `day_number` without its remainder, which is slow.
    return (
        f"day_id between {first:d} and {last:d} and day_id - day_id(plant_key(day_id), 0) "
        f"between {number_of(first):d} and {number_of(last):d}"
    )


def _part(rows: pd.DataFrame, is_own: np.ndarray) -> pd.DataFrame:
    places = np.flatnonzero(is_own)
    if len(places) and places[-1] - places[0] + 1 == len(places):
        return rows.iloc[places[0] : places[-1] + 1].reset_index(drop=True)
    return rows.take(places).reset_index(drop=True)
