"""Reading the sums of a plant's whole history into arrays."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.devices import PLANT_DEVICE, ancestors
from dagster_project.settings.options import mount_of
from dagster_project.settings.ratings import planes_of
from dagster_project.store.connection import column
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import date_of
from models_py.arrays import Flags, Floats, Ints
from models_py.losses import Record
from models_py.losses.detectors import live_shares, stuck_days, stuck_shares, with_tracking_light
from models_py.losses.record import HOURS, DaySums, HourSums, SkyHours
from models_py.losses.snow import MEAN_OVER_MIN_C

_DAYS = """
    select sums.*, kind, coalesce(power_grid_id, grid_id) as grid_id, plane_id, period_id,
        night_share, rated_kw,
        coalesce(dc_kw, rated_kw, share) as dc_kw
    from work.device_day_sums as sums join intermediate.int_units using (day_id, device_id)
    where day_id between ? and ? and is_priced
"""
_SKY = """
    select *, date '1970-01-01' + day_id % 100000 as local_date from work.sky_hours
    where day_id between ? and ? and plane_id = ? order by day_id, solar_hour
"""
_HOURS = """
    from work.device_hour_sums
    join (select unnest($ids) as device_id, unnest(range(len($ids))) as device) using (device_id)
    select * exclude (device_id)
    where day_id between $first and $last
"""
_WEATHER = f"""
    select day_id, round(rain_mm, 4) as rain_mm,
        round(coalesce(temp_air_min_c, temp_module_min_c), 4) as temp_min_c,
        round(coalesce(temp_air_c, temp_module_min_c + {MEAN_OVER_MIN_C}), 4) as temp_mean_c,
        loss_pct / 100 as stuck_share, sensor_gain, sky_source <> 'erbs' as has_split
    from intermediate.int_plant_days
    left join (select day_id, sensor_gain, sky_source from work.tracker_sky_days) using (day_id)
    left join (
        select $zero + (local_date - date '1970-01-01') as day_id, round(loss_pct, 6) as loss_pct
        from work.tracker_loss_daily where plant_id = $plant
    ) using (day_id)
    where day_id between $first and $last
"""
_WRONG_CLOCKS = """
    select day_id from work.source_clocks
    where day_id between ? and ? and abs(shift_minutes - shift_s / 60) >= 60
"""
_STATES = """
    select $zero + (local_date - date '1970-01-01') as day_id, device_id, state
    from work.tracker_days where plant_id = $plant and state in ('working', 'failure')
    union
    select day_id, device_id, state from work.tracker_angle_days
    where day_id between $first and $last and state in ('working', 'failure')
