"""Hourly plants under the typical year of Greensboro that comes with pvlib."""

from pathlib import Path

import pandas as pd
import pvlib

from tests.workspaces import add_plant

SITE = {"latitude": 36.1, "longitude": -79.95, "timezone": "Etc/GMT+5", "altitude_m": 273}


def greensboro(*planes):
    """Hourly irradiance on each tilt and azimuth, from July to December of pvlib's typical year."""
    path = Path(pvlib.__file__).parent / "data/723170TYA.CSV"
    sky = pvlib.iotools.read_tmy3(path, coerce_year=2021)[0]["2021-07-01":"2021-12-30"]
    sun = pvlib.solarposition.get_solarposition(sky.index - pd.Timedelta("30min"), 36.1, -79.95)
    given = (*sun[["apparent_zenith", "azimuth"]].to_numpy().T, sky["dni"], sky["ghi"], sky["dhi"])
    return [pvlib.irradiance.get_total_irradiance(*one, *given)["poa_global"] for one in planes]


def add_in_greensboro(workspace, plant_id, columns, tilt_deg, **settings):
    frame, mount = pd.DataFrame(columns).tz_localize(None), {"type": "fixed", "tilt_deg": tilt_deg}
    return add_plant(
        workspace, plant_id, frame, "1h", "Etc/GMT+5", "end", mount=mount, **SITE | settings
    )
