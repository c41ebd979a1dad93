import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from models_py.soiling import Prices, SoilingOptions, Wash
from models_py.soiling.fit import SoilingFit
from models_py.soiling.linear import advise_linear, fit_linear, interval_costs

DATES = pd.date_range("2024-01-01", periods=200)
OPTIONS = SoilingOptions()
WASHES = [Wash(day, day) for day in (dt.date(2023, 12, 22), dt.date(2024, 3, 31))]


def test_the_published_goiania_table_gives_65_days():
    table = pd.read_csv(Path(__file__).with_name("cleaning_goiania.csv"))
    costs = interval_costs(
        table["interval_days"], table["energy_lost_kwh"], 256, Prices(0.5537, 9000)
    )
    np.testing.assert_allclose(costs["total_cost"], table["total_cost_brl"], atol=5)
    assert table["interval_days"][costs["total_cost"].idxmin()] == 65
    # Without the floor, the table's best is 76.
    smooth = 256 / table["interval_days"] * 9000 + table["energy_lost_kwh"] * 0.5537
    assert table["interval_days"][smooth.idxmin()] == 76


def test_the_line_ignores_outliers_and_saturated_days():
    since = np.r_[np.arange(10, 100), np.arange(110)]
    pr_pct = 80 - 0.1 * np.minimum(since, 60)
    pr_pct[5] = 20
    days = pd.DataFrame({"local_date": DATES, "pr_pct": pr_pct, "theoretical_kwh": 1000.0})
    fit = fit_linear(days, WASHES, OPTIONS)
    assert (fit.status, fit.rate_pct_per_day) == ("fitted", pytest.approx(100 * 0.1 / 80))
    assert fit.days["clean_energy_kwh"].to_numpy() == pytest.approx(800)
    policies = advise_linear(fit, Prices(1, 100), options=OPTIONS).policies.set_index("policy")
    assert policies["interval_days"]["at_5_pct_loss"] in (40, 41)
    assert policies["total_cost"]["actual"] == pytest.approx((100 + since.sum()) * 365 / 200)


def test_costs_by_hand():
    # Days 0 1 2 0 1 2 0 of dirt, at one point a day of 1000 kWh, with two washes.
    days = pd.DataFrame({"local_date": DATES[:7], "clean_energy_kwh": 1000.0, "dirt_days": 0.0})
    fit = SoilingFit("fitted", 7, rate_pct_per_day=1.0, days=days)
    costs = advise_linear(fit, Prices(0.5, 100), options=OPTIONS).costs.set_index("interval_days")
    week = costs.loc[3] * 7 / 365
    assert (week["energy_lost_kwh"], week["total_cost"]) == pytest.approx((60, 230))


def test_without_a_wash_there_is_no_line():
    days = pd.DataFrame({"local_date": DATES, "pr_pct": 80.0, "theoretical_kwh": 1000.0})
    late = dt.date(2030, 1, 1)
    for washes in ([], [Wash(late, late)]):
        assert fit_linear(days, washes, OPTIONS).status == "no_washes"
