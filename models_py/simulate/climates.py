"""The recorded weather years that pvlib ships."""

from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Literal

import numpy as np
import pandas as pd
import pvlib

from models_py.physics.sun import Site, sun_table

Climate = Literal["miami", "greensboro", "sand_point"]
HOURS_PER_YEAR = 8760

# In darker hours the ratio to the clear sky is mostly rounding, so neighbouring hours stand in.
_MIN_CLEAR_W_M2 = 20.0


@dataclass(frozen=True)
class Station:
    """Where a weather year was recorded. Its file runs on standard time, `utc_offset_h`."""

    file: str
    site: Site
    timezone: str
    utc_offset_h: int


CLIMATES: dict[Climate, Station] = {
    "miami": Station("12839.tm2", Site(25.8, -80.267, 2), "America/New_York", -5),
    "greensboro": Station("723170TYA.CSV", Site(36.1, -79.95, 273), "America/New_York", -5),
    "sand_point": Station("703165TY.csv", Site(55.317, -160.517, 7), "America/Anchorage", -9),
}


@cache
def recorded_year(climate: Climate) -> pd.DataFrame:
    """One row per hour of a common year, from midnight of 1 January in standard time.

    `beam_index` is the beam's share of the clear-sky beam, `diffuse_index` the diffuse light's
    share of clear-sky GHI, and `cover` the share of the sky behind opaque cloud.
    """
    station = CLIMATES[climate]
    year = _read(station.file)
    quarters = pd.date_range("2001-01-01 00:07:30", periods=4 * HOURS_PER_YEAR, freq="15min")
    sun = sun_table(station.site, quarters - pd.Timedelta(hours=station.utc_offset_h))
    clear_ghi, clear_dhi = (
        sun[name].to_numpy().reshape(-1, 4).mean(axis=1) for name in ("clear_ghi", "clear_dhi")
    )
    for name, part, clear, most in (
        ("beam_index", year["ghi"] - year["dhi"], clear_ghi - clear_dhi, 1.3),
        ("diffuse_index", year["dhi"], clear_ghi, 1.5),
    ):
        index = part / np.where(clear > _MIN_CLEAR_W_M2, clear, np.nan)
        year[name] = index.clip(0, most).interpolate(limit_direction="both")
    return year


def _read(file: str) -> pd.DataFrame:
    names = ["ghi", "dhi", "temp_air", "wind_speed", "cover"]
    with resources.as_file(resources.files("pvlib") / "data" / file) as path:
        if file.endswith(".tm2"):
            table, _ = pvlib.iotools.read_tmy2(str(path))
            values = table[["GHI", "DHI", "DryBulb", "Wspd", "OpqCld"]] / [1, 1, 10, 10, 10]
        else:
            table, _ = pvlib.iotools.read_tmy3(str(path), map_variables=True)
            values = table[[*names[:4], "OpqCld (tenths)"]] / [1, 1, 1, 1, 10]
    return pd.DataFrame(values.to_numpy(dtype=float), columns=names)
