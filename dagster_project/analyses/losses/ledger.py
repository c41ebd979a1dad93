"""The ledger by the hour: the only place in which states become energy and money."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome, lacking
from dagster_project.analyses.cores import each
from dagster_project.analyses.losses.changes import CHANGES, DIGESTS, STATES, changed_batches
from dagster_project.analyses.losses.reduction import INTERVAL
from dagster_project.store.groups import Group, by_range
from dagster_project.store.tables import Table, stacked
from models_py.losses.anchor import Readings
from models_py.losses.ledger import Terms, book
from models_py.losses.record import HOURS
from models_py.losses.reduction import Mode
from models_py.losses.sky import HOUR_S

DAYS = Table(
    "ledger_days",
    "day_id integer, device_id varchar, meter_id varchar, reference varchar, ceiling_kwh double",
)
BALANCE = Table(
    "hourly_balance",
    """day_id integer, device_id varchar, hour_s bigint, expected_kwh double, actual_kwh double,
    neighbour_kwh double, expected_revenue double, poa_w_m2 double, limit_kw double,
    price_per_kwh double""",
)
LOSSES = Table(
    "hourly_losses",
    """day_id integer, device_id varchar, hour_s bigint, cause varchar, order_id varchar,
    event_id varchar, limit_kind varchar, lost_kwh double, revenue_lost double,
    regainable_kwh double, regainable_revenue double, contracted_kwh double, minutes double""",
)
_DEVICES = f"""
    select states.* rename (device_id as meter_id), intervals,
        coalesce(plane_id, 0) as plane_id, coalesce(grid_id, 0) as grid_id,
        if(coalesce(units.kind, metered.kind) = 'inverter', device_id, 'plant') as device_id
    from ({STATES}) as states
    left join (from work.device_intervals where $in_days) using (day_id, device_id)
    left join (select day_id, device_id, kind from intermediate.int_units where $in_days) as units
        using (day_id, device_id)
    left join (from intermediate.int_device_days where $in_days) as metered
        using (day_id, device_id)
    where (total_kwh is not null) = coalesce(is_daily_total, false)
    order by day_id, meter_id
