"""Irradiance and temperature of the modules: measured where possible, else modelled."""

import numpy as np
import pandas as pd

from models_py.physics.irradiance import measured_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.temperature import module_temperature, temperature_factor
from models_py.quality.reference_irradiance import Reference


def plane_conditions(
    weather: pd.DataFrame, reference: Reference, mount: Mount | None, gamma_pct_per_c: float
) -> pd.DataFrame:
    """`weather` with `poa`, `temp_module` and `temperature_factor`, and where each comes from."""
    modelled = mount_irradiance(measured_sky(weather), mount) if mount else np.nan
    measured = pd.Series(reference.poa)
    is_modelled = measured.isna()
    poa = measured.where(~is_modelled, np.round(modelled, 6))
    temperature = module_temperature(
        poa.to_numpy(), weather["temp_air"].to_numpy(), weather["wind_speed"].to_numpy()
    )
    temp_module = weather["temp_module"].where(weather["temp_module"].notna(), temperature)
    return weather.assign(
        poa=poa,
        poa_from_ghi=np.round(modelled, 6),
        temp_module=temp_module,
        temperature_factor=temperature_factor(temp_module.to_numpy(float), gamma_pct_per_c / 100),
        is_poa_modelled=is_modelled & poa.notna(),
        is_temp_modelled=weather["temp_module"].isna(),
        is_filled=np.where(is_modelled, weather["is_ghi_filled"], reference.is_filled),
    )
