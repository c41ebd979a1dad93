"""Reducing the stale days of every metered device to sums, and keeping how it ran."""

from functools import partial

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.analyses.losses.device_numbers import places, read_numbered
from dagster_project.settings.options import mount_of
from dagster_project.settings.ratings import planes_of
from dagster_project.store.connection import transaction
from dagster_project.store.days import key_of
from dagster_project.store.groups import Group, by_range, ranges_of
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Ints
from models_py.losses.record import DaySums, HourSums, SkyHours
from models_py.losses.reduction import Intervals, Mode, reduce_days
from models_py.losses.sky import HOUR_S, SUN_COLUMNS, facing, sky_hours, with_poa
from models_py.physics.mounts import Mount
from models_py.quality.time_grid import DAY_S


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
# So many intervals of devices, nights included, are reduced at once.
_PART = 600_000
# The last bits of a sum depend on the shape of its array, and so on the batch.
_DIGITS = 9

_ARRAY = ["grid_id", "plane_id"]
_UNITS = """
    select day_id, device_id, coalesce(power_grid_id, grid_id) as grid_id, plane_id, rated_kw,
        coalesce(dc_kw, rated_kw, share) as dc_kw
    from intermediate.int_units
    where $in_days and is_priced order by day_id, device_id
"""
# A plant that is `turned` has arrays on several planes.
_SKY = f"""
    select day_id, grid_id, plane_id, start_s, interval_s, daylight.zenith, azimuth, dni_extra, ghi,
        dhi, poa_from_ghi, longitude,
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
    join (select plant_key, longitude from work.plants) on plant_key = plant_key(day_id)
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


def update(group: Group) -> list[Outcome]:
    planes = {stored.key: planes_of(stored.plant) for stored in group.plants}
    turned = [key for key, own in planes.items() if own]
    mounts = {one.key: {0: mount_of(one.plant.settings), **planes[one.key]} for one in group.plants}
    for batch in group.batches():
        units, power = read_numbered(batch, _UNITS, _POWER)
        sky = batch.execute(_SKY, {"turned": turned}).df()
        sizes = (DAY_S // (units["grid_id"] // HOUR_S)).groupby(units["day_id"]).sum()
        parts = ranges_of(sizes.index.to_series(), sizes.cumsum() // _PART)
        found = each(partial(_sums, mounts), *(by_range(one, parts) for one in (units, sky, power)))
        with transaction(batch.connection):
            batch.replace_tables(ANALYSIS.tables, found or [[pd.DataFrame()] * 6])
    return [Outcome()] * len(group.plants)


def _sums(
    mounts: dict[int, dict[int, Mount | None]],
    units: pd.DataFrame,
    sky: pd.DataFrame,
    power: pd.DataFrame,
) -> list[pd.DataFrame]:
    """Each day is reduced by itself, so these may be of several plants."""
    zenith, azimuth = sky[["zenith", "azimuth"]].to_numpy().T
    cosine = np.empty(len(sky))
    for (key, plane_id), rows in sky.groupby([key_of(sky["day_id"]), "plane_id"]).indices.items():
        mount = mounts[key].get(plane_id, mounts[key][0])
        cosine[rows] = facing(mount, zenith[rows], azimuth[rows])
    found, skies, lit_intervals = [], [], []
    for (grid_id, plane_id), intervals in sky.assign(facing=cosine).groupby(_ARRAY):
        lit_intervals.append(intervals := with_poa(intervals))
        skies.append(sky_hours(intervals).assign(grid_id=grid_id, plane_id=plane_id))
        is_own = (units[_ARRAY] == [grid_id, plane_id]).all(axis=1)
        own = units[is_own & units["day_id"].isin(intervals["day_id"])]
        # A day of few devices is not padded to the size of one of many.
        for _, part in own.groupby(np.log2(own.groupby("day_id")["device"].transform("size")) // 1):
            found.append(_reduce(part, intervals[intervals["day_id"].isin(part["day_id"])], power))
    sky = stacked(skies)
    if len(skies) > 1:
        sky = sky[sky["grid_id"] == sky.groupby(["day_id", "plane_id"])["grid_id"].transform("min")]
    by_device = (stacked(one[at] for one in found) for at in range(4))
    return [
        *by_device,
        stacked(lit_intervals).filter(SKY_INTERVALS.column_names),
        sky.round(_DIGITS),
    ]


def _reduce(
    units: pd.DataFrame, intervals: pd.DataFrame, power: pd.DataFrame
) -> list[pd.DataFrame]:
    """Reduce some days of the devices of one grid and plane, to the first four tables."""
    # The place of each row in arrays of days by devices by intervals.
    (day, device), (sky_day, slot) = (
        (np.asarray(one.ngroup()), np.asarray(one.cumcount()))
        for one in (units.groupby("day_id"), intervals.groupby("day_id"))
    )
    unit = places(power, units, "device")
    power, unit = power[unit >= 0], unit[unit >= 0]
    in_power = day[unit], device[unit], slot[places(power, intervals, "start_s")]

    def laid(values: object, at: tuple[Ints | int, ...], rest: float) -> np.ndarray:
        # The search for plateaus wraps around, so the longest day too must end in a gap.
        sizes = day.max() + 1, device.max() + 1, slot.max() + 2
        array = np.full(
            [size if np.ndim(one) else 1 for size, one in zip(sizes, at, strict=True)], rest
        )
        array[at] = values
        return array

    in_sky, in_units = (sky_day, 0, slot), (day, device, 0)
    flags = ("is_at_limit", "has_setpoint", "is_told", "is_stowed")
    logged = Intervals(
        hours=units["grid_id"].iloc[0] // HOUR_S / HOUR_S,
        solar_hour=laid(intervals["solar_hour"], in_sky, 0),
        corrected_poa=laid(intervals["poa"], in_sky, np.nan),
        is_measured=laid(intervals["is_measured"], in_sky, False)[..., :1],
        power_kw=laid(power["power_kw"], in_power, np.nan),
        down_share=laid(power["down_share"], in_power, 0.0),
        dc_kw=laid(units["dc_kw"], in_units, np.nan),
        rated_kw=laid(units["rated_kw"], in_units, np.nan),
        **{name: laid(power[name], in_power, False) for name in flags},
    )
    days, hours, marks = reduce_days(logged)
    rows = laid(np.arange(len(units)), in_units, 0)[..., 0]
    keys = units[["day_id", "device_id", *_ARRAY]].astype({"device_id": "category"})

    def frame(at: tuple[Ints, ...], **columns: object) -> pd.DataFrame:
        return keys.take(rows[at[:2]]).reset_index(drop=True).assign(**columns)

    def rounded(sums: DaySums | HourSums, at: tuple[Ints, ...]) -> dict[str, np.ndarray]:
        return {name: one[at].round(_DIGITS) for name, one in sums._asdict().items()}

    kept, counts = np.empty(marks.mode.shape, INTERVAL), np.bincount(sky_day)
    for name in INTERVAL.fields or ():
        kept[name] = (logged._asdict() | marks._asdict())[name]
    by_hour, by_day, held = map(np.nonzero, (hours.poa > 0, hours.poa.max(2) > 0, marks.event))
    cells = [bytes(kept[one, two, : counts[one]]) for one, two in zip(*by_day, strict=True)]
    limits = {
        "start_s": laid(intervals["start_s"], in_sky, 0)[held[0], 0, held[2]],
        "held_by": pd.Categorical.from_codes(marks.event[held], [one.name.lower() for one in Mode]),
        "is_idle": marks.is_idle[held],
    }
    return [
        frame(by_day, **rounded(days, by_day)),
        frame(by_hour, solar_hour=by_hour[2], **rounded(hours, by_hour)),
        frame(by_day, intervals=cells),
        frame(held, **limits),
    ]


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