"""


def read_records(
    connection: Connection, stored: StoredPlant
) -> Iterator[tuple[Record, pd.DataFrame]]:
    """A record and its sky for each plane, and each level at which the plant was metered."""
    days = connection.execute(_DAYS, stored.all_days).df()
    for (plane_id, _), own in days.groupby(["plane_id", "kind"]):
        sky = connection.execute(_SKY, [*stored.all_days, int(plane_id)]).df()
        yield _record(connection, stored, own, sky), sky


def _record(
    connection: Connection, stored: StoredPlant, days: pd.DataFrame, sky: pd.DataFrame
) -> Record:
    plant, first, last = stored.plant, int(days["day_id"].min()), int(days["day_id"].max())
    bounds, day_ids = {"first": first, "last": last}, pd.RangeIndex(first, last + 1)
    ids = pd.Index(sorted(set(days["device_id"])))

    def laid(values: object, at: tuple[Ints, ...], shape: tuple[int, ...], rest: float) -> Floats:
        array = np.full((len(day_ids), *shape), rest, dtype=float)
        array[at] = values
        return array

    in_days = days["day_id"].to_numpy() - first, ids.get_indexer(days["device_id"])
    by_device = days.groupby("device_id")
    hours = connection.execute(_HOURS, bounds | {"ids": list(ids)}).fetchnumpy()
    # A device that was moved to another plane has hours in another record.
    is_own = laid(1, in_days, (len(ids),), 0)[hours["day_id"] - first, hours["device"]] > 0
    hours = {name: values[is_own] for name, values in hours.items()}
    in_hours = hours["day_id"] - first, hours["device"], hours["solar_hour"]
    sky = sky[sky["day_id"].between(first, last)]
    in_sky = sky["day_id"].to_numpy() - first, sky["solar_hour"].to_numpy()
    keys = bounds | {"zero": stored.day_zero, "plant": plant.id}
    weather = connection.execute(_WEATHER, keys).df().set_index("day_id").reindex(day_ids)
    weather = weather.astype(float).assign(
        is_measured=sky.groupby("day_id")["is_measured"].all().reindex(day_ids, fill_value=False)
    )
    weather.index = pd.date_range(date_of(first), periods=len(day_ids))
    weather["is_washed"] = False
    weather["is_clock_off"] = day_ids.isin(column(connection, _WRONG_CLOCKS, first, last))
    for wash in (plant.logs.cleanings or {}).values():
        dates = weather.index.date
        weather["is_washed"] |= (dates >= wash.date) & (dates <= (wash.end_date or wash.date))

    # A rating that is a share of the plant's changes with the devices that reported.
    dc_kw, rated_kw = (
        laid(
            days.groupby(["device_id", "period_id"])[name].transform("median"),
            in_days,
            (len(ids),),
            np.nan,
        )
        for name in ("dc_kw", "rated_kw")
    )
    is_stuck = _stuck(connection.execute(_STATES, keys).df(), stored, ids, day_ids)
    mount, listed = plant.settings.mount, [plant.devices.get(one) for one in ids]
    planes = planes_of(plant)
    boxed = {one.parent_id for one in plant.devices.values() if one.string_count}
    record = Record(
        device_ids=list(ids),
        weather=weather,
        days=DaySums(
            *(
                laid(days[name], in_days, (len(ids),), np.nan if name.endswith("_kw") else 0)
                for name in DaySums._fields
            )
        ),
        hours=HourSums(
            *(laid(hours[name], in_hours, (len(ids), HOURS), 0) for name in HourSums._fields)
        ),
        sky=SkyHours(*(laid(sky[name], in_sky, (HOURS,), np.nan) for name in SkyHours._fields)),
        dc_kw=dc_kw,
        rated_kw=rated_kw,
        live_share=_live(connection, stored, ids, day_ids),
        stuck_share=stuck_shares(weather["stuck_share"].to_numpy(), is_stuck, dc_kw),
        is_stuck=is_stuck,
        grid_ids=by_device["grid_id"].agg(lambda grids: grids.mode()[0]).tolist(),
        has_ratings=all(one and (one.dc_capacity_kw or one.device_id in boxed) for one in listed),
        is_tracking=bool(mount and mount.type != "fixed"),
        latitude=plant.settings.latitude,
        altitude_m=plant.settings.altitude_m,
        night_share=laid(days["night_share"], in_days, (len(ids),), np.nan),
        mount=planes.get(days["plane_id"].iloc[0]) if planes else mount_of(plant.settings),
        is_rated=bool(plant.settings.dc_capacity_kw),
    )
    return with_tracking_light(record, weather["sensor_gain"].to_numpy())


def _under(rows: pd.DataFrame, stored: StoredPlant, ids: pd.Index) -> pd.DataFrame:
    """The rows with `unit`, the metered device that each row's device belongs to."""
    devices = stored.plant.devices

    def unit(device_id: str | None) -> str | None:
        above = ancestors(devices[device_id], devices) if device_id in devices else []
        family = [device_id, *(one.device_id for one in above), PLANT_DEVICE]
        return next((one for one in family if one in ids), None)

    names = rows["device_id"].fillna(PLANT_DEVICE)
    return rows.assign(unit=names.map({one: unit(one) for one in names.unique()}))


def _stuck(states: pd.DataFrame, stored: StoredPlant, ids: pd.Index, day_ids: pd.Index) -> Flags:
    states = _under(states, stored, ids).assign(is_failure=1.0 * (states["state"] == "failure"))
    verdicts = states.groupby(["day_id", "unit"])["is_failure"].max().unstack()
    return stuck_days(verdicts.reindex(index=day_ids, columns=ids))


def _live(connection: Connection, stored: StoredPlant, ids: pd.Index, day_ids: pd.Index) -> Floats:
    query = "from work.inverter_strings where day_id between ? and ?"
    counts = _under(connection.execute(query, stored.all_days).df(), stored, ids)
    sums = counts.groupby(["day_id", "unit"])[["missing_strings", "string_count"]].sum()
    dead = (sums["missing_strings"] / sums["string_count"]).astype(float).unstack()
    return live_shares(dead.reindex(index=day_ids, columns=ids))