"""
# A limit holds the meter, which has `passed` a little less than the inverters made. A daily total
# is one interval on a grid of its own, at the day's mean price.
_SKY = f"""
    with meters as (
        select day_id,
            round(least(greatest(max(energy_kwh) / sum(actual_kwh), 0.95), 1), 6) as passed
        from (from work.device_day_sums where $in_days)
        join intermediate.int_plant_days using (day_id)
        group by day_id
    ),
    intervals as (
        select * exclude (poa_w_m2), if(is_measured, poa_w_m2, null) as poa_w_m2
        from (from work.sky_intervals where $in_days)
        join (
            select day_id, grid_id, start_s, is_contracted, setpoint_kw,
                start_s + interval_s // 2 as middle_s
            from intermediate.int_daylight where $in_days
        ) using (day_id, grid_id, start_s)
        join meters using (day_id)
        left join (from intermediate.int_prices where $in_days) using (day_id, grid_id, start_s)
        left join (
            select day_id, grid_id, start_s, grid_kw, unmet_kw, limit_kw as moving_kw
            from intermediate.int_site_intervals where $in_days
        ) using (day_id, grid_id, start_s)
        union all by name
        select distinct day_id, 0 as grid_id, 0 as plane_id, {HOURS // 2} as solar_hour,
            poa_kwh_m2 as poa, true as is_contracted, round(mean_price_per_kwh, 9) as price_per_kwh
        from (from work.device_states where $in_days and metering = 'daily')
        left join intermediate.int_price_days using (day_id)
    )
    select day_id, grid_id, plane_id, start_s::double as start_s, solar_hour, poa, poa_w_m2,
        is_contracted, coalesce(price_per_kwh, tariff_per_kwh) as price,
        if(grid_kw is null, nullif(plants.export_limit_kw, 0), moving_kw) as allowed_kw,
        intervals.setpoint_kw / passed as setpoint_kw, allowed_kw / passed as export_limit_kw,
        least(intervals.setpoint_kw, allowed_kw) as limit_kw,
        unmet_kw, import_tariff_per_kwh as import_price,
        coalesce(middle_s - epoch(timezone(timezone, to_timestamp(middle_s)))::bigint % 3600, 0)
            as hour
    from intervals join work.plants on plant_key = plant_key(day_id)
    order by day_id, grid_id, plane_id, start_s
"""
_CLAIMS = "from intermediate.int_claims where $in_days order by all"
_BOOKED = """
    select plant_id from work.plants semi join work.ledger_days on plant_key = plant_key(day_id)
    where list_contains($plants, plant_id)
"""
_DIGITS = 6


def update(group: Group) -> list[Outcome]:
    for batch, parts in changed_batches(group):
        given = (by_range(batch.execute(one).df(), parts) for one in (_DEVICES, _SKY, _CLAIMS))
        found = each(_booked, *given)
        batch.replace_tables((DAYS, BALANCE, LOSSES), found)
    none = lacking("ac_power or energy_counter")._replace(keeps_rows=True)
    return [Outcome() if len(own.index) else none for own in group.read_plants(_BOOKED)]


def _booked(devices: pd.DataFrame, sky: pd.DataFrame, claims: pd.DataFrame) -> list[pd.DataFrame]:
    """The rows of each table for some days, which may be of several plants."""
    found = [
        _booked_grid(own.reset_index(drop=True), sky[sky["grid_id"] == grid_id], claims)
        for grid_id, own in devices.groupby("grid_id")
    ]
    if not found:
        return [devices] * 3
    days, balance, losses = (stacked(frames) for frames in zip(*found, strict=True))
    losses = losses.reindex(columns=LOSSES.column_names)
    # Meters that are not inverters count together as the plant, and an event has several parts.
    if days.duplicated(["day_id", "device_id"]).any():
        means = dict.fromkeys(("poa_w_m2", "limit_kw", "price_per_kwh"), "mean")
        balance, is_apart = _merged(balance, BALANCE.column_names[:3], means), losses["day_id"] < 0
    else:
        is_apart = losses["order_id"].isna() & losses["event_id"].isna()
    merged = _merged(losses[~is_apart], LOSSES.column_names[:7], {"minutes": "max"})
    return [days, balance.round(_DIGITS), stacked([losses[is_apart], merged]).round(_DIGITS)]


def _merged(rows: pd.DataFrame, keys: list[str], others: dict[str, str]) -> pd.DataFrame:
    """One row for each key, with the sums of the amounts, or what `others` names."""
    groups = rows.groupby(keys, dropna=False)
    return groups.sum(min_count=1, numeric_only=True).assign(**groups.agg(others)).reset_index()


def _booked_grid(days: pd.DataFrame, sky: pd.DataFrame, claims: pd.DataFrame) -> list[pd.DataFrame]:
    keys, interval_s = ["day_id", "plane_id"], days["grid_id"].iloc[0] // HOUR_S or HOUR_S
    skies = sky.groupby(keys)
    place, slot, counts = skies.ngroup().to_numpy(), skies.cumcount().to_numpy(), skies.size()
    own = counts.index.get_indexer(pd.MultiIndex.from_frame(days[keys]))
    is_slot = np.arange(counts.max()) < counts.to_numpy()[own, None]

    def laid(name: str, rest: float = np.nan) -> np.ndarray:
        """A column of the sky for each device's day."""
        array = np.full((len(counts), counts.max()), rest)
        array[place, slot] = sky[name]
        return array[own]

    logged = np.full(is_slot.shape, np.array((np.nan, np.nan, 0, Mode.FREE), INTERVAL))
    if days["grid_id"].iloc[0]:
        logged[is_slot] = np.frombuffer(b"".join(days["intervals"]), INTERVAL)
    else:
        logged["power_kw"], logged["peer_poa"] = days[["total_kwh"]], days[["poa_kwh_m2"]]
        logged["mode"][days["is_down"].to_numpy(bool)] = Mode.STOPPED
    readings = Readings(
        hours=interval_s / HOUR_S,
        day=pd.factorize(days["day_id"])[0],
        solar_hour=laid("solar_hour", 0),
        mode=logged["mode"].astype(int),
        **{name: logged[name].astype(float) for name in ("peer_poa", "power_kw", "down_share")},
        **{name: laid(name) for name in ("poa", "setpoint_kw", "export_limit_kw")},
    )
    terms = Terms(*map(laid, Terms._fields, (0, np.nan, False, *[np.nan] * 4)))
    claims = claims.merge(days[["day_id", "meter_id"]].reset_index(names="row"))
    starts = laid("start_s")[claims["row"]]
    from_s, to_s = claims[["from_s", "to_s"]].to_numpy(float, na_value=np.nan).T
    claims = claims.astype({"order_id": "str", "event_id": "str"}).assign(
        first=(starts + interval_s <= from_s[:, None]).sum(axis=1),
        last=(~(starts >= to_s[:, None]) & is_slot[claims["row"]]).sum(axis=1) - 1,
    )

    def named(rows: pd.DataFrame) -> pd.DataFrame:
        at = {name: days[name].array.take(rows["row"]) for name in DAYS.column_names[:3]}
        hour = pd.Series(rows.get("hour", 0), rows.index, "Int64")
        return rows.assign(**at, hour_s=hour.mask(hour == 0))

    return list(map(named, book(readings, days, terms, claims)))


ANALYSIS = Analysis(
    "hourly_ledger",
    "What each device should have made in each hour, and what each cause took of it.",
    reads=(
        "device_sums",
        "device_shortfalls",
        "expected_energy",
        "tracker_loss",
        "int_claims",
        "int_daylight",
        "int_device_days",
        "int_plant_days",
        "int_price_days",
        "int_prices",
        "int_site_intervals",
        "int_units",
        "int_withheld_ledgers",
    ),
    tables=(DAYS, BALANCE, LOSSES, DIGESTS, CHANGES),
    update=update,
)
