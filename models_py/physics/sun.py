"""Where the sun is, and what a clear sky would deliver."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pvlib

# Above this zenith, cosine errors and the horizon dominate every reading.
DAYLIGHT_ZENITH_DEG = 87.0


@dataclass(frozen=True)
class Site:
    """A position on Earth, in degrees north and east and metres above the sea."""

    latitude: float
    longitude: float
    altitude_m: float = 0.0


def sun_table(site: Site, middle_utc: pd.DatetimeIndex, interval_s: float = 0.0) -> pd.DataFrame:
    """Sun position and Ineichen clear sky at the middle of each interval.

    Stamps without a zone are UTC. Columns: `zenith` (apparent) and `azimuth` (east of north) in
    degrees; `least_zenith`, the sun's highest point within the interval; and `dni_extra`,
    `clear_ghi`, `clear_dni` and `clear_dhi` in W/m2.
    """
    times = middle_utc.tz_localize("UTC") if middle_utc.tz is None else middle_utc
    location = pvlib.location.Location(site.latitude, site.longitude, altitude=site.altitude_m)
    position = location.get_solarposition(times)
    dni_extra = pvlib.irradiance.get_extra_radiation(times)
    clear = location.get_clearsky(times, solar_position=position, dni_extra=dni_extra)
    zenith, azimuth = position["apparent_zenith"].to_numpy(), position["azimuth"].to_numpy()
    # The sun climbs 15 degrees an hour times cos(latitude) sin(azimuth).
    climb_deg_per_s = np.cos(np.radians(site.latitude)) * np.abs(np.sin(np.radians(azimuth))) / 240
    return pd.DataFrame(
        {
            "zenith": zenith,
            "azimuth": azimuth,
            "least_zenith": np.maximum(zenith - climb_deg_per_s * interval_s / 2, 0),
            "dni_extra": dni_extra.to_numpy(),
            **{f"clear_{name}": clear[name].fillna(0).to_numpy() for name in ("ghi", "dni", "dhi")},
        },
        index=middle_utc,
    )
