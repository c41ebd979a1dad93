"""Writing and deleting the readings of one load."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection

from dagster_project.names import case_key
from dagster_project.reading.export import Batch
from dagster_project.settings.spelling import spellings
from dagster_project.store.connection import insert_rows, scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import mark_loads, mark_plant
from models_py.arrays import Ints
from models_py.quality.time_grid import local_days

# Long exports give a small batch for each device; DuckDB wants fewer, larger inserts.
_INSERT_READINGS = 1_500_000


def write_readings(
    connection: Connection, loads: Mapping[int, tuple[StoredPlant, Iterable[Batch]]]
) -> None:
    """Write the batches of each load id."""
    series = _SeriesIds(connection, [stored for stored, _ in loads.values()])
    readings: list[pa.Table] = []
    days: list[pa.Table] = []
    unfinished: list[pa.Table] = []
    alarms: list[pa.Table] = []
    waiting = 0
    for load_id, (stored, batches) in loads.items():
        for batch in batches:
            ids = series.of(stored, batch)
            day_ids = stored.day_zero + local_days(
                batch.start_s, batch.grid.interval_s, stored.plant.settings.timezone
            )
            if batch.end_s is not None:
                alarms.append(_of_load(load_id, _alarms(batch, batch.end_s, ids, day_ids, stored)))
                continue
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
    _insert(connection, "raw.alarms", alarms)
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
    for table in (
        "readings",
        "alarms",
        "series_days",
        "overwrites",
        "unfinished",
        "set_aside",
        "loads",
    ):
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

    def __init__(self, connection: Connection, plants: list[StoredPlant]) -> None:
        self._connection, self._plants = connection, {one.plant.id: one for one in plants}
        query = "from raw.series where list_contains(?, plant_id) order by series_id desc"
        self._held = connection.execute(query, [list(self._plants)]).fetchall()
        self._known = {
            (plant, case_key(device), *rest): id_ for id_, plant, device, *rest in self._held
        }
        self._last = scalar(connection, "select coalesce(max(series_id), 0) from raw.series")
        self._new: list[tuple[Any, ...]] = []
        self._seen: set[tuple[str, str]] = set()

    def of(self, stored: StoredPlant, batch: Batch) -> np.ndarray:
        ids, plant_id, grid = [], stored.plant.id, [*map(int, batch.grid)]
        for device, signal in batch.series:
            self._seen.add((plant_id, device))
            if (key := (plant_id, case_key(device), signal, *grid)) not in self._known:
                self._last = self._known[key] = self._last + 1
                self._new.append((self._last, plant_id, device, signal, *grid))
            ids.append(self._known[key])
        return np.array(ids, dtype=np.int32)

    def save(self) -> None:
        """A device is spelled as in plant.yaml, or else in the first of its spellings by sort."""
        seen = sorted(self._seen | {row[1:3] for row in self._held})
        known = {
            plant_id: spellings(
                self._plants[plant_id].plant.settings.device_ids, (name for _, name in own)
            )
            for plant_id, own in groupby(seen, itemgetter(0))
        }
        new = [
            (id_, plant, known[plant][case_key(name)], *rest)
            for id_, plant, name, *rest in self._new
        ]
        insert_rows(self._connection, "raw.series", new)
        # Which inverter has the battery follows from all series.
        for stored in (self._plants[plant_id] for plant_id in {row[1] for row in new}):
            if stored.plant.settings.battery:
                mark_plant(self._connection, stored.key)
        for series_id, plant_id, name, *_ in self._held:
            if (spelled := known[plant_id][case_key(name)]) != name:
                query = "update raw.series set device_id = ? where series_id = ?"
                self._connection.execute(query, [spelled, series_id])
                mark_plant(self._connection, self._plants[plant_id].key)


def _alarms(
    batch: Batch, end_s: Ints, ids: np.ndarray, day_ids: np.ndarray, stored: StoredPlant
) -> pa.Table:
    step = batch.grid.interval_s
    last_days = stored.day_zero + local_days(end_s - step, step, stored.plant.settings.timezone)
    table = _readings(batch, ids, day_ids).rename_columns({"value": "code_id"})
    more = {"last_day_id": last_days, "end_s": end_s, "is_active": batch.is_active}
    for name, values in more.items():
        table = table.append_column(name, pa.array(np.tile(np.asarray(values), ids.size)))
    return table.drop_null()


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
