"""Hourly means, seasons, fits and their tests, against SciPy, published fits and hand sums."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models_py.adequacy import DISTRIBUTION_NAMES, Distribution, fit_distribution
from models_py.adequacy.distribution_tables import chosen_distributions, irradiance_tables
from models_py.adequacy.goodness_of_fit import chi_square, pooling_p_value
from models_py.adequacy.hourly import hourly_means
from models_py.adequacy.seasons import Sample, season_of, seasonal_samples

PAIRS = {
    "gev": (Distribution("gev", -0.6, 700, 120), stats.genextreme(0.6, 700, 120)),
    "normal": (Distribution("normal", location=500, scale=80), stats.norm(500, 80)),
    "lognormal": (Distribution("lognormal", 0.6, scale=90), stats.lognorm(0.6, 0, 90)),
    "gamma": (Distribution("gamma", 2.5, scale=60), stats.gamma(2.5, 0, 60)),
    "weibull": (Distribution("weibull", 2.2, scale=400), stats.weibull_min(2.2, 0, 400)),
    "beta": (Distribution("beta", 3, scale=900, second_shape=1.6), stats.beta(3, 1.6, 0, 900)),
}
NOON = ("summer", 12)


def drawn(name, count=900, seed=0):
    return PAIRS[name][1].rvs(count, random_state=seed)


def tables(ghi, per_year=90):
    return irradiance_tables({NOON: Sample(ghi, 2011 + np.arange(len(ghi)) // per_year)})


def test_the_52_published_gev_means():
    fits = pd.read_csv(Path(__file__).with_name("gev_campina_grande.csv"))
    distributions = [
        Distribution("gev", *row)
        for row in fits[["shape_xi", "location_w_m2", "scale_w_m2"]].values
    ]
    assert len(distributions) == 52
    assert [distribution.moments()[0] for distribution in distributions] == pytest.approx(
        list(fits["mean_w_m2"]), rel=0.002
    )


@pytest.mark.parametrize("name", DISTRIBUTION_NAMES)
def test_a_distribution_is_scipys_and_its_fit_beats_the_truth_and_every_neighbour(name):
    distribution, truth = PAIRS[name]
    places = np.array([-5, 0, 1, 80, 450, 880, 2000, np.inf])
    assert distribution.cdf(places) == pytest.approx(truth.cdf(places), abs=1e-12)
    assert (*distribution.moments(), distribution.entropy()) == pytest.approx(
        (truth.mean(), truth.std(), truth.entropy())
    )
    for values in ([80.0, 450.0, 880.0], [80.0, 2000.0]):
        found = distribution.log_likelihood(np.array(values))
        assert found == pytest.approx(truth.logpdf(values).sum())
    ghi = drawn(name)
    ghi = ghi[ghi > 0]
    found = fit_distribution(name, ghi)
    best = found.log_likelihood(ghi)
    assert best >= truth.logpdf(ghi).sum()
    fixed = {} if name in ("gev", "normal") else {"floc": 0}
    start = {"scale": found.scale} | ({} if fixed else {"loc": found.location})
    polished = truth.dist.fit(ghi, *truth.args[:-2], **start, **fixed)
    assert best >= truth.dist.logpdf(ghi, *polished).sum() - 1e-4


@pytest.mark.parametrize("shape", [-0.9, -0.3, 0.0, 0.4])
def test_the_gev_shape_has_the_usual_sign(shape):
    ghi = stats.genextreme.rvs(-shape, 900, 60, size=3000, random_state=1)
    assert fit_distribution("gev", ghi).shape == pytest.approx(shape, abs=0.05)


def test_days_crowded_under_a_ceiling_keep_the_shape_above_minus_one():
    ghi = stats.genextreme.rvs(1.5, 900, 20, size=400, random_state=2)
    distribution = fit_distribution("gev", ghi)
    assert -1 < distribution.shape < -0.99
    assert np.isfinite(distribution.log_likelihood(ghi[ghi > 0]))


def test_chi_square_takes_the_parameters_off_and_rejects_a_true_distribution_one_time_in_twenty():
    ghi = drawn("gamma", 243)
    distribution = fit_distribution("gamma", ghi)
    found = chi_square(distribution, ghi)
    classes = found.degrees_of_freedom + 3
    edges = stats.gamma.ppf(
        np.linspace(0, 1, classes + 1), distribution.shape, scale=distribution.scale
    )
    expected = stats.chisquare(np.histogram(ghi, edges)[0], ddof=2)
    assert (found.statistic, found.p_value) == pytest.approx(tuple(expected))
    samples = drawn("gamma", (500, 200))
    share = np.mean(
        [chi_square(fit_distribution("gamma", one), one).p_value < 0.05 for one in samples]
    )
    assert 0.025 < share < 0.09


def test_pooling_is_kruskal_wallis_with_ties_and_without_short_years():
    ghi, years = drawn("gamma", 280).round(-1), np.arange(280) // 90
    expected = stats.kruskal(*ghi[:270].reshape(3, 90)).pvalue
    assert pooling_p_value(ghi, years, 30) == pytest.approx(expected)
    assert np.isnan(pooling_p_value(ghi[:100], years[:100], 30))


def test_the_true_distribution_ranks_first_and_wrong_ones_are_rejected():
    models = tables(drawn("gev")).models.set_index("distribution")
    assert list(models.index[models["is_best"]]) == ["gev"]
    assert not models.loc[
        "gev", ["is_rejected", "is_pooling_rejected", "is_holdout_rejected"]
    ].any()
    assert models.loc[["normal", "lognormal", "gamma"], "is_rejected"].all()


def test_a_dim_last_year_fails_both_year_tests_and_a_season_under_way_is_not_left_out():
    ghi = drawn("normal", 490)
    ghi[360:450] *= 0.7
    models = tables(ghi).models
    assert set(models["holdout_year"]) == {2015}
    assert models[["is_pooling_rejected", "is_holdout_rejected"]].all(axis=None)


def test_histograms_have_freedman_diaconis_bins():
    ghi = drawn("weibull")
    bins = tables(ghi).histograms.query("distribution == 'weibull'")
    counts, edges = np.histogram(ghi, "fd")
    assert list(bins["day_count"]) == list(counts)
    assert list(bins["bin_high_w_m2"]) == pytest.approx(edges[1:])
    truth = 100 * PAIRS["weibull"][1].cdf(edges[1:])
    assert list(bins["fitted_cumulative_pct"]) == pytest.approx(truth, abs=3)


@pytest.mark.parametrize(
    ("ghi", "status"),
    [
        (np.array([]), "too_few_samples"),
        (drawn("gamma", 49), "too_few_samples"),
        (np.r_[np.zeros(850), drawn("gamma", 60)], "dark"),
        (np.linspace(0.1, 4, 200), "dark"),
        (np.full(200, 300.0), "no_spread"),
    ],
)
def test_what_cannot_be_fitted_has_a_status(ghi, status):
    models, histograms = tables(ghi)
    assert list(models["status"]) == [status] * 6
    assert histograms.empty
    assert not models["is_best"].any()


def test_days_without_light_are_a_share_beside_the_distribution():
    ghi = np.r_[np.zeros(100), drawn("gamma", 300)]
    distribution = chosen_distributions(tables(ghi).models, {}, "gamma")[NOON]
    assert distribution.shape == pytest.approx(stats.gamma.fit(ghi[100:], floc=0)[0])
    assert distribution.chance_below(np.array([0, 1e-6, np.inf])) == pytest.approx([0, 0.25, 1])


def test_seasons_follow_the_hemisphere_and_new_year_splits_none():
    dates = pd.to_datetime(["2024-03-19", "2024-03-20", "2024-06-21", "2024-12-20", "2024-12-21"])
    assert list(season_of(dates, 40)) == ["winter", "spring", "summer", "autumn", "winter"]
    assert list(season_of(dates, -7)) == ["summer", "autumn", "winter", "spring", "summer"]
    days = pd.DataFrame({"local_date": ["2025-01-02", "2024-12-30"], "hour": 9, "ghi": [2, 1]})
    assert np.array(seasonal_samples(days, 40)["winter", 9]).tolist() == [[1, 2], [2025, 2025]]


def ramp(interval_s=600, phase_s=0):
    """A day whose clear sky rises by 100 W/m2 an hour from 06:00 to 18:00; GHI is half of it."""
    start = np.arange(phase_s, 86400, interval_s)
    hours = (start + interval_s / 2) / 3600
    clear = np.where((hours > 6) & (hours < 18), 100 * (hours - 6), 0)
    return pd.DataFrame(
        {"start_s": start, "ghi": clear / 2, "clear_ghi": clear, "is_night": clear == 0}
    )


def means(intervals, interval_s=600, zone="UTC"):
    return hourly_means(intervals, interval_s, zone).set_index("hour")["ghi"]


def test_a_partly_logged_hour_keeps_its_mean_or_is_left_out():
    day = ramp()
    day.loc[[42, 48, 49, 50], "ghi"] = np.nan
    day.loc[72:77, "ghi"] = 0
    found = means(day)
    assert found[7] == pytest.approx(75)
    assert set(range(24)) - set(found.index) == {8, 12}


def test_an_unlogged_night_is_dark_only_on_a_logged_day():
    day = ramp()
    assert means(day.assign(ghi=day["ghi"].mask(day["is_night"])))[[2, 22]].tolist() == [0, 0]
    assert means(day.assign(ghi=np.nan)).empty


def test_intervals_that_straddle_the_hour_are_shared_out():
    assert means(ramp(3600, 1800), 3600)[9] == pytest.approx(175)
    # 14:00 in India is 08:30 UTC.
    assert means(ramp(3600), 3600, "Asia/Kolkata")[14] == pytest.approx(150)


def test_the_hours_of_several_plants_are_kept_apart():
    day = ramp()
    both = pd.concat([day.assign(day_zero=0), day.assign(day_zero=100_000, ghi=day["ghi"] / 2)])
    found = hourly_means(both, 600, "UTC").query("hour == 7")
    assert found["day_id"].tolist() == [0, 100_000]
    assert found["ghi"].tolist() == pytest.approx([75, 37.5])
