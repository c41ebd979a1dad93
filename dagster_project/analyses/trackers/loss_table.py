"""Each day's loss with the whole plant stuck at each angle, and the regressions of that table."""

import json

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, lacking, plant_by_plant
from dagster_project.analyses.inputs import measured_signals, tracker_obstacle
from dagster_project.settings.options import loss_options, mount_of
from dagster_project.store.batches import batches
from dagster_project.store.days import DayRange
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.physics.mounts import Mount, angle_range
from models_py.trackers.loss import day_skies, loss_table
from models_py.trackers.loss.equation import LossEquation
from models_py.trackers.loss.options import MIN_REGRESSION_DAYS
from models_py.trackers.loss.regression import compare_regressions
from models_py.trackers.loss.sensor_poses import sensor_poses
from models_py.trackers.loss.table import sensor_gains, tracking_yield

# Kept so that a fault at any angle and for any hours can be priced without the readings.
SKY = Table(
    "tracker_sky",
    """day_id integer, start_s bigint, interval_s integer, zenith double, azimuth double,
    dni_extra double, ghi double, dni double, dhi double, temp_air double, wind_speed double""",
)
SKY_DAYS = Table(
    "tracker_sky_days",
    """day_id integer, sky_source varchar, clear_sky_index double, afternoon_excess double,
    tracking_yield double, sensor_gain double""",
)
SENSOR_POSES = Table(
    "sensor_poses", "day_id integer, sensor_tilt_deg double, sensor_azimuth_deg double"
)
# Tilted sensors that were ruled out for standing still are all that some plants have.
STILL_READINGS = Table("still_readings", "day_id integer, start_s bigint, reference double")
LOSS_TABLE = Table("tracker_loss_table", "day_id integer, angle_deg double, loss_pct double")

_WEATHER = """
    -- GHI and the reference are compared at the longer of their intervals.
    with grids as (
        select day_id, max(days.grid_id) as grid_id
        from intermediate.int_series_daily as days join staging.stg_series using (series_id)
        semi join intermediate.int_plant_days using (day_id)
        where day_id between $first and $last and is_irradiance and daylight_valid_count > 0
        group by day_id
    )
    select sun.*, grid_id // 3600 as interval_s, ghi, dhi, dni, temp_air, wind_speed,
        sensor_tilt_deg, sensor_azimuth_deg,
        coalesce(
            if(plane.is_poa_modelled, null, plane.poa),
            if($is_any or sensor_tilt_deg is not null, still.reference, null)
        ) as reference
    from grids
    join work.sun using (day_id, grid_id)
    left join intermediate.int_sound_weather using (day_id, grid_id, start_s)
    left join work.plane using (day_id, grid_id, start_s)
    left join work.sensor_poses using (day_id)
    left join work.still_readings as still using (day_id, start_s)
"""
_STILL = """
    select day_id, start_s, median(value) as reference
    from intermediate.int_readings join staging.stg_series using (series_id)
    semi join (from work.pyranometer_status where status = 'stow') using (day_id, device_id)
    where day_id between ? and ? and signal = 'poa'
    group by all
"""
# Every sample of an hourly record, and of others the one that begins each hour.
_HOURS = f"from ({_WEATHER}) where start_s % 3600 < interval_s order by start_s"
MODELS = Table(
    "tracker_loss_models",
    """plant_id varchar, model varchar, is_chosen boolean, equation varchar, coefficients varchar,
    cv_rmse_pct double, cv_standard_error_pct double, r2 double, rmse_pct double, mae_pct double,
    held_out varchar, day_count integer, held_out_day_count integer, outlier_count integer,
    min_clear_sky_index double, max_clear_sky_index double, min_angle_deg double,
    max_angle_deg double""",
)
_LATEST_LOSSES = """
    select local_date(day_id) as local_date,
        clear_sky_index, afternoon_excess, angle_deg, loss_pct
    from work.tracker_loss_table join (
        from work.tracker_sky_days where day_id between ? and ? order by day_id desc limit ?
    ) using (day_id)
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "loss"):
        return why_not
    mount, options = mount_of(stored.plant.settings), loss_options(stored.plant.settings)
    assert mount
    stale = batches(connection, stored.key)
    if not measured_signals(connection, stored) & {"ghi", "dni"}:
        stale += _update_poses(connection, stored, mount, stale)
    else:
        SENSOR_POSES.clear(connection, stored)
    for days in stale:
        weather = connection.execute(_WEATHER, days._asdict() | {"is_any": False}).df()
        samples, skies = day_skies(weather, mount, options)
        skies = skies.join(sensor_gains(samples, mount), on="day_id")
        yields = samples.assign(tracking_yield=tracking_yield(samples, mount, options))
        yields = yields.groupby("day_id")["tracking_yield"].sum().round(6)
        SKY.replace_days(connection, days, samples)
        SKY_DAYS.replace_days(connection, days, skies.join(yields, on="day_id"))
        LOSS_TABLE.replace_days(connection, days, loss_table(samples, mount, options))
    return Outcome()


def _update_poses(
    connection: Connection, stored: StoredPlant, mount: Mount, stale: list[DayRange]
) -> list[DayRange]:
    """Find when the sensor stood still, and return the other days that this changes."""
    for days in stale:
        STILL_READINGS.replace_days(connection, days, connection.execute(_STILL, days).df())
    bounds = stored.all_days._asdict()
    poses = sensor_poses(connection.execute(_HOURS, bounds | {"is_any": True}).df(), mount)
    query = "from work.sensor_poses where day_id between $first and $last"
    both = pd.concat([poses, connection.execute(query, bounds).df()])
    changed = both.drop_duplicates(keep=False)["day_id"]
    SENSOR_POSES.replace_days(connection, stored.all_days, poses)
    for days in stale:
        changed = changed[~changed.between(*days)]
    return [DayRange(int(changed.min()), int(changed.max()))] if len(changed) else []


def regress(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "loss"):
        return why_not
    mount, options = stored.plant.settings.mount, loss_options(stored.plant.settings)
    assert mount
    table = connection.execute(_LATEST_LOSSES, [*stored.all_days, options.regression_days]).df()
    models = compare_regressions(table)
    if models.empty:
        return lacking(
            f"{MIN_REGRESSION_DAYS} days with irradiance for both morning and afternoon, "
            f"and has {table['local_date'].nunique()}"
        )
    least, most = angle_range(mount.type, mount.limit_deg)
    rows = models.assign(
        equation=models["equation"].map(str, na_action="ignore"),
        coefficients=models["equation"].map(_as_json, na_action="ignore"),
        min_angle_deg=least,
        max_angle_deg=most,
    )
    MODELS.replace_plant(connection, stored, rows)
    return Outcome()


def _as_json(equation: LossEquation) -> str:
    return json.dumps([[*powers, value] for powers, value in equation.coefficients.items()])


ANALYSIS = Analysis(
    "stuck_angle_losses",
    "What each stale day would have lost with the whole plant stuck at each of 25 angles.",
    reads=(
        *("stg_series", "sun_position", "int_readings", "int_series_daily", "int_sound_weather"),
        *("int_plant_days", "plane_conditions"),
    ),
    tables=(SKY, SKY_DAYS, LOSS_TABLE, SENSOR_POSES, STILL_READINGS),
    update=plant_by_plant(update),
)
EQUATION = Analysis(
    "loss_equation",
    "Regressions of the loss on clear-sky index and stuck angle, and the equation chosen.",
    reads=("stuck_angle_losses", "stg_series", "int_series_daily"),
    tables=(MODELS,),
    update=plant_by_plant(regress),
)
