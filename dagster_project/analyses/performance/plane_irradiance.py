"""Irradiance and temperature of the modules: measured where possible, else modelled."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.settings.options import mount_of, sensor_options
from dagster_project.settings.ratings import planes_of, ratings_of, valid_on
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, Floats, Ints
from models_py.performance.plane import array_planes, plane_conditions
from models_py.quality.reference_irradiance import reference_irradiance
from models_py.trackers.stow import MIN_STOWED_SHARE

PLANE = Table(
    "plane",
    """day_id integer, grid_id integer, start_s bigint, poa double, temp_module double,
    is_poa_modelled boolean, is_temp_modelled boolean, is_filled boolean, poa_from_ghi double,
    temperature_factor double, rear_gain double, clear_gain double, is_ground_known boolean""",
)
ARRAY_PLANES = Table(
    "array_planes",
    """day_id integer, grid_id integer, start_s bigint, plane_id integer, poa double,
    clear_poa double, temp_module double, is_poa_modelled boolean, temperature_factor double,
    rear_gain double, clear_gain double""",
)
PYRANOMETERS = Table(
    "pyranometer_status",
    """day_id integer, half_day varchar, device_id varchar, status varchar, reason varchar,
    poa_kwh_m2 double""",
)
# A sensor may ride on a tracker in stow, and then does not see what following the sun would give.
_IS_STOWED = f"""exists (
    from (from work.stow_spans where $in_days) as stow
    where stow.day_id = own.day_id and stow.device_id = 'plant' and share >= {MIN_STOWED_SHARE}
        and start_s < to_s and start_s + interval_s > from_s
)"""
_WEATHER = f"""
    select own.*, ghi, dhi, dni, temp_air, temp_module, wind_speed, albedo,
        is_ghi_filled is true as is_ghi_filled, if({_IS_STOWED}, null, poa_rear) as poa_rear
    from (select *, grid_id // 3600 as interval_s from work.sun where $in_days) as own
    left join (from intermediate.int_sound_weather where $in_days) using (day_id, grid_id, start_s)
    order by day_id, grid_id, start_s
"""
_TILTED = f"""
    select day_id, device_id, start_s, interval_s, fill_method is not null as is_filled,
        unused.day_id is not null as is_contradicted, if({_IS_STOWED}, null, value) as value
    from intermediate.int_readings as own join staging.stg_series using (series_id)
    left join work.unused_sensor_days as unused using (day_id, device_id, signal)
    where $in_days and signal = 'poa'
"""


def update(group: Group) -> list[Outcome]:
    for batch in group.batches():
        weather, tilted = batch.read_columns(_WEATHER), batch.read_columns(_TILTED)
        found = each(_conditions, batch.plants, weather, tilted)
        batch.replace_tables((PYRANOMETERS, ARRAY_PLANES, PLANE), found)
    return [Outcome()] * len(group.plants)


def _conditions(stored: StoredPlant, weather: Columns, readings: Columns) -> list[pd.DataFrame]:
    if not len(weather["day_id"]):
        return [pd.DataFrame()] * 3
    settings = stored.plant.settings
    mount, mounts, planes = mount_of(settings), planes_of(stored.plant), dict[int, Columns]()
    reference = reference_irradiance(weather, readings, mount, sensor_options(settings))
    plant = plane_conditions(weather, reference, mount, settings.gamma_pct_per_c)
    if mount and mounts:
        shares = _plane_shares(stored, list(mounts), weather["day_id"])
        planes = array_planes(plant, mount, mounts, shares, settings.gamma_pct_per_c)
    arrays = stacked(pd.DataFrame(one).assign(plane_id=number) for number, one in planes.items())
    whole = {name: planes.get(0, plant)[name] for name in PLANE.column_names}
    return [reference.statuses, arrays, pd.DataFrame(whole)]


def _plane_shares(stored: StoredPlant, plane_ids: list[int], day_ids: Ints) -> dict[int, Floats]:
    """Each plane's part of the DC capacity, by row. Inverters without ratings are of one size."""
    inverters = [row for row in ratings_of(stored.plant) if row.kind == "inverter"]
    is_rated = all(row.dc_capacity_kw for row in inverters)
    rows = [
        (day, row.plane_id, row.dc_capacity_kw if is_rated else 1)
        for day in np.unique(day_ids).tolist()
        for row in valid_on(inverters, date_of(day)) or inverters
    ]
    sizes = pd.DataFrame(rows).groupby([0, 1])[2].sum().unstack()
    by_plane = sizes.reindex(day_ids, columns=plane_ids).fillna(0).to_numpy(float).T
    return dict(zip(plane_ids, by_plane / by_plane.sum(axis=0), strict=True))


ANALYSIS = Analysis(
    "plane_conditions",
    "The irradiance of the trusted tilted pyranometers and module temperature, else modelled.",
    reads=(
        "stg_series",
        "int_readings",
        "int_sound_weather",
        "sun_position",
        "sensor_check",
        "tracker_stow",
    ),
    tables=(PLANE, ARRAY_PLANES, PYRANOMETERS),
    update=update,
    is_groundwork=True,
)
