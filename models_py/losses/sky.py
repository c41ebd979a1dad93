"""The irradiance that the devices are measured against, and its hourly summary."""

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats, divide, only
from models_py.losses.record import FULL_SUN_W_M2, HOURS
from models_py.physics.mounts import Mount, surface
from models_py.quality.time_grid import DAY_S, days_of_year
from models_py.windows import label_means, label_sums

HOUR_S = DAY_S // HOURS
# What an hour keeps, so that the irradiance on any other plane can be modelled.
SUN_COLUMNS = ("zenith", "dni_extra", "ghi", "dhi")


def with_poa(intervals: pd.DataFrame) -> pd.DataFrame:
    """The intervals with `solar_hour` and `is_measured`, and the clear sky on unmeasured days.

    `intervals` has `day_id`, `start_s`, `interval_s`, `longitude`, `clear_poa` and `poa_w_m2`, and
    `poa`, in kW/m2 and corrected for temperature. A day is measured if half of its clear sky is.
    """
    start_s, interval_s, longitude, poa_w_m2, poa, clear = (
        intervals[name].to_numpy(float)
        for name in ("start_s", "interval_s", "longitude", "poa_w_m2", "poa", "clear_poa")
    )
    middle_s = start_s + interval_s / 2
    lead_min = pvlib.solarposition.equation_of_time_spencer71(days_of_year(middle_s // DAY_S))
    hour = (middle_s + np.round(DAY_S * longitude / 360 + 60 * lead_min)) % DAY_S // HOUR_S
    day = np.unique(intervals["day_id"], return_inverse=True)[1]
    seen = label_sums(only(clear, ~np.isnan(poa)), day)
    is_measured = ((2 * seen >= label_sums(clear, day)) & (seen > 0))[day]
    return intervals.assign(
        solar_hour=hour.astype(int),
        is_measured=is_measured,
        poa_w_m2=np.where(is_measured, poa_w_m2, clear),
        poa=np.where(is_measured, poa, clear / FULL_SUN_W_M2),
    )


def facing(mount: Mount | None, zenith: Floats, azimuth: Floats) -> Floats:
    """The cosine of the angle of incidence, on either side of a bifacial module."""
    tilt, heading = surface(mount or Mount("fixed"), zenith, azimuth)
    cosine = pvlib.irradiance.aoi_projection(tilt, heading, zenith, azimuth)
    return np.asarray(np.abs(cosine) if mount and mount.bifaciality else cosine)


def sky_hours(intervals: pd.DataFrame) -> pd.DataFrame:
    """A row for each day and sunlit solar hour: the columns of `SkyHours`, and more.

    `intervals` comes from `with_poa`, and also has `facing`, `azimuth`, `temp_module`,
    `is_poa_modelled`, `poa_from_ghi` and the `SUN_COLUMNS`. `sensor_ratio` is the tilted sensors'
    reading over what GHI gives for their plane.
    """
    is_lit = intervals["poa"].notna().to_numpy()
    lit = {name: values.to_numpy()[is_lit] for name, values in intervals.items()}
    reach, azimuth = np.sin(np.radians(lit["zenith"])), lit["azimuth"]
    is_paired = lit["is_measured"] & ~lit["is_poa_modelled"] & ~np.isnan(lit["poa_from_ghi"])
    cells = lit["day_id"].astype(np.int64) * HOURS + lit["solar_hour"]
    cells, firsts, hour = np.unique(cells, return_index=True, return_inverse=True)
    by_interval = {
        **{name: lit[name] for name in ("poa_w_m2", "clear_poa", "temp_module", *SUN_COLUMNS)},
        "east": reach * np.sin(np.radians(azimuth)),
        "north": reach * np.cos(np.radians(azimuth)),
        "facing": lit["facing"],
        "modelled_share": lit["is_poa_modelled"],
        "paired": only(lit["poa_w_m2"] - lit["rear_gain"], is_paired),
        "poa_from_ghi": only(lit["poa_from_ghi"], is_paired),
    }
    means = {name: label_means(values.astype(float), hour) for name, values in by_interval.items()}
    return pd.DataFrame(
        {
            "day_id": cells // HOURS,
            "solar_hour": cells % HOURS,
            **means,
            "poa": label_sums(lit["poa"] * lit["interval_s"] / HOUR_S, hour),
            "is_measured": lit["is_measured"][firsts],
            "is_ground_known": lit["is_ground_known"][firsts],
            "clearness": divide(means["poa_w_m2"], means["clear_poa"]),
            "sensor_ratio": divide(means["paired"], means["poa_from_ghi"]),
        }
    )
