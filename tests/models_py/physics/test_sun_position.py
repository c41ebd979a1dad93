"""The sun's position from an interpolated orbit, against pvlib's at every stamp."""

import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.physics.sun import Site, sun_table


@pytest.mark.parametrize(
    "site", [Site(56, 9.6), Site(-23.5, -170, 2400), Site(0, 179), Site(78, 15)]
)
def test_the_position_is_within_the_algorithms_own_error(site):
    times = pd.date_range("2019-12-30", "2021-01-02", freq="137min", tz="Asia/Kolkata")
    found = sun_table(site, times)
    full = pvlib.solarposition.get_solarposition(
        times, site.latitude, site.longitude, site.altitude_m
    )
    assert np.abs(found["zenith"] - full["apparent_zenith"]).max() < 3e-5
    turn = (found["azimuth"] - full["azimuth"] + 180) % 360 - 180
    assert np.abs(turn * np.sin(np.radians(found["zenith"]))).max() < 3e-5
