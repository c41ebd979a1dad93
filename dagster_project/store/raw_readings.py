"""Writing and deleting the readings of one load."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyConnection as Connection
from numpy.typing import ArrayLike

from dagster_project.names import case_key
from dagster_project.reading.export import Batch
from dagster_project.settings.spelling import spellings
from dagster_project.store.connection import insert_rows, scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import mark_loads, mark_plant
from models_py.quality.time_grid import local_days

# Long exports give a small batch for each device; DuckDB wants fewer, larger inserts.
_INSERT_READINGS = 1_500_000
_OF_A_LOAD = ("readings", "alarms", "series_days", "overwrites", "unfinished", "set_aside")


def write_readings(
    connection: Connection, loads: Mapping[int, tuple[StoredPlant, Iterable[Batch]]]
) -> None:
    """Write the batches of each load id."""
    series = _SeriesIds(connection, [stored for stored, _ in loads.values()])
    parts: dict[str, list[pa.Table]] = defaultdict(list)
    waiting = 0
    for load_id, (stored, batches) in loads.items():
        for batch in batches:
            for table, rows in _rows(load_id, series.of(stored, batch), batch, stored):
                parts[table].append(rows)
            waiting += batch.values.size
            if waiting >= _INSERT_READINGS:
                _insert(connection, parts)
                waiting = 0
    _insert(connection, parts)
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
    for table in (*_OF_A_LOAD, "loads"):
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


def _rows(
    load_id: int, ids: np.ndarray, batch: Batch, stored: StoredPlant
) -> Iterator[tuple[str, pa.Table]]:
    """What a batch of these series adds to each table of schema raw."""
    step, zone = batch.grid.interval_s, stored.plant.settings.timezone

    def table(**columns: ArrayLike) -> pa.Table:
        """A column that is the same for all series is repeated for each."""
        columns |= {"load_id": np.int32(load_id), "series_id": ids[:, None]}
        arrays = np.broadcast_arrays(*columns.values())
        return pa.table([pa.array(one.ravel(), from_pandas=True) for one in arrays], list(columns))

    day_ids = (stored.day_zero + local_days(batch.start_s, step, zone)).astype(np.int32)
    times: dict[str, ArrayLike] = {
        "day_id": day_ids,
        "start_s": batch.start_s,
        "jitter_s": batch.jitter_s.astype(np.int16),
    }
    if batch.end_s is not None:
        last_days = stored.day_zero + local_days(batch.end_s - step, step, zone)
        ends = {"last_day_id": last_days, "end_s": batch.end_s}
        alarms = table(**times, **ends, is_active=np.asarray(batch.is_active), code_id=batch.values)
        yield "alarms", alarms.drop_null()
        return
    readings = table(**times, value=batch.values)
    yield "readings", readings
    if batch.unfinished is not None:
        yield "unfinished", readings.take(batch.unfinished + day_ids.size * np.arange(ids.size))
    order = np.argsort(day_ids, kind="stable")
    days, firsts, rows = np.unique(day_ids[order], return_index=True, return_counts=True)
    slot_days = day_ids[np.unique(batch.start_s, return_index=True)[1]]
    slots = np.unique(slot_days, return_counts=True)[1]
    values = np.add.reduceat(~np.isnan(batch.values)[:, order], firsts, axis=1, dtype=np.int32)
    yield "series_days", table(day_id=days, row_count=rows, slot_count=slots, value_count=values)


def _insert(connection: Connection, parts: dict[str, list[pa.Table]]) -> None:
    while parts:
        table, rows = parts.popitem()
        # Pieces of a row group's size let every core take a share.
        whole = pa.concat_tables(rows).combine_chunks()
        pieces = whole.to_batches(max_chunksize=122_880)
        connection.register("incoming", pa.Table.from_batches(pieces, whole.schema))
        connection.execute(f"insert into raw.{table} by name select * from incoming")
        connection.unregister("incoming")
