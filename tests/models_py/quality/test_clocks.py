"""Known errors put into the stamps of a year of measured sky, which pvlib carries."""

from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.physics.sun import Site
from models_py.quality.clock_shifts import applied_shifts, clock_shifts, leftover_shifts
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


def drifted(shifts, interval_min=15):
    """A clear sky under random cloud, as a logger records it whose stamps lack these minutes."""
    middles = pd.date_range("2021-01-01 05:02:30", periods=288 * len(shifts), freq="5min", tz="UTC")
    true_times = middles + pd.to_timedelta(np.repeat(shifts, 288), "min")
    zenith = pvlib.solarposition.ephemeris(true_times, 36.1, -79.95)["apparent_zenith"]
    cloud = np.random.default_rng(0).uniform(0.5, 1, 24 * len(shifts)).repeat(12)
    ghi = pvlib.clearsky.haurwitz(zenith)["ghi"].to_numpy() * cloud
    return ghi.reshape(-1, interval_min // 5).mean(axis=1)


@pytest.mark.parametrize(
    ("shifts", "interval_min"),
    [
        (np.maximum(DAY - 200, 0), 15),
        (-5 / 7 * (DAY % 46), 15),
        (-5 / 7 * (DAY % 46), 30),
        (3 / 7 * ((DAY + 20) % 40), 15),
        (8 / 7 * (DAY % 60), 60),
    ],
    ids=["begins_late", "gains", "gains_half_hourly", "loses_little", "loses_hourly"],
)
def test_a_drift_is_followed(shifts, interval_min):
    assert np.abs(found(drifted(shifts, interval_min)) - shifts).mean() < 3


@pytest.mark.parametrize("interval_min", [15, 30, 60])
def test_sunrise_that_passes_through_the_intervals_is_no_drift(interval_min):
    assert not found(drifted(0 * DAY, interval_min)).any()


def test_weeks_of_late_dawns_do_not_bend_a_drift():
    shifts = -5 / 7 * (DAY % 92)
    ghi = drifted(shifts).reshape(365, 96)
    for day in ghi[120:140]:
        day[: (day > 0).argmax() + 3] = 0
    assert np.abs(found(ghi.ravel()) - shifts)[120:140].max() < 4


@pytest.mark.parametrize(("rate", "tree"), [(12, 0), (0, 0), (0, 24)])
def test_a_slow_drift_is_told_from_the_seasons_and_from_a_growing_tree(rate, tree):
    dates = pd.date_range("2019-01-01", "2022-12-31")
    years = np.arange(len(dates)) / 365
    noise = np.random.default_rng(0).normal(0, 7, (2, len(dates)))
    # The horizon hides 50 minutes at either end, so no light is ever logged in the dark.
    centre = rate * years + 3 * np.sin(2 * np.pi * years)
    edges = {"dawn": centre - 50 + noise[0], "dusk": centre + 50 + tree * years + noise[1]}
    shifts = clock_shifts(pd.DataFrame(edges, dates).assign(peak=1.0), dates, 900, "Etc/GMT+5")
    assert shifts == pytest.approx(rate * years, abs=4 if rate else 0)


def test_a_step_in_a_long_record_is_no_slow_drift():
    dates = pd.date_range("2019-01-01", "2021-12-31")
    step = 60.0 * (dates >= "2020-06-01")
    noise = np.random.default_rng(0).normal(0, 15, (2, len(dates)))
    edges = pd.DataFrame({"dawn": step - 15 + noise[0], "dusk": step + 15 + noise[1]}, dates)
    assert (clock_shifts(edges.assign(peak=1.0), dates, 1800, "Etc/GMT+5") != step).sum() <= 2


@pytest.mark.parametrize("shift_s", [0, 9 * 3600])
def test_a_days_edges_rest_only_on_the_hours_around_it(shift_s):
    start_s, site = 1609477200.0 + 3600 * np.arange(8760) + shift_s, Site(36.1, -79.95)
    whole = daylight_edges(start_s, GHI, 3600, site)
    assert len(whole) > 350
    for noon_s in whole.index[::40]:
        is_near = np.abs(start_s - noon_s) <= 86400
        alone = daylight_edges(start_s[is_near], GHI[is_near], 3600, site)
        assert alone.loc[noon_s].tolist() == pytest.approx(whole.loc[noon_s].tolist())


def test_what_whole_intervals_leave_of_a_drift_is_kept():
    minutes = np.array([np.nan, 4, 9, -22])
    assert applied_shifts(minutes, 900).tolist() == [0, 0, 900, -900]
    assert leftover_shifts(minutes, 900).tolist() == [0, 240, -360, -420]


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
