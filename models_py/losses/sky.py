"""The light that the devices are measured against, and its hourly summary."""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats, divide, only
from models_py.losses.record import HOURS
from models_py.physics.mounts import Mount, surface
from models_py.quality.time_grid import DAY_S, days_of_year
from models_py.windows import label_means, label_sums

# With less of its light measured, a day is judged as if the plant had no sensor.
MIN_MEASURED_SHARE = 0.5
# What an hour keeps, so that the light on any other plane can be modelled.
SUN_COLUMNS = ("zenith", "dni_extra", "ghi", "dhi")


def with_light(intervals: pd.DataFrame, longitude: float) -> pd.DataFrame:
    """The intervals with `solar_hour` and `is_measured`, and the clear sky on unmeasured days.

    `intervals` has `day_id`, `start_s`, `interval_s`, `poa`, `light` and `clear_poa`.
    """
    start_s, interval_s, poa, light, clear = (
        intervals[name].to_numpy(float)
        for name in ("start_s", "interval_s", "poa", "light", "clear_poa")
    )
    middle_s = start_s + interval_s / 2
    day_of_year = days_of_year(middle_s // DAY_S)
    lead_min = np.round(pvlib.solarposition.equation_of_time_spencer71(day_of_year), 3)
    hour = (middle_s / 3600 + longitude / 15 + lead_min / 60) % HOURS
    day = np.unique(intervals["day_id"], return_inverse=True)[1]
    seen = label_sums(only(clear, ~np.isnan(light)), day)
    is_measured = ((seen >= MIN_MEASURED_SHARE * label_sums(clear, day)) & (seen > 0))[day]
    return intervals.assign(
        solar_hour=hour.astype(int),
        is_measured=is_measured,
        poa=np.where(is_measured, poa, clear),
        light=np.where(is_measured, light, clear / 1000),
    )


def sky_hours(intervals: pd.DataFrame, mount: Mount | None) -> pd.DataFrame:
    """A row for each day and solar hour with light: the columns of `SkyHours`, and more.

    `intervals` comes from `with_light`, and also has `zenith`, `azimuth`, `temp_module`,
    `is_poa_modelled`, `poa_from_ghi` and the `SUN_COLUMNS`. `sensor_ratio` is the tilted sensors'
    reading over what GHI gives for their plane.
    """
    is_lit = intervals["light"].notna().to_numpy()
    lit = {name: values.to_numpy()[is_lit] for name, values in intervals.items()}
    zenith, azimuth = lit["zenith"], lit["azimuth"]
    tilt, heading = surface(mount or Mount("fixed"), zenith, azimuth)
    reach: Floats = np.sin(np.radians(zenith))
    is_paired = lit["is_measured"] & ~lit["is_poa_modelled"] & ~np.isnan(lit["poa_from_ghi"])
    cells = lit["day_id"].astype(np.int64) * HOURS + lit["solar_hour"]
    cells, firsts, hour = np.unique(cells, return_index=True, return_inverse=True)
    by_interval = {
        **{name: lit[name] for name in ("poa", "clear_poa", "temp_module", *SUN_COLUMNS)},
        "east": reach * np.sin(np.radians(azimuth)),
        "north": reach * np.cos(np.radians(azimuth)),
        "facing": pvlib.irradiance.aoi_projection(tilt, heading, zenith, azimuth),
        "modelled_share": lit["is_poa_modelled"],
        "paired": only(lit["poa"], is_paired),
        "poa_from_ghi": only(lit["poa_from_ghi"], is_paired),
    }
    means = {name: label_means(values.astype(float), hour) for name, values in by_interval.items()}
    return pd.DataFrame(
        {
            "day_id": cells // HOURS,
            "solar_hour": cells % HOURS,
            **means,
            "light": label_sums(lit["light"] * lit["interval_s"] / 3600, hour),
            "is_measured": lit["is_measured"][firsts],
            "clearness": divide(means["poa"], means["clear_poa"]),
            "sensor_ratio": divide(means["paired"], means["poa_from_ghi"]),
        }
    )
