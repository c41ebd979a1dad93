"""The light that the devices are measured against, and its hourly summary."""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats
from models_py.losses.record import HOURS
from models_py.physics.mounts import Mount, surface

# With less of its light measured, a day is judged as if the plant had no sensor.
MIN_MEASURED_SHARE = 0.5
# What an hour keeps, so that the light on any other plane can be modelled.
SUN_COLUMNS = ("zenith", "dni_extra", "ghi", "dhi")


def with_light(intervals: pd.DataFrame, longitude: float) -> pd.DataFrame:
    """The intervals with `solar_hour` and `is_measured`, and the clear sky on unmeasured days.

    `intervals` has `day_id`, `start_s`, `interval_s`, `poa`, `light` and `clear_poa`.
    """
    middle_s = intervals["start_s"] + intervals["interval_s"] / 2
    day_of_year = pd.to_datetime(middle_s, unit="s").dt.day_of_year
    lead_min = np.round(pvlib.solarposition.equation_of_time_spencer71(day_of_year), 3)
    hour = (middle_s / 3600 + longitude / 15 + lead_min / 60) % HOURS
    clear, days = intervals["clear_poa"], intervals["day_id"]
    seen = clear.where(intervals["light"].notna(), 0).groupby(days).transform("sum")
    is_measured = (seen >= MIN_MEASURED_SHARE * clear.groupby(days).transform("sum")) & (seen > 0)
    return intervals.assign(
        solar_hour=hour.astype(int),
        is_measured=is_measured,
        poa=intervals["poa"].where(is_measured, clear),
        light=intervals["light"].where(is_measured, clear / 1000),
    )


def sky_hours(intervals: pd.DataFrame, mount: Mount | None) -> pd.DataFrame:
    """A row for each day and solar hour with light: the columns of `SkyHours`, and more.

    `intervals` comes from `with_light`, and also has `zenith`, `azimuth`, `temp_module`,
    `is_poa_modelled`, `poa_from_ghi` and the `SUN_COLUMNS`. `sensor_ratio` is the tilted sensors'
    reading over what GHI gives for their plane.
    """
    lit = intervals[intervals["light"].notna()]
    zenith, azimuth = lit["zenith"].to_numpy(), lit["azimuth"].to_numpy()
    tilt, heading = surface(mount or Mount("fixed"), zenith, azimuth)
    reach: Floats = np.sin(np.radians(zenith))
    is_paired = lit["is_measured"] & ~lit["is_poa_modelled"] & lit["poa_from_ghi"].notna()
    hours = lit.assign(
        light=lit["light"] * lit["interval_s"] / 3600,
        east=reach * np.sin(np.radians(azimuth)),
        north=reach * np.cos(np.radians(azimuth)),
        facing=pvlib.irradiance.aoi_projection(tilt, heading, zenith, azimuth),
        modelled_share=lit["is_poa_modelled"].astype(float),
        paired=lit["poa"].where(is_paired),
        poa_from_ghi=lit["poa_from_ghi"].where(is_paired),
    ).groupby(["day_id", "solar_hour"])
    names = ["poa", "clear_poa", "temp_module", "east", "north", "facing", "modelled_share"]
    found = hours[[*names, *SUN_COLUMNS, "paired", "poa_from_ghi"]].mean()
    return found.assign(
        light=hours["light"].sum(),
        is_measured=hours["is_measured"].all(),
        clearness=found["poa"] / found["clear_poa"].where(found["clear_poa"] > 0),
        sensor_ratio=found["paired"] / found["poa_from_ghi"].where(found["poa_from_ghi"] > 0),
    ).reset_index()
