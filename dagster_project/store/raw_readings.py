"""Writing and deleting the readings of one load."""

from collections.abc import Iterable, Mapping

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection

from dagster_project.reading.export import Batch
from dagster_project.store.connection import insert_rows, scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import mark_loads
from models_py.quality.time_grid import local_days

# Long exports give a small batch for each device; DuckDB wants fewer, larger inserts.
_INSERT_READINGS = 1_500_000


def write_readings(
    connection: Connection, loads: Mapping[int, tuple[StoredPlant, Iterable[Batch]]]
) -> None:
    """Write the batches of each load id."""
    series = _SeriesIds(connection, [stored.plant.id for stored, _ in loads.values()])
    readings: list[pa.Table] = []
    days: list[pa.Table] = []
    unfinished: list[pa.Table] = []
    waiting = 0
    for load_id, (stored, batches) in loads.items():
        for batch in batches:
            ids = series.of(stored.plant.id, batch)
            day_ids = stored.day_zero + local_days(
                batch.start_s, batch.grid.interval_s, stored.plant.settings.timezone
            )
            readings.append(_of_load(load_id, _readings(batch, ids, day_ids)))
            days.append(_of_load(load_id, _series_days(batch, ids, day_ids)))
            if batch.unfinished is not None:
                places = batch.unfinished + batch.start_s.size * np.arange(ids.size)
                unfinished.append(readings[-1].take(places))
            waiting += batch.values.size
            if waiting >= _INSERT_READINGS:
                _insert(connection, "raw.readings", readings)
                readings, waiting = [], 0
    _insert(connection, "raw.readings", readings)
    _insert(connection, "raw.series_days", days)
    _insert(connection, "raw.unfinished", unfinished)
    series.save()
    mark_loads(connection, min(loads), max(loads))


def write_codes(connection: Connection, codes: Mapping[int, str]) -> None:
    if codes:
        connection.execute(
            "insert into raw.codes select unnest(?), unnest(?) except from raw.codes",
            [list(codes), list(codes.values())],
        )


def delete_load(connection: Connection, load_id: int) -> None:
    mark_loads(connection, load_id, load_id)
    for table in ("readings", "series_days", "overwrites", "unfinished", "set_aside", "loads"):
        connection.execute(f"delete from raw.{table} where load_id = ?", [load_id])


def recount_days(connection: Connection, days: str) -> None:
    """Count raw.series_days anew for each load_id, series_id and day_id of a query."""
    connection.execute(
        f"""
        delete from raw.series_days where (load_id, series_id, day_id) in ({days});

        insert into raw.series_days
        select load_id, series_id, day_id, count(*), count(distinct start_s), count(value)
        from raw.readings semi join ({days}) using (load_id, series_id, day_id)
        group by all;
        """
    )


class _SeriesIds:
    """Integer keys for the plants' series, which keep every pass over the readings cheap."""

    def __init__(self, connection: Connection, plant_ids: list[str]) -> None:
        self._connection = connection
        query = "from raw.series where list_contains(?, plant_id)"
        self._known = {row[1:]: row[0] for row in connection.execute(query, [plant_ids]).fetchall()}
        self._last = scalar(connection, "select coalesce(max(series_id), 0) from raw.series")
        self._new: list[tuple[object, ...]] = []

    def of(self, plant_id: str, batch: Batch) -> np.ndarray:
        keys = [(plant_id, *one, *map(int, batch.grid)) for one in batch.series]
        for key in keys:
            if key not in self._known:
                self._last = self._known[key] = self._last + 1
                self._new.append((self._last, *key))
        return np.array([self._known[key] for key in keys], dtype=np.int32)

    def save(self) -> None:
        insert_rows(self._connection, "raw.series", self._new)


def _readings(batch: Batch, ids: np.ndarray, day_ids: np.ndarray) -> pa.Table:
    return pa.table(
        {
            "series_id": np.repeat(ids, batch.start_s.size),
            "day_id": np.tile(day_ids.astype(np.int32), ids.size),
            "start_s": np.tile(batch.start_s, ids.size),
            "jitter_s": np.tile(batch.jitter_s.astype(np.int16), ids.size),
            "value": pa.array(batch.values.ravel(), from_pandas=True),
        }
    )


def _series_days(batch: Batch, ids: np.ndarray, day_ids: np.ndarray) -> pa.Table:
    order = np.argsort(day_ids, kind="stable")
    days, firsts, rows = np.unique(day_ids[order], return_index=True, return_counts=True)
    slot_days = day_ids[np.unique(batch.start_s, return_index=True)[1]]
    values = np.add.reduceat(~np.isnan(batch.values)[:, order], firsts, axis=1, dtype=np.int32)
    return pa.table(
        {
            "series_id": np.repeat(ids, days.size),
            "day_id": np.tile(days, ids.size),
            "row_count": np.tile(rows, ids.size),
            "slot_count": np.tile(np.unique(slot_days, return_counts=True)[1], ids.size),
            "value_count": values.ravel(),
        }
    )


def _of_load(load_id: int, table: pa.Table) -> pa.Table:
    return table.append_column("load_id", pa.array(np.full(table.num_rows, load_id, np.int32)))


def _insert(connection: Connection, table: str, parts: list[pa.Table]) -> None:
    if not parts:
        return
    # Pieces of a row group's size let every core take a share.
    pieces = pa.concat_tables(parts).combine_chunks().to_batches(max_chunksize=122_880)
    connection.register("incoming", pa.Table.from_batches(pieces))
    connection.execute(f"insert into {table} by name select * from incoming")
    connection.unregister("incoming")
