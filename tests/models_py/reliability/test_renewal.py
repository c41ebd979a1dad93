import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models_py.reliability import ReliabilityOptions, fit_weibull, reliability_tables
from models_py.reliability.device_fits import interval
from models_py.reliability.distributions import Weibull
from models_py.reliability.renewal import (
    Present,
    expected_failures,
    failure_chance,
    point_availability,
)
from tests.models_py.reliability.records import VARIED, cycles, record


def forecast(days, **options):
    table = reliability_tables(days, options=ReliabilityOptions(**options)).forecast
    return table.query("method == 'mle'").set_index("device_id")


def test_exponential_distributions_give_the_textbook_answers():
    up, down, days = Weibull(1, 20), Weibull(1, 5), np.array([1.0, 5, 30, 365])
    assert point_availability(up, down, days) == pytest.approx(
        0.8 + 0.2 * np.exp(-days / 4), abs=2e-3
    )
    three = [Present("operating", 9), Present("repair", 2), Present()]
    assert failure_chance(up, devices=three, days=10) == pytest.approx(1 - np.exp(-1.5), abs=1e-3)
    assert expected_failures(up, devices=three) == pytest.approx(3 * 365 / 20, rel=1e-3)
    assert expected_failures(up, down, devices=[Present()]) == pytest.approx(365 / 25, rel=1e-3)


@pytest.mark.parametrize("shape", [0.5, 2.5])
def test_weibull_distributions_agree_with_drawn_histories(shape):
    random, size = np.random.default_rng(1), (20_000, 60)
    ups, downs = 30 * random.weibull(shape, size), 6 * random.weibull(0.8, size)
    repaired = (ups + downs).cumsum(axis=1)
    failed, distributions, days = (
        repaired - downs,
        (Weibull(shape, 30), Weibull(0.8, 6)),
        [2, 30, 200],
    )
    drawn = [1 - ((failed <= day) & (day < repaired)).any(axis=1).mean() for day in days]
    assert point_availability(*distributions, np.array(days)) == pytest.approx(drawn, abs=0.01)
    for state, age, ahead in (
        ("operating", 10, (failed - 10)[ups[:, 0] > 10]),
        ("repair", 3, (failed[:, 1:] - failed[:, :1] - 3)[downs[:, 0] > 3]),
    ):
        now = [Present(state, age)]
        chance, count = np.mean(ahead[:, 0] <= 30), (ahead <= 365).sum(axis=1).mean()
        assert failure_chance(*distributions, devices=now, days=30) == pytest.approx(
            chance, abs=0.015
        )
        assert expected_failures(*distributions, devices=now) == pytest.approx(count, rel=0.015)


def test_derived_intervals_agree_with_the_analytic_one_of_the_mean():
    fit = fit_weibull(20 * np.random.default_rng(1).weibull(0.7, 30))
    found = interval(lambda distribution: distribution.mean_days, [fit], 95, is_chance=False)
    assert found == pytest.approx((fit.mean_low_days, fit.mean_high_days), rel=1e-3)


def test_the_share_of_repair_chooses_the_process():
    row = forecast(record(VARIED)).loc["a"]
    assert row["repair_share_pct"] == pytest.approx(100 * 27 / 164)
    assert row["renewal_process"] == "alternating"
    assert (
        forecast(record(VARIED), negligible_repair_pct=20).loc["a", "renewal_process"] == "ordinary"
    )
    # Repairs of one day each have no distribution, and the ordinary process needs none.
    quick = forecast(record(cycles([50, 90, 120, 70, 200, 60, 110], [1] * 7) + "w")).loc["a"]
    assert (quick["renewal_process"], quick["status"]) == ("ordinary", "fitted")
    assert quick["failures_next_year"] == pytest.approx(365 / 108, abs=0.5)


def test_the_forecast_starts_from_the_open_spell_and_pools_all_signals():
    table = forecast(pd.concat([record(VARIED), record(VARIED, "b")]))
    one, pool = table.loc["a"], table.loc["pooled"]
    spells = stats.CensoredData(uncensored=[3, 25, 8, 40, 14, 30], right=[10, 7])
    distribution = stats.weibull_min(*stats.weibull_min.fit(spells, floc=0))
    spared = distribution.sf(37) / distribution.sf(7)
    assert (one["current_state"], one["current_spell_days"]) == ("operating", 7)
    assert one["failure_chance_30d_pct"] == pytest.approx(100 * (1 - spared), abs=0.05)
    assert pool["failure_chance_30d_pct"] == pytest.approx(100 * (1 - spared**2), abs=0.05)
    assert pool["failures_next_year"] == pytest.approx(2 * one["failures_next_year"])


def test_an_old_verdict_is_not_taken_for_the_present():
    row = forecast(record(VARIED + "?" * 30)).loc["a"]
    assert "current_state" not in row
    # The mean cycle is 20 days of operation, a little more with censoring, and 27 / 7 of repair.
    assert row["failures_next_year"] == pytest.approx(365 / 25, rel=0.05)
