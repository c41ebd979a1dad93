"""Where the sun is, and what a clear sky would deliver."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import pvlib
from pvlib import spa

from models_py.arrays import Floats, known

# Above this zenith, cosine errors and the horizon dominate every reading.
DAYLIGHT_ZENITH_DEG = 87.0
# Over this time the sun's path among the stars is straight to a hundred-thousandth of a degree.
_ORBIT_STEP_S = 3 * 3600
# pvlib's defaults: terrestrial time's lead, the air's temperature, and refraction at the horizon.
_DELTA_T_S, _AIR_DEG_C, _REFRACTION_DEG = 67.0, 12.0, 0.5667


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
    `clear_ghi`, `clear_dni` and `clear_dhi` in W/m2. `middle_utc` has the middles, and `interval_s`
    is an interval's length in seconds.
    """
    times = middle_utc.tz_localize("UTC") if middle_utc.tz is None else middle_utc.tz_convert("UTC")
    zenith, azimuth = _position(site, times)
    dni_extra = pvlib.irradiance.get_extra_radiation(times.day_of_year.to_numpy())
    turbidity = pvlib.clearsky.lookup_linke_turbidity(times, site.latitude, site.longitude)
    airmass = pvlib.atmosphere.get_absolute_airmass(
        pvlib.atmosphere.get_relative_airmass(zenith), pvlib.atmosphere.alt2pres(site.altitude_m)
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        clear = pvlib.clearsky.ineichen(
            zenith, airmass, turbidity.to_numpy(), site.altitude_m, dni_extra
        )
    # The sun climbs 15 degrees an hour times cos(latitude) sin(azimuth).
    climb_deg_per_s = np.cos(np.radians(site.latitude)) * np.abs(np.sin(np.radians(azimuth))) / 240
    return pd.DataFrame(
        {
            "zenith": zenith,
            "azimuth": azimuth,
            "least_zenith": np.maximum(zenith - climb_deg_per_s * interval_s / 2, 0),
            "dni_extra": dni_extra,
            **{f"clear_{name}": known(clear[name], 0) for name in ("ghi", "dni", "dhi")},
        },
        index=middle_utc,
    )


def _position(site: Site, times: pd.DatetimeIndex) -> tuple[Floats, Floats]:
    """The apparent zenith and the azimuth.

    By Reda and Andreas, "Solar Position Algorithm for Solar Radiation Applications" (2004).
    The orbit takes nearly all of its time, and is therefore worked out at fixed steps only.
    """
    seconds = (times - pd.Timestamp(0, tz="UTC")).total_seconds().to_numpy()
    step, progress = np.divmod(seconds / _ORBIT_STEP_S, 1)
    steps = np.union1d(step, step + 1)
    sidereal, ascension, declinations, distances = _orbit(steps.tobytes())
    at = np.searchsorted(steps, step)

    def between(values: Floats) -> Floats:
        return values[at] + progress * ((values[at + 1] - values[at] + 180) % 360 - 180)

    hour_angle, declination = between(sidereal - ascension) + site.longitude, between(declinations)
    parallax, u = spa.equatorial_horizontal_parallax(between(distances)), spa.uterm(site.latitude)
    x, y = (term(u, site.latitude, site.altitude_m) for term in (spa.xterm, spa.yterm))
    turn = spa.parallax_sun_right_ascension(x, parallax, hour_angle, declination)
    seen = spa.topocentric_sun_declination(declination, x, y, parallax, turn, hour_angle)
    elevation = spa.topocentric_elevation_angle_without_atmosphere(
        site.latitude, seen, hour_angle - turn
    )
    millibars = pvlib.atmosphere.alt2pres(site.altitude_m) / 100
    lift = spa.atmospheric_refraction_correction(millibars, _AIR_DEG_C, elevation, _REFRACTION_DEG)
    from_south = spa.topocentric_astronomers_azimuth(hour_angle - turn, seen, site.latitude)
    return 90 - elevation - lift, spa.topocentric_azimuth_angle(from_south)


@lru_cache(maxsize=4)
def _orbit(steps: bytes) -> list[Floats]:
    """Sidereal time, right ascension, declination and distance, which all plants share."""
    orbit = np.frombuffer(steps) * _ORBIT_STEP_S, 0, 0, 0, 0, 0, _DELTA_T_S, 0, 1
    return [
        *spa.solar_position_numpy(*orbit, sst=True),
        *spa.solar_position_numpy(*orbit, esd=True),
    ]
