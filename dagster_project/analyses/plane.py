"""Irradiance and temperature of the modules: measured where possible, else modelled."""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome
from dagster_project.analyses.loss_options import sensor_options
from dagster_project.settings.geometry import mount_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import batches
from dagster_project.store.tables import Table
from models_py.irradiance import measured_sky, module_temperature, mount_irradiance
from models_py.mounts import Mount
from models_py.tracker_loss import Reference, reference_irradiance

PLANE = Table(
    "plane",
    """day_id integer, grid_id integer, start_s bigint, poa double, temp_module double,
    is_poa_modelled boolean, is_temp_modelled boolean, is_filled boolean, poa_from_ghi double""",
)
PYRANOMETERS = Table(
    "pyranometer_status",
    """day_id integer, half_day varchar, device_id varchar, status varchar, reason varchar,
    poa_kwh_m2 double""",
)
_WEATHER = """
    select sun.*, grid_id // 3600 as interval_s,
        ghi, dhi, dni, temp_air, temp_module, wind_speed,
        coalesce(is_ghi_filled, false) as is_ghi_filled
    from work.sun left join intermediate.int_weather using (day_id, grid_id, start_s)
    where day_id between ? and ?
    order by day_id, grid_id, start_s
"""
_TILTED = """
    select day_id, device_id, start_s, interval_s, value, fill_method is not null as is_filled
    from intermediate.int_readings join staging.stg_series using (series_id)
    where day_id between ? and ? and signal = 'poa'
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    settings = stored.plant.settings
    mount = mount_of(settings)
    has_sensors = any(one.signal == "poa" for source in settings.sources for one in source.channels)
    for days in batches(connection, stored.key):
        weather = connection.execute(_WEATHER, days).df()
        readings = connection.execute(_TILTED, days).df() if has_sensors else pd.DataFrame()
        reference = reference_irradiance(weather, readings, mount, sensor_options(settings))
        PYRANOMETERS.replace_days(connection, days, reference.statuses)
        PLANE.replace_days(
            connection, days, _conditions(weather, reference, mount) if len(weather) else weather
        )
    return Outcome()


def _conditions(weather: pd.DataFrame, reference: Reference, mount: Mount | None) -> pd.DataFrame:
    modelled = mount_irradiance(measured_sky(weather), mount) if mount else np.nan
    measured = pd.Series(reference.poa)
    is_modelled = measured.isna()
    poa = measured.where(~is_modelled, np.round(modelled, 6))
    temperature = module_temperature(
        poa.to_numpy(), weather["temp_air"].to_numpy(), weather["wind_speed"].to_numpy()
    )
    return weather.assign(
        poa=poa,
        poa_from_ghi=np.round(modelled, 6),
        temp_module=weather["temp_module"].where(weather["temp_module"].notna(), temperature),
        is_poa_modelled=is_modelled & poa.notna(),
        is_temp_modelled=weather["temp_module"].isna(),
        is_filled=np.where(is_modelled, weather["is_ghi_filled"], reference.is_filled),
    )


ANALYSIS = Analysis(
    "plane_conditions",
    "The irradiance of the sound tilted pyranometers and module temperature, else modelled.",
    reads=("int_readings", "int_weather", "sun_position"),
    tables=(PLANE, PYRANOMETERS),
    update=update,
    is_groundwork=True,
)
