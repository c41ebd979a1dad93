"""Known errors put into the stamps of a year of measured sky, which pvlib carries."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.physics.sun import Site
from models_py.quality.clock_shifts import clock_shifts
from models_py.quality.daylight_edges import daylight_edges

SKY = pvlib.iotools.read_tmy3(Path(pvlib.__file__).parent / "data/723170TYA.CSV", coerce_year=2021)[
    0
]
DATES = pd.date_range("2021-01-01", "2021-12-31")
DAY = np.arange(365)
HOUR = np.arange(8760) % 24 + 0.5
GHI = SKY["ghi"].to_numpy(float)


def found(values, shifts=0 * DAY):
    """The shifts of a year's values whose stamps lack these minutes."""
    interval_s = 365 * 86400 // len(values)
    start_s = 1609477200.0 + interval_s * np.arange(len(values))
    start_s -= 60 * np.repeat(shifts, 86400 // interval_s)
    edges = daylight_edges(start_s, values, interval_s, Site(36.1, -79.95))
    edges.index = pd.to_datetime(edges.index - 18000, unit="s").normalize()
    return clock_shifts(edges, DATES, interval_s, "Etc/GMT+5")


@pytest.mark.parametrize(
    "shifts",
    [
        np.full(365, 300),
        np.where((DATES >= "2021-03-14") & (DATES < "2021-11-07"), -60, 0),
        np.where((DAY >= 100) & (DAY < 130), 120, 0),
    ],
    ids=["zone", "daylight_saving", "step"],
)
def test_a_shift_is_found_on_all_days_but_two(shifts):
    assert (found(GHI, shifts) != shifts).sum() <= 2


def test_a_drift_is_followed():
    shifts = np.maximum(DAY - 200, 0)
    middles = pd.date_range("2021-01-01 05:07:30", periods=4 * 8760, freq="15min", tz="UTC")
    true_times = middles + pd.to_timedelta(np.repeat(shifts, 96), "min")
    clear = pvlib.location.Location(36.1, -79.95, altitude=0).get_clearsky(true_times)["ghi"]
    cloud = np.random.default_rng(0).uniform(0.5, 1, 8760).repeat(4)
    assert np.abs(found(clear.to_numpy() * cloud) - shifts).mean() < 3


@pytest.mark.parametrize(
    "values",
    [
        GHI,
        np.where(HOUR < 11, SKY["dhi"], GHI),
        np.where((HOUR > 12) & np.repeat(DAY > 150, 24), 0.3 * GHI, GHI),
        np.where(HOUR < 9, 0, GHI),
        np.where(HOUR < 10, 0, GHI) + 60 * ((HOUR > 16) & (17 + np.repeat(DAY % 7, 24) > HOUR)),
    ],
    ids=["sound", "morning_shade", "stuck_east", "late_start", "battery"],
)
def test_what_only_bends_the_day_is_no_clock_error(values):
    assert not np.nan_to_num(found(np.asarray(values, float))).any()
