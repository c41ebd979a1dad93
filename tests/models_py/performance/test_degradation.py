import numpy as np
import pandas as pd
import pytest

from models_py.performance import year_on_year
from models_py.performance.sensor_drift import sensor_drift

DATES = pd.date_range("2020-01-01", periods=1461)
YEARS = np.arange(len(DATES)) / 365.25


def ratio(rate_pct, seed=0):
    season = 1 + 0.05 * np.sin(2 * np.pi * YEARS)
    noise = np.random.default_rng(seed).normal(1, 0.01, len(DATES))
    return pd.Series(0.8 * (1 + rate_pct / 100 * YEARS) * season * noise, DATES)


def test_the_season_and_a_bad_month_leave_the_rate_alone():
    days = ratio(-0.7)
    days["2023-06"] *= 0.5
    days["2021-02":"2021-04"] = np.nan
    trend = year_on_year(days)
    assert trend.rate_pct_per_year == pytest.approx(-0.7, abs=0.05)


def test_the_interval_holds_the_true_rate_nineteen_times_in_twenty():
    trends = [year_on_year(ratio(-0.5, seed)) for seed in range(40)]
    assert sum(one.low_pct_per_year < -0.5 < one.high_pct_per_year for one in trends) >= 35
    assert max(one.high_pct_per_year - one.low_pct_per_year for one in trends) < 0.3


@pytest.mark.parametrize("days", [ratio(-1)[:600], ratio(-1)[:0], ratio(-1) * np.nan])
def test_a_short_or_empty_record_has_no_rate(days):
    assert year_on_year(days) is None


def test_a_sensor_fades_against_another_or_against_the_clear_sky():
    nothing = ratio(0)[:0]
    assert sensor_drift(ratio(-0.4), nothing).rate_pct_per_year == pytest.approx(-0.4, abs=0.05)
    assert sensor_drift(nothing, ratio(-1.5)).compared_with == "the clear sky"
    assert sensor_drift(nothing, ratio(-0.4)) is None
    assert sensor_drift(ratio(0.8), nothing) is None
