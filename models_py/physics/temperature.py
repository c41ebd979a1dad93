"""The temperature of modules, and what it does to their power."""

import numpy as np
import pvlib

from models_py.arrays import Floats

# The temperature at which modules are rated.
STC_TEMP_C = 25.0


def module_temperature(poa: Floats, temp_air: Floats, wind_speed: Floats) -> Floats:
    """Module temperature in degC by the Faiman model; unknown wind counts as 1 m/s.

    `poa` is in W/m2, `temp_air` in degC and `wind_speed` in m/s.
    """
    return np.asarray(pvlib.temperature.faiman(poa, temp_air, np.nan_to_num(wind_speed, nan=1.0)))


def temperature_factor(temp_module: Floats, gamma_per_c: float) -> Floats:
    """Power at this temperature over that at the rated one, as in IEC 61724-1."""
    return 1 + gamma_per_c * (temp_module - STC_TEMP_C)
