"""Irradiance and temperature of the modules: measured where possible, else modelled."""

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome
from dagster_project.settings.geometry import mount_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import batches
from dagster_project.store.tables import Table
from models_py.irradiance import measured_sky, module_temperature, mount_irradiance
from models_py.mounts import Mount

PLANE = Table(
    "plane",
    """day_id integer, grid_id integer, start_s bigint, poa double, temp_module double,
    is_poa_modelled boolean, is_temp_modelled boolean, is_filled boolean""",
)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    mount = mount_of(stored.plant.settings)
    for days in batches(connection, stored.key):
        weather = connection.execute(
            """
            select weather.*, zenith, azimuth, dni_extra
            from intermediate.int_weather as weather join work.sun using (day_id, grid_id, start_s)
            where day_id between ? and ?
            """,
            days,
        ).df()
        PLANE.replace_days(
            connection, days, _conditions(weather, mount) if len(weather) else weather
        )
    return Outcome()


def _conditions(weather: pd.DataFrame, mount: Mount | None) -> pd.DataFrame:
    modelled = mount_irradiance(measured_sky(weather), mount) if mount else np.nan
    is_modelled = weather["poa"].isna()
    poa = weather["poa"].where(~is_modelled, np.round(modelled, 6))
    temperature = module_temperature(
        poa.to_numpy(), weather["temp_air"].to_numpy(), weather["wind_speed"].to_numpy()
    )
    return weather.assign(
        poa=poa,
        temp_module=weather["temp_module"].where(weather["temp_module"].notna(), temperature),
        is_poa_modelled=is_modelled & poa.notna(),
        is_temp_modelled=weather["temp_module"].isna(),
        is_filled=weather["is_ghi_filled"].where(is_modelled, weather["is_poa_filled"]),
    )


ANALYSIS = Analysis(
    "plane_conditions",
    "Plane-of-array irradiance and module temperature, modelled with pvlib where not measured.",
    reads=("int_weather", "sun_position"),
    tables=(PLANE,),
    update=update,
    is_groundwork=True,
)
