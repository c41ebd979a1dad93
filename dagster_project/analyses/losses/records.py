"""Reading the sums of a plant's whole history into arrays."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from dagster_project.analyses.losses.device_numbers import places, read_numbered
from dagster_project.settings.devices import PLANT_DEVICE, ancestors
from dagster_project.settings.options import ledger_options, mount_of, site_of
from dagster_project.settings.ratings import planes_of
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group, by_range, dated
from dagster_project.store.plants import StoredPlant
from models_py.arrays import Flags, Floats, Ints, columns_of, known, only, rows_of
from models_py.losses.calibration import with_scaled_poa
from models_py.losses.detectors import stuck_days, stuck_shares
from models_py.losses.record import ALIKE, HOURS, MAX_SHARE, DaySums, HourSums, Record, SkyHours
from models_py.losses.snow import MEAN_OVER_MIN_C
from models_py.performance.rear import ground_doubt
from models_py.physics.mounts import Mount
from models_py.windows import label_quantiles

_DAYS = """
    select sums.*, kind, coalesce(power_grid_id, grid_id) as grid_id, plane_id, period_id,
        night_share, rated_kw,
        coalesce(dc_kw, rated_kw, share) as dc_kw
    from work.device_day_sums as sums join intermediate.int_units using (day_id, device_id)
    where $in_days and is_priced
"""
_SKY = """
    select *, local_date(day_id) as local_date from (from work.sky_hours where $in_days)
    left join (from work.neighbour_hours where $in_days) using (day_id, plane_id, solar_hour)
    order by day_id, solar_hour
"""
_HOURS = "from work.device_hour_sums where $in_days"
_WEATHER = f"""
    select day_id, round(rain_mm, 4) as rain_mm,
        round(coalesce(temp_air_min_c, temp_module_min_c), 4) as temp_min_c,
        round(coalesce(temp_air_c, temp_module_min_c + {MEAN_OVER_MIN_C}), 4) as temp_mean_c,
        round(loss_pct, 6) / 100 as stuck_share, sensor_gain,
        (temp_module_min_c is not null)::double as has_module_sensor,
        (sky_source <> 'erbs')::double as has_split,
        (share_source <> 'detected')::double as is_stuck_logged,
        (day_id in (select day_id from work.sensor_spells where end_day = day_id))::double
            as is_recalibrated,
        (day_id in (select day_id from work.sensor_witnesses where over_others > 0))::double
            as has_second_sensor
    from intermediate.int_plant_days
    left join (select day_id, sensor_gain, sky_source from work.tracker_sky_days) using (day_id)
    left join (select day_id, loss_pct, share_source from {dated("tracker_loss_daily")})
        using (day_id)
    where $in_days
"""
_WRONG_CLOCKS = """
    select day_id from work.source_clocks
    where $in_days and abs(shift_minutes - shift_s / 60) >= 60
"""
_STATES = f"""
    select day_id, device_id, (state = 'failure')::double as is_failure
    from (
        select day_id, device_id, state from {dated("tracker_days")}
        union all
        select day_id, device_id, state from work.tracker_angle_days
    )
    where $in_days and state in ('working', 'failure')
"""
_STRINGS = """
    select day_id, meter_id, round(sum(dead_share), 9) as dead_share
    from intermediate.int_dead_strings where $in_days group by all
"""
# All of a `History` but its hours, in its order.
DAY_QUERIES = _DAYS, _SKY, _WEATHER, _WRONG_CLOCKS, _STATES, _STRINGS


class History(NamedTuple):
    """All that is kept of a plant's days. `days` and `hours` share a number as their `device`."""

    days: pd.DataFrame
    hours: pd.DataFrame
    sky: pd.DataFrame
    weather: pd.DataFrame
    wrong_clocks: pd.DataFrame
    tracker_states: pd.DataFrame
    strings: pd.DataFrame


def read_histories(group: Group) -> list[History]:
    days, hours = (by_range(one, group.days) for one in read_numbered(group, _DAYS, _HOURS))
    return list(map(History, days, hours, *map(group.read, DAY_QUERIES[1:])))


def records(stored: StoredPlant, history: History) -> Iterator[tuple[Record, pd.DataFrame]]:
    """A record and its sky for each plane, and each level at which the plant was metered."""
    for (plane_id, _), days in history.days.groupby(["plane_id", "kind"]):
        sky = history.sky[history.sky["plane_id"] == plane_id]
        yield _record(stored, history._replace(days=days, sky=sky)), sky


