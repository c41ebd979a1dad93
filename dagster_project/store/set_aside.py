"""Moving the readings that must not count to raw.set_aside, and back.

What is set aside follows from all that the store holds, so no order of arrival matters.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import numpy as np
from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import column, scalar
from dagster_project.store.days import key_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.raw_readings import recount_days
from dagster_project.store.staleness import mark_queried
from models_py.arrays import Ints
from models_py.quality.stray_days import stray_days

MARKED_READINGS = """
    select readings.*, unfinished.load_id is not null as is_unfinished
    from raw.readings left join raw.unfinished
        on unfinished.load_id = readings.load_id and unfinished.series_id = readings.series_id
        and unfinished.start_s = readings.start_s and unfinished.jitter_s = readings.jitter_s
        and unfinished.value is not distinct from readings.value
"""
_IS_STALE = "day_id in (select day_id from state.stale_days)"
# Daily totals have their own rule for a file's last day, in int_logged_totals.
_SHARED_DAYS = f"""
    select series_id, day_id from raw.series_days
    semi join raw.unfinished using (series_id, day_id)
    semi join (from raw.series where interval_s < 86400) using (series_id)
    where {_IS_STALE}
    group by all having sum(row_count) > max(slot_count) or count(*) > 1
"""
_CONTRADICTED = f"""
    with shared as materialized (
        from ({MARKED_READINGS}) semi join ({_SHARED_DAYS}) using (series_id, day_id)
    )
    select cut.* exclude (is_unfinished) from shared as cut
    semi join shared as whole
        on (whole.series_id, whole.start_s, whole.jitter_s)
            = (cut.series_id, cut.start_s, cut.jitter_s)
        and not whole.is_unfinished and whole.value != cut.value
    where cut.is_unfinished
"""
_LOGGED = """
    select day_id, least(max(slot_count::bigint * interval_s) / 86400, 1) as logged
    from raw.series_days join raw.series using (series_id)
    where list_contains(?, plant_key(day_id)) and signal not in ('status', 'price', 'model_power')
    group by day_id order by day_id
"""


@contextmanager
def reconsidered(connection: Connection, plants: Sequence[StoredPlant]) -> Iterator[None]:
    """Let the plants' stray days count within the block, and then decide anew what is set aside."""
    keys = ", ".join(f"{stored.key:d}" for stored in plants)
    were_stray = f"reason = 'stray' and plant_key(day_id) in ({keys})"
    before = column(connection, f"select distinct day_id from raw.set_aside where {were_stray}")
    _bring_back(connection, were_stray)
    yield
    _settle_unfinished(connection)
    judged = [one for one in plants if not one.plant.settings.quality.keep_stray_days]
    if after := _stray_days(connection, judged):
        days = ", ".join(map(str, after))
        _set_aside(connection, f"from raw.readings where day_id in ({days})", "stray")
    if changed := set(before) ^ set(after):
        mark_queried(connection, "select unnest(?)", sorted(changed))


def _stray_days(connection: Connection, plants: Sequence[StoredPlant]) -> list[int]:
    found = connection.execute(_LOGGED, [[stored.key for stored in plants]]).fetchnumpy()
    day_ids, logged = np.asarray(found["day_id"], np.int64), np.asarray(found["logged"], float)
    strays = []
    for stored in plants:
        if (is_own := key_of(day_ids) == stored.key).any():
            share_a_file = partial(_share_a_file, connection, stored.day_zero)
            is_stray = stray_days(day_ids[is_own] - stored.day_zero, logged[is_own], share_a_file)
            strays += day_ids[is_own][is_stray].tolist()
    return strays


def _share_a_file(connection: Connection, day_zero: int, days: Ints, others: Ints) -> bool:
    loads = "select load_id from raw.series_days where day_id in (select unnest(?))"
    day_ids = ((day_zero + one).tolist() for one in (days, others))
    return bool(column(connection, f"{loads} intersect {loads}", *day_ids))


def _settle_unfinished(connection: Connection) -> None:
    """On the stale days, set aside the unfinished lines' readings that whole lines contradict."""
    _bring_back(connection, f"reason = 'unfinished' and {_IS_STALE}")
    if scalar(connection, f"{_SHARED_DAYS} limit 1") is not None:
        _set_aside(connection, _CONTRADICTED, "unfinished")


def _set_aside(connection: Connection, readings: str, reason: str) -> None:
    connection.execute(f"create or replace temp table moving as {readings}")
    connection.execute("insert into raw.set_aside select *, ? from moving", [reason])
    connection.execute(
        """
        delete from raw.readings using moving
        where readings.load_id = moving.load_id and readings.series_id = moving.series_id
            and readings.day_id = moving.day_id and readings.start_s = moving.start_s
            and readings.jitter_s = moving.jitter_s
            and readings.value is not distinct from moving.value
        """
    )
    recount_days(connection, "select load_id, series_id, day_id from moving")


def _bring_back(connection: Connection, condition: str) -> None:
    chosen = f"raw.set_aside where {condition}"
    if scalar(connection, f"select count(*) from {chosen}"):
        connection.execute(f"insert into raw.readings select * exclude (reason) from {chosen}")
        recount_days(connection, f"select load_id, series_id, day_id from {chosen}")
        connection.execute(f"delete from {chosen}")
