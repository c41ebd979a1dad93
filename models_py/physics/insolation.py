"""What a whole cloudless day gives, by date."""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats
from models_py.physics.irradiance import clear_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site, sun_table


def declination_deg(dates: pd.DatetimeIndex) -> Floats:
    """The sun takes the same path on days of the same declination."""
    return np.degrees(pvlib.solarposition.declination_cooper69(dates.day_of_year.to_numpy()))


def best_insolation(latitude: float, dates: pd.DatetimeIndex) -> Floats:
    """The irradiation of a plane that follows the sun, in kWh/m2, by the simplified Solis model."""
    hour_angle = np.radians(np.arange(7.5, 360, 15))
    zenith = pvlib.solarposition.solar_zenith_analytical(
        np.radians(latitude), hour_angle, np.radians(declination_deg(dates))[:, None]
    )
    sky = pvlib.clearsky.simplified_solis((90 - np.degrees(zenith)).clip(min=0))
    return np.asarray((sky["dni"] + sky["dhi"]).sum(axis=1) / 1000)


def clear_insolation(dates: pd.DatetimeIndex, site: Site, mount: Mount | None) -> Floats:
    """The irradiation of the modules in kWh/m2, or of the ground if the mount is unknown."""
    year = pd.date_range("2020-01-01 00:30", periods=366 * 24, freq="h")
    sun = sun_table(site, year - pd.Timedelta(hours=site.longitude / 15))
    poa = mount_irradiance(clear_sky(sun), mount) if mount else sun["clear_ghi"].to_numpy()
    return np.asarray(poa.reshape(366, 24).sum(axis=1)[dates.day_of_year - 1] / 1000)