def _record(stored: StoredPlant, history: History) -> Record:
    plant, days, sky = stored.plant, history.days, history.sky
    first, last = int(days["day_id"].min()), int(days["day_id"].max())
    day_ids = pd.RangeIndex(first, last + 1)
    _, firsts, device = np.unique(days["device"], return_index=True, return_inverse=True)
    ids = pd.Index(days["device_id"].iloc[firsts])

    def laid(values: object, at: Ints, shape: tuple[int, ...], rest: float) -> Floats:
        array = np.full((len(day_ids), *shape), rest, dtype=float)
        array.ravel()[at] = values
        return array

    cells = len(day_ids), len(ids)
    in_days = np.ravel_multi_index((days["day_id"].to_numpy() - first, device), cells)
    # A device that was moved to another plane has hours in another record.
    row = places(history.hours, days, "device")
    is_own = slice(None) if (row >= 0).all() else row >= 0
    hours = rows_of(columns_of(history.hours), is_own)
    in_hours = in_days[row[is_own]] * HOURS + hours["solar_hour"]
    sky = sky[sky["day_id"].between(first, last)]
    sky_day = sky["day_id"].to_numpy() - first
    in_sky = np.ravel_multi_index((sky_day, sky["solar_hour"].to_numpy()), (len(day_ids), HOURS))
    dates = pd.date_range(date_of(first), periods=len(day_ids))
    by_day = history.weather.set_index("day_id").reindex(day_ids)
    hour_count = np.bincount(sky_day, minlength=len(dates))
    measured = np.bincount(sky_day, sky["is_measured"].to_numpy(), len(dates))
    is_washed = np.zeros(len(dates), dtype=bool)
    for wash in (plant.logs.cleanings or {}).values():
        is_washed |= (dates.date >= wash.date) & (dates.date <= (wash.end_date or wash.date))
    flags = {
        "is_measured": (measured == hour_count) & (hour_count > 0),
        "is_washed": is_washed,
        "is_clock_off": np.isin(day_ids, history.wrong_clocks["day_id"]),
    }
    numbers = dict(zip(by_day, by_day.to_numpy(float).T, strict=True))
    weather = pd.DataFrame(numbers | flags, dates)

    # A rating that is a share of the plant's changes with the devices that reported.
    periods = pd.factorize(days["period_id"], use_na_sentinel=False)[0] * len(ids) + device
    dc_kw, rated_kw = (
        laid(
            label_quantiles(days[name].to_numpy(float), periods)[periods],
            in_days,
            (len(ids),),
            np.nan,
        )
        for name in ("dc_kw", "rated_kw")
    )
    is_stuck = _stuck(history.tracker_states, stored, ids, day_ids)
    mount, listed = plant.settings.mount, [plant.devices.get(one) for one in ids]
    planes = planes_of(plant)
    geometry = planes.get(days["plane_id"].iloc[0]) if planes else mount_of(plant.settings)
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
        live_share=_live(history.strings, ids, day_ids),
        stuck_share=stuck_shares(weather["stuck_share"].to_numpy(), is_stuck, dc_kw),
        is_stuck=is_stuck,
        grid_ids=_usual_grids(days["grid_id"].to_numpy(), device),
        has_ratings=all(one and (one.dc_capacity_kw or one.device_id in boxed) for one in listed),
        is_tracking=bool(mount and mount.type != "fixed"),
        latitude=plant.settings.latitude,
        altitude_m=plant.settings.altitude_m,
        night_share=laid(days["night_share"], in_days, (len(ids),), np.nan),
        mount=geometry,
        is_rated=bool(plant.settings.dc_capacity_kw),
        options=ledger_options(plant.settings),
        ground_doubt=_ground_doubt(stored, sky, geometry),
        is_remote=plant.settings.has_remote_irradiance,
        neighbour_kwh=laid(sky["neighbour_kwh"], in_sky, (HOURS,), np.nan),
    )
    # A sensor that stood still with its tracker shows less than sound trackers would have had.
    gain = known(only(weather["sensor_gain"].to_numpy(), record.is_measured), 1)
    return record if (gain == 1).all() else with_scaled_poa(record, gain[:, None])


def _ground_doubt(stored: StoredPlant, sky: pd.DataFrame, mount: Mount | None) -> float:
    settings = stored.plant.settings
    mount = mount or mount_of(settings)
    if not mount or not mount.bifaciality or sky["is_ground_known"].mean() > ALIKE:
        return 0.0
    return ground_doubt(site_of(settings), mount)


def _usual_grids(grid_ids: Ints, devices: Ints) -> list[int]:
    """The grid on which each device has the most days."""
    grids, grid = np.unique(grid_ids, return_inverse=True)
    counts = np.zeros((devices.max() + 1, len(grids)))
    np.add.at(counts, (devices, grid), 1)
    return list(grids[counts.argmax(axis=1)].tolist())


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
    if states.empty:
        return np.zeros((len(day_ids), len(ids)), dtype=bool)
    verdicts = _under(states, stored, ids).groupby(["day_id", "unit"])["is_failure"].max().unstack()
    return stuck_days(verdicts.reindex(index=day_ids, columns=ids))


def _live(strings: pd.DataFrame, ids: pd.Index, day_ids: pd.Index) -> Floats:
    live = np.ones((len(day_ids), len(ids)))
    day, device = day_ids.get_indexer(strings["day_id"]), ids.get_indexer(strings["meter_id"])
    is_own, dead = (day >= 0) & (device >= 0), strings["dead_share"].to_numpy(float)
    live[day[is_own], device[is_own]] -= known(dead[is_own], 0).clip(max=MAX_SHARE)
    return live
