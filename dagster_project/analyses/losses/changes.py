"""Which days of the ledger are booked again: the stale ones, and those whose states changed."""

from collections.abc import Iterator

import pandas as pd

from dagster_project.store.connection import transaction
from dagster_project.store.days import DayRange, key_of
from dagster_project.store.groups import Group, dated, ranges_of
from dagster_project.store.tables import Table

# Of all that a day was booked from, apart from its readings.
DIGESTS = Table("ledger_digests", "day_id integer, digest ubigint")
# What the next publication must replace. Publishing empties it.
CHANGES = Table("ledger_changes", "plant_id varchar, first_day integer, last_day integer")
# The states that the ledger reads.
STATES = """
    select day_id, device_id, hours, hours_digest, has_peers, is_snow, is_curtailed,
        strings, capacity, rating_kw, derating_kw, stopped_gain, ceiling_kwh, total_kwh,
        poa_kwh_m2, is_down, soiling, degradation, sound_yield, bookable, metering
    from (from work.device_states where $in_days)
    join (from work.sound_levels where $in_days) using (day_id, device_id)
    where plant_key(day_id) not in (select plant_key from intermediate.int_withheld_ledgers)
"""
_NOW = f"""
    select day_id, bit_xor(digest) as digest from (
        select day_id, hash(states) as digest
        from (select * exclude (hours) from ({STATES})) as states
        union all
        select day_id, hash(claims) from intermediate.int_claims as claims where $in_days
        union all
        select day_id, hash(round(energy_kwh, 6)) from intermediate.int_plant_days where $in_days
        union all
        -- device_losses says of each day whether its trackers were assessed.
        select day_id, hash(true) from {dated("tracker_loss_daily")}
        where $in_days and loss_pct is not null
    )
    group by day_id
"""
_CHANGED = f"""
    select day_id, now.digest, coalesce(size, 0) as size
    from ({_NOW}) as now
    full join (from work.ledger_digests where $in_days) as booked using (day_id)
    left join (
        select day_id, sum(86400 // (grid_id // 3600)) as size from work.device_intervals
        where $in_days group by day_id
    ) using (day_id)
    where now.digest is distinct from booked.digest or day_id in (from state.stale_days)
    order by day_id
"""
# In intervals: what one core takes at a time, and what is read at once. A long condition on days
# is slow too, so each run of days counts as some more.
_PART, _BATCH, _RUN = 500_000, 3_000_000, 20_000


def changed_batches(group: Group) -> Iterator[tuple[Group, list[DayRange]]]:
    """The changed days in batches that fit in memory, each with its parts and in a transaction."""
    days, by_key = group.execute(_CHANGED).df(), {one.key: one for one in group.plants}
    days["run"] = (is_first := days["day_id"].diff() != 1).cumsum()
    for _, own in days.groupby((days["size"] + _RUN * is_first).cumsum() // _BATCH):
        runs = ranges_of(own["day_id"], own["run"])
        batch = Group(group.connection, [by_key[key_of(run.first)] for run in runs], runs)
        spans = pd.DataFrame(runs, columns=CHANGES.column_names[1:])
        with transaction(group.connection):
            ids = [stored.plant.id for stored in batch.plants]
            CHANGES.append(group.connection, spans.assign(plant_id=ids))
            yield batch, ranges_of(own["day_id"], own["size"].cumsum() // _PART)
            batch.replace(DIGESTS, [own.dropna()])
