"""Reducing the stale days of every metered device to sums, and keeping how it ran."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.analyses.losses.device_numbers import device_days, read_numbered
from dagster_project.settings.options import mount_of
from dagster_project.settings.ratings import planes_of
from dagster_project.store.connection import transaction
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Ints
from models_py.losses.record import DaySums, HourSums, SkyHours
from models_py.losses.reduction import Intervals, Mode, reduce_days
from models_py.losses.sky import SUN_COLUMNS, sky_hours, with_poa


def _doubles(*names: str) -> str:
    return ", ".join(f"{name} double" for name in names)


DAY_SUMS = Table(
    "device_day_sums", f"day_id integer, device_id varchar, {_doubles(*DaySums._fields)}"
)
HOUR_SUMS = Table(
    "device_hour_sums",
    f"day_id integer, device_id varchar, solar_hour tinyint, {_doubles(*HourSums._fields)}",
)
# A day's intervals are one cell, as an array of `INTERVAL`: they are only ever read together.
INTERVAL = np.dtype([("power_kw", "f8"), ("peer_poa", "f4"), ("down_share", "f4"), ("mode", "i1")])
INTERVALS = Table(
    "device_intervals",
    "day_id integer, device_id varchar, grid_id integer, plane_id integer, intervals blob",
)
LIMITS = Table(
    "device_limits",
    "day_id integer, device_id varchar, start_s bigint, held_by varchar, is_idle boolean",
)
SKY_INTERVALS = Table(
    "sky_intervals",
    """day_id integer, grid_id integer, plane_id integer, start_s bigint, solar_hour tinyint,
    is_measured boolean, poa double, poa_w_m2 double""",
)
SKY_HOURS = Table(
    "sky_hours",
    "day_id integer, plane_id integer, solar_hour tinyint, is_measured boolean, "
    "is_ground_known boolean, " + _doubles(*SkyHours._fields, "sensor_ratio", *SUN_COLUMNS),
)
# Bounds the arrays of a plant with many inverters.
_MAX_CELLS = 3_000_000
# The last bits of a sum depend on the shape of its array, and so on the batch.
_DIGITS = 9

_UNITS = """
    select day_id, device_id, coalesce(power_grid_id, grid_id) as grid_id, plane_id, rated_kw,
        coalesce(dc_kw, rated_kw, share) as dc_kw
    from intermediate.int_units
    where $in_days and is_priced
"""
# A plant that is `turned` has arrays on several planes.
_SKY = f"""
    select day_id, grid_id, plane_id, start_s, interval_s, daylight.zenith, azimuth, dni_extra, ghi,
        dhi, poa_from_ghi,
        if(is_turned, own.poa + own.rear_gain, daylight.poa) as poa_w_m2,
        if(is_turned, poa_w_m2 / 1000 * coalesce(own.temperature_factor, 1), corrected_poa) as poa,
        coalesce(own.clear_poa + own.clear_gain, sun.clear_poa + coalesce(plane.clear_gain, 0))
            as clear_poa,
        coalesce(own.rear_gain, plane.rear_gain, 0) as rear_gain,
        coalesce(plane.is_ground_known, false) as is_ground_known,
        coalesce(own.temp_module, plane.temp_module) as temp_module,
        coalesce(own.is_poa_modelled, plane.is_poa_modelled, false) as is_poa_modelled
    from (from intermediate.int_daylight where $in_days) as daylight
    join (
        select distinct day_id, grid_id, plane_id,
            list_contains($turned::integer[], plant_key(day_id)) as is_turned
        from ({_UNITS})
    ) using (day_id, grid_id)
    join (from work.sun where $in_days) as sun using (day_id, grid_id, start_s)
    left join (from work.plane where $in_days) as plane using (day_id, grid_id, start_s)
    left join (from intermediate.int_sound_weather where $in_days) using (day_id, grid_id, start_s)
    left join (from work.array_planes where $in_days) as own
        using (day_id, grid_id, start_s, plane_id)
    order by day_id, start_s
"""
_POWER = """
    select day_id, device_id, start_s, power_kw, down_share, is_at_limit, has_setpoint, is_told,
        is_stowed
    from intermediate.int_output where $in_days
