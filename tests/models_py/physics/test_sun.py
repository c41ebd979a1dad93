import numpy as np
import pandas as pd
import pytest

from models_py.physics.sun import Site, sun_table

GOLDEN = Site(39.742476, -105.1786, 1830.14)


@pytest.mark.parametrize("stamp", ["2003-10-17 19:30:30", "2003-10-17 12:30:30-07:00"])
def test_the_worked_example_of_nrels_solar_position_algorithm(stamp):
    sun = sun_table(GOLDEN, pd.DatetimeIndex([stamp])).iloc[0]
    assert (sun["zenith"], sun["azimuth"]) == pytest.approx((50.11162, 194.34024), abs=0.001)


def test_the_clear_sky_adds_up_and_is_dark_at_night():
    sun = sun_table(GOLDEN, pd.date_range("2023-06-21", periods=24, freq="h"))
    beam = sun["clear_dni"] * np.cos(np.radians(sun["zenith"]))
    np.testing.assert_allclose(sun["clear_ghi"], beam + sun["clear_dhi"], atol=1e-6)
    assert (sun.loc[sun["zenith"] > 90, "clear_ghi"] == 0).all()


@pytest.mark.parametrize("hour", [14, 16, 22])
def test_least_zenith_is_the_suns_highest_point_in_the_interval(hour):
    minutes = pd.date_range(f"2023-03-21 {hour}:00", periods=61, freq="min")
    least = sun_table(GOLDEN, minutes[[30]], 3600)["least_zenith"].item()
    assert least == pytest.approx(sun_table(GOLDEN, minutes)["zenith"].min(), abs=0.3)


def test_the_zone_in_which_a_time_is_given_changes_nothing():
    times = pd.date_range("2023-04-01 08:00", periods=6, freq="h", tz="Australia/Sydney")
    sydney = Site(-33.9, 151.2, 0)
    np.testing.assert_array_equal(
        sun_table(sydney, times), sun_table(sydney, times.tz_convert(None))
    )


def test_no_stamps_give_no_rows():
    assert sun_table(GOLDEN, pd.DatetimeIndex([])).empty
