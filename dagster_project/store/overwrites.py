"""Replacing the readings of a file's earlier version, with a record of those that differed.

The temporary table `pairs` has each older load, a newer one, and the newer one's version.
"""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.raw_readings import recount_days
from dagster_project.store.set_aside import MARKED_READINGS
from dagster_project.store.staleness import mark_queried

_SHARED_DAYS = """
    create or replace temp table shared_days as
    select distinct pairs.*, series_id, day_id
    from pairs
    join raw.series_days as older on older.load_id = older_id
    join raw.series_days as newer using (series_id, day_id)
    where newer.load_id = newer_id
"""
# Each older reading beside the one that replaces it. Most days are repeated as they were, which
# a digest shows in far less time. An unfinished line does not replace a whole one.
_COMPARED = f"""
    create or replace temp table compared as
    with digests as (
        select load_id, series_id, day_id, sum(hash(start_s, jitter_s, value)) as digest
        from raw.readings semi join (
            select unnest([older_id, newer_id]) as load_id, series_id, day_id from shared_days
        ) using (load_id, series_id, day_id)
        group by all
    ),
    unequal as materialized (
        select shared_days.* from shared_days
        join digests as older using (series_id, day_id)
        join digests as newer using (series_id, day_id)
        where older.load_id = older_id and newer.load_id = newer_id
        qualify bool_or(older.digest != newer.digest)
            over (partition by older_id, series_id, day_id)
    ),
    offers as (
        select older_id as load_id, series_id, day_id, start_s, value as offer,
            is_unfinished as is_offer_unfinished,
            if(is_unfinished, 1::bigint << 33, 0) + 2 * version::bigint as place
        from ({MARKED_READINGS}) join unequal using (series_id, day_id) where load_id = newer_id
    )
    select load_id, series_id, day_id, start_s, jitter_s, value,
        arg_min_null(offer, place + (offer is distinct from value)::integer) as new_value,
        count(place) > 0 and new_value is distinct from value as differs,
        differs and bool_and(is_offer_unfinished and not is_unfinished) as is_spared,
        differs and not is_spared as is_replaced
    from ({MARKED_READINGS})
    semi join (select older_id as load_id, series_id, day_id from unequal)
        using (load_id, series_id, day_id)
    left join offers using (load_id, series_id, day_id, start_s)
    where value is not null
    group by load_id, series_id, day_id, start_s, jitter_s, value
"""
# An export ends in an interval or a day that is not over, and a portal may pad what follows with
# one value. A later version that raises these only completes them.
_RECORD = """
    insert into raw.overwrites
    with ends as (
        select *, arg_max(value, start_s) over (partition by load_id, series_id) as final_value
        from compared
    ),
    judged as (
        select *, start_s >= coalesce(
                max(start_s) filter (value != final_value) over (partition by load_id, series_id), 0
            ) and coalesce(new_value > value, false) as is_completed,
            is_replaced and value > 0 and not is_completed as has_moved
        from ends
    )
    select load_id, series_id, day_id, count_if(is_replaced), count_if(value > 0),
        count_if(has_moved),
        if(signal = 'energy_counter', count(*) * (max(value) - min(value)), sum(abs(value))),
        coalesce(sum(abs(value - coalesce(new_value, 0))) filter (has_moved), 0)
    from judged join raw.series using (series_id)
    group by load_id, series_id, day_id, signal
    having bool_or(is_replaced)
"""
_DELETE = """
    delete from raw.readings using (
        select older_id, series_id, day_id, start_s
        from raw.readings join shared_days using (series_id, day_id)
        anti join (select load_id as older_id, series_id, start_s from compared where is_spared)
            using (older_id, series_id, start_s)
        where load_id = newer_id
    ) as covered
    where load_id = older_id and readings.series_id = covered.series_id
        and readings.day_id = covered.day_id and readings.start_s = covered.start_s
"""
# An alarm that the newer version lists again goes. A version whose alarm had another end is kept.
_DELETE_ALARMS = """
    create or replace temp table repeated as
    select older.load_id, older.rowid as place,
        not older.is_active and older.end_s != newer.end_s as differs
    from pairs
    join raw.alarms as older on older.load_id = older_id
    join raw.alarms as newer using (series_id, start_s, jitter_s, code_id)
    where newer.load_id = newer_id;

    delete from raw.alarms where rowid in (select place from repeated)
"""
_NOTE_CONTRADICTIONS = """
    update raw.versions set was_contradicted = true where (plant_id, sha256) in (
        select plant_id, sha256 from raw.loads where load_id in (
            select load_id from raw.overwrites union select load_id from repeated where differs
        )
    )
"""


def delete_covered(connection: Connection) -> None:
    """Of each pair of loads, delete the older one's readings in intervals that the newer has."""
    for statement in (_SHARED_DAYS, _COMPARED, _RECORD, _DELETE, "drop table compared"):
        connection.execute(statement)
    connection.execute(_DELETE_ALARMS)
    connection.execute(_NOTE_CONTRADICTIONS)
    recount_days(connection, "select older_id as load_id, series_id, day_id from shared_days")
    mark_queried(connection, "select distinct day_id from shared_days")
