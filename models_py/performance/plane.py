"""Irradiance and temperature of the modules: measured where possible, else modelled."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from models_py.arrays import known
from models_py.performance.rear import rear_conditions
from models_py.physics.irradiance import (
    ALBEDO,
    clear_sky,
    day_albedo,
    measured_sky,
    mount_irradiance,
)
from models_py.physics.mounts import Mount
from models_py.physics.temperature import module_temperature, temperature_factor
from models_py.quality.reference_irradiance import Reference


def plane_conditions(
    weather: pd.DataFrame, reference: Reference, mount: Mount | None, gamma_pct_per_c: float
) -> pd.DataFrame:
    """`weather` with `poa`, `temp_module` and `temperature_factor`, and where each comes from.

    It also gets the columns of `rear_conditions`.
    """
    albedo = known(day_albedo(weather), ALBEDO)
    modelled = mount_irradiance(measured_sky(weather), mount, albedo=albedo) if mount else np.nan
    is_modelled, poa = np.isnan(reference.poa), known(reference.poa, np.round(modelled, 6))
    measured, air, wind = weather[["temp_module", "temp_air", "wind_speed"]].to_numpy(float).T
    temp_module = known(measured, module_temperature(poa, air, wind))
    found = weather.assign(
        poa=poa,
        poa_from_ghi=np.round(modelled, 6),
        temp_module=temp_module,
        temperature_factor=temperature_factor(temp_module, gamma_pct_per_c / 100),
        is_poa_modelled=is_modelled & ~np.isnan(poa),
        is_temp_modelled=np.isnan(measured),
        is_filled=np.where(is_modelled, weather["is_ghi_filled"], reference.is_filled),
    )
    return rear_conditions(found, mount or Mount("fixed"), has_sensors=True)


def array_planes(
    plant: pd.DataFrame,
    own: Mount,
    mounts: Mapping[int, Mount],
    sizes: pd.DataFrame,
    gamma_pct_per_c: float,
) -> pd.DataFrame:
    """The rows of `plane_conditions` for each of the numbered `mounts`, and for their mix as 0.

    `plant` has the conditions on the mount `own`, where the tilted sensors are. The other planes
    are modelled from GHI. `sizes` has a column of capacity for each mount, on the same rows.
    """
    frames = {}
    for plane_id, mount in mounts.items():
        poa = plant["poa"]
        if mount != own:
            poa = pd.Series(np.round(mount_irradiance(measured_sky(plant), mount), 6), plant.index)
        warmer = module_temperature(
            (poa - plant["poa"]).to_numpy(), np.zeros(len(poa)), plant["wind_speed"].to_numpy()
        )
        front = plant.assign(
            poa=poa,
            clear_poa=np.round(mount_irradiance(clear_sky(plant), mount), 6),
            temp_module=plant["temp_module"] + warmer,
            is_poa_modelled=plant["is_poa_modelled"] if mount == own else poa.notna(),
        )
        frames[plane_id] = rear_conditions(front, mount, has_sensors=mount == own)
    shares = sizes.div(sizes.sum(axis=1), axis=0)
    mixed = {
        name: sum(frame[name] * shares[plane_id] for plane_id, frame in frames.items())
        for name in ("poa", "clear_poa", "temp_module", "rear_gain", "clear_gain")
    }
    frames[0] = plant.assign(**mixed, is_poa_modelled=pd.notna(mixed["poa"]))
    found = pd.concat(frames, names=["plane_id"]).reset_index(level=0)
    factor = temperature_factor(found["temp_module"].to_numpy(float), gamma_pct_per_c / 100)
    return found.assign(temperature_factor=factor)
