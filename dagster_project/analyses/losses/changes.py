"""Which days of the ledger are booked again: the stale ones, and those whose states changed."""

from collections.abc import Iterator

import pandas as pd

from dagster_project.store.connection import transaction
from dagster_project.store.days import DayRange
from dagster_project.store.groups import Group, dated
from dagster_project.store.tables import Table

# Of all that a day was booked from, apart from its readings.
DIGESTS = Table("ledger_digests", "day_id integer, digest ubigint")
# What the next publication must replace. Publishing empties it.
CHANGES = Table("ledger_changes", "plant_id varchar, first_day integer, last_day integer")
# The states that the ledger reads.
STATES = """
    select day_id, device_id, hours, has_peers, is_snow, is_curtailed, strings, capacity,
        rating_kw, derating_kw, stopped_gain, ceiling_kwh, total_kwh, poa_kwh_m2, is_down,
        soiling, degradation, sound_yield, bookable, metering
    from (from work.device_states where $in_days)
    join (from work.sound_levels where $in_days) using (day_id, device_id)
    where plant_key(day_id) not in (select plant_key from intermediate.int_withheld_ledgers)
"""
_NOW = f"""
    select day_id, bit_xor(digest) as digest from (
        select day_id, hash(states) as digest from ({STATES}) as states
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
        select day_id, sum(octet_length(intervals)) as size from work.device_intervals
        where $in_days group by day_id
    ) using (day_id)
    where now.digest is distinct from booked.digest or day_id in (from state.stale_days)
    order by day_id
"""
# In bytes of intervals: what one core takes at a time, and what is read at once.
_PIECE, _BATCH, _MAX_PIECES = 4_000_000, 24_000_000, 64


def changed_batches(group: Group) -> Iterator[Group]:
    """The changed days, in parts that fit in memory. Each is one transaction."""
    plants, pieces = [], []
    for stored, days in zip(group.plants, group.read(_CHANGED), strict=True):
        is_first = (days["day_id"].diff() > 1) | ((days["size"].cumsum() // _PIECE).diff() > 0)
        for _, piece in days.groupby(is_first.cumsum()):
            plants.append(stored)
            pieces.append(piece)
    ranges = [DayRange(*map(int, one["day_id"].iloc[[0, -1]])) for one in pieces]
    sizes = pd.Series([one["size"].sum() for one in pieces], dtype=float)
    # A long condition on days is slow too, so a batch has only so many pieces.
    for at in sizes.groupby(sizes.clip(_BATCH / _MAX_PIECES).cumsum() // _BATCH).indices.values():
        own = slice(at[0], at[-1] + 1)
        batch = Group(group.connection, plants[own], ranges[own])
        with transaction(group.connection):
            spans = [pd.DataFrame([one], columns=CHANGES.column_names[1:]) for one in batch.days]
            batch.append(CHANGES, spans)
            yield batch
            batch.replace(DIGESTS, [one.dropna() for one in pieces[own]])