"""


class _Days(NamedTuple):
    """Some days of one plant. The `units` and their `power` share a number as their `device`."""

    units: pd.DataFrame
    sky: pd.DataFrame
    power: pd.DataFrame


def update(group: Group) -> list[Outcome]:
    for batch in group.batches():
        found = each(_sums, batch.plants, _read(batch))
        with transaction(batch.connection):
            batch.replace_tables(ANALYSIS.tables, found)
    return [Outcome()] * len(group.plants)


def _read(batch: Group) -> list[_Days]:
    units, power = read_numbered(batch, _UNITS, _POWER)
    turned = [stored.key for stored in batch.plants if planes_of(stored.plant)]
    return list(map(_Days, units, batch.read(_SKY, {"turned": turned}), power))


def _sums(stored: StoredPlant, days: _Days) -> list[pd.DataFrame]:
    settings, planes = stored.plant.settings, planes_of(stored.plant)
    found, skies, lit_intervals = [], [], []
    for (grid_id, plane_id), intervals in days.sky.groupby(["grid_id", "plane_id"]):
        intervals = with_poa(intervals, settings.longitude)
        lit_intervals.append(intervals[SKY_INTERVALS.column_names])
        sky = sky_hours(intervals, planes.get(plane_id, mount_of(settings)))
        skies.append(sky.assign(grid_id=grid_id, plane_id=plane_id))
        units = days.units[
            (days.units["grid_id"] == grid_id)
            & (days.units["plane_id"] == plane_id)
            & days.units["day_id"].isin(intervals["day_id"])
        ]
        # The search for plateaus wraps around, so the longest day too must end in a gap.
        slots = intervals.groupby("day_id").size().max() + 1
        step = max(_MAX_CELLS // (slots * units["device"].nunique()), 1)
        for _, part in units.groupby((units["day_id"] - units["day_id"].min()) // step):
            lit = intervals[intervals["day_id"].isin(part["day_id"])]
            found.append(_reduce(_Days(part, lit, days.power), slots))
    sky = stacked(skies)
    if len(skies) > 1:
        sky = sky[sky["grid_id"] == sky.groupby(["day_id", "plane_id"])["grid_id"].transform("min")]
    by_device = (stacked(one[at] for one in found) for at in range(4))
    return [*by_device, stacked(lit_intervals), sky.round(_DIGITS)]


def _reduce(given: _Days, slots: int) -> list[pd.DataFrame]:
    """Reduce some days of the devices of one grid and plane, to the first four tables."""
    units, intervals = given.units, given.sky
    day_ids, grid_id = np.unique(units["day_id"]), int(units["grid_id"].iloc[0])
    devices, firsts = np.unique(units["device"], return_index=True)
    ids = units["device_id"].iloc[firsts].tolist()
    is_own = np.isin(device_days(given.power), device_days(units))
    power = {name: values.to_numpy()[is_own] for name, values in given.power.items()}

    def laid(
        values: object, at: tuple[Ints | int, ...], shape: tuple[int, int], rest: float
    ) -> np.ndarray:
        array = np.full((len(day_ids), *shape), rest)
        array[at] = values
        return array

    slot = intervals.groupby("day_id").cumcount().to_numpy()
    in_sky = np.searchsorted(day_ids, intervals["day_id"]), 0, slot
    in_units = (
        np.searchsorted(day_ids, units["day_id"]),
        np.searchsorted(devices, units["device"]),
        0,
    )
    row = np.searchsorted(intervals["start_s"].to_numpy(), power["start_s"])
    in_power = in_sky[0][row], np.searchsorted(devices, power["device"]), slot[row]
    each_interval, each_device, every = (1, slots), (len(ids), 1), (len(ids), slots)
    flags = ("is_at_limit", "has_setpoint", "is_told", "is_stowed")
    logged = Intervals(
        hours=grid_id // 3600 / 3600,
        solar_hour=laid(intervals["solar_hour"], in_sky, each_interval, 0),
        corrected_poa=laid(intervals["poa"], in_sky, each_interval, np.nan),
        is_measured=laid(intervals["is_measured"], in_sky, each_interval, False)[..., :1],
        power_kw=laid(power["power_kw"], in_power, every, np.nan),
        down_share=laid(power["down_share"], in_power, every, 0.0),
        dc_kw=laid(units["dc_kw"], in_units, each_device, np.nan),
        rated_kw=laid(units["rated_kw"], in_units, each_device, np.nan),
        **{name: laid(power[name], in_power, every, False) for name in flags},
    )
    days, hours, marks = reduce_days(logged)
    is_seen = hours.poa > 0
    frames = []
    for sums, at in ((days, np.nonzero(is_seen.any(axis=2))), (hours, np.nonzero(is_seen))):
        keys = {"day_id": day_ids[at[0]], "device_id": pd.Categorical.from_codes(at[1], ids)}
        values = {name: one[at].round(_DIGITS) for name, one in sums._asdict().items()}
        frames.append(pd.DataFrame({**keys, "solar_hour": at[-1], **values}))
    kept, counts = np.empty(marks.mode.shape, INTERVAL), np.bincount(in_sky[0])
    for name in INTERVAL.fields or ():
        kept[name] = (logged._asdict() | marks._asdict())[name]
    cells = [bytes(kept[day, one, : counts[day]]) for day, one in np.argwhere(is_seen.any(axis=2))]
    place = {"grid_id": grid_id, "plane_id": units["plane_id"].iloc[0], "intervals": cells}
    at = np.nonzero(marks.event)
    limits = {
        "day_id": day_ids[at[0]],
        "device_id": pd.Categorical.from_codes(at[1], ids),
        "start_s": laid(intervals["start_s"], in_sky, each_interval, 0)[at[0], 0, at[2]],
        "held_by": pd.Categorical.from_codes(marks.event[at], [one.name.lower() for one in Mode]),
        "is_idle": marks.is_idle[at],
    }
    return [*frames, frames[0][["day_id", "device_id"]].assign(**place), pd.DataFrame(limits)]


ANALYSIS = Analysis(
    "device_sums",
    "Each metered device's stale days, as sums over its free, limited and stopped intervals.",
    reads=(
        "int_output",
        "int_units",
        "int_daylight",
        "int_sound_weather",
        "sun_position",
        "plane_conditions",
    ),
    tables=(DAY_SUMS, HOUR_SUMS, INTERVALS, LIMITS, SKY_INTERVALS, SKY_HOURS),
    update=update,
)
