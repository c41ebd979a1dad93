import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models_py.reliability import ReliabilityOptions, fit_weibull, reliability_tables
from models_py.reliability.comparison import compare_with_labels
from models_py.reliability.device_fits import fit_subjects
from models_py.reliability.spells import find_spells
from models_py.reliability.tables import kaplan_meier, summary_rows
from tests.models_py.reliability.records import VARIED, cycles, record


def mle_summary(days):
    return reliability_tables(days).summary.query("method == 'mle'")


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("wwFwwwFF", "o2+ r1 o3 r2+"),
        ("wF?- Fw", "o1+ r5 o1+"),
        ("??w?F?w?", "o2+ r2 o1+"),
        ("w??F??w", "o2+ r3 o2+"),
        ("wFw    wwFw", "o1+ r1 o1+ o2+ r1 o1+"),
        ("wF-?-?Fw", "o1+ r1+ r1+ o1+"),
        ("???", ""),
        ("", ""),
    ],
)
def test_spells_are_bridged_censored_and_cut_at_holes(letters, expected):
    spells = find_spells(record(letters)[::-1], options=ReliabilityOptions(max_undecided_days=3))
    found = [f"{row.state[0]}{row.days:g}{'+' * row.is_censored}" for row in spells.itertuples()]
    assert " ".join(found) == expected


@pytest.mark.parametrize("shape", [0.6, 1.0, 3.0])
def test_censored_fit_agrees_with_scipy(shape):
    random = np.random.default_rng(1)
    life, watched = 20 * random.weibull(shape, 80), random.uniform(5, 60, 80)
    days, is_censored = np.minimum(life, watched), life > watched
    theirs, _, scale = stats.weibull_min.fit(
        stats.CensoredData.right_censored(days, is_censored), floc=0
    )
    fit = fit_weibull(days, is_censored)
    mean = stats.weibull_min.mean(theirs, scale=scale)
    assert (fit.shape, fit.scale_days, fit.mean_days) == pytest.approx(
        (theirs, scale, mean), rel=1e-4
    )


def test_intervals_cover_the_truth_as_often_as_they_claim():
    random, covered = np.random.default_rng(2), []
    for _ in range(600):
        life = 10 * random.weibull(0.5, 100)
        fit = fit_weibull(
            np.minimum(life, 25), life > 25, options=ReliabilityOptions(confidence_pct=80)
        )
        # The mean is 10 Γ(3).
        covered.append(
            [
                fit.shape_low < 0.5 < fit.shape_high,
                fit.scale_low_days < 10 < fit.scale_high_days,
                fit.mean_low_days < 20 < fit.mean_high_days,
            ]
        )
    assert np.mean(covered, axis=0) == pytest.approx([0.8] * 3, abs=0.045)


def test_availability_counts_bridged_days_as_down():
    table = mle_summary(record("wwwF??Fwww"))
    assert set(table["availability_pct"]) == {60}
    assert set(table["undecided_pct"]) == {20}


@pytest.mark.parametrize(
    ("letters", "status", "availability"),
    [
        ("wwww", "no_failures", 100),
        ("??--", "no_decided_days", np.nan),
        ("FFFF", "too_few_spells", 0),
        ("wwwF" * 10, "no_spread", 75),
    ],
)
def test_a_status_stands_in_for_a_fit(letters, status, availability):
    tables = reliability_tables(record(letters))
    assert "failures_next_year" not in tables.forecast
    assert "reliability_pct" not in tables.curves
    table = tables.summary
    assert set(table["status"]) == {status}
    assert table[["weibull_shape", "weibull_scale_days", "mean_days"]].isna().all(axis=None)
    assert table["availability_pct"][0] == pytest.approx(availability, nan_ok=True)


def test_pooling_fits_what_no_device_can_alone():
    days = pd.concat([record("wFwwFFwFFFw"), record("wFFFFwwwFwFFw", "b")])
    repair = mle_summary(days).query("state == 'repair'").set_index("device_id")
    assert repair["status"].to_dict() == {
        "a": "too_few_spells",
        "b": "too_few_spells",
        "pooled": "fitted",
    }
    shape, _, _ = stats.weibull_min.fit([1, 2, 3, 4, 1, 2], floc=0)
    assert repair.loc["pooled", "weibull_shape"] == pytest.approx(shape, rel=1e-4)
    assert repair.loc["pooled", "availability_pct"] == pytest.approx(100 * 11 / 24)


def test_published_spells_count_the_first_failure_day_and_cloud_as_operation():
    spells = find_spells(record("?wFFF?Fw wFF"), method="median_rank")
    assert spells["days"].tolist() == [3, 2, 2, 0.5, 4, 1]
    assert spells["is_censored"].tolist() == [False] * 5 + [True]
    assert spells["undecided_days"].tolist() == [1, 0, 1, 0, 1, 0]


def test_a_plant_meter_is_not_pooled_with_its_own_inverters():
    days = pd.concat([record("wwwF"), record("wwww", "b"), record("wwwF", "pooled")])
    assert (
        mle_summary(days).query("device_id == 'pooled'")["availability_pct"].tolist() == [87.5] * 2
    )


def test_availability_interval_covers_the_long_run_share():
    random, options, covered = np.random.default_rng(3), ReliabilityOptions(confidence_pct=80), []
    for _ in range(100):
        days = record(cycles(random.geometric(1 / 8, 25), random.geometric(1 / 2, 25)))
        row = next(summary_rows(fit_subjects(days, options, "a")[0]))
        covered.append(row["availability_low_pct"] < 80 < row["availability_high_pct"])
    assert np.mean(covered) == pytest.approx(0.8, abs=0.1)


def test_kaplan_meier_by_hand():
    days, is_censored = np.array([2.0, 3, 4, 4, 6]), np.array([0, 1, 0, 0, 1], bool)
    share, low, high = kaplan_meier(days, is_censored, np.array([1.0, 2, 4, 6, 7]))
    assert share == pytest.approx([1, 4 / 5, 4 / 15, 4 / 15, np.nan], nan_ok=True)
    # Greenwood's variance after one failure in five is 1 / (5 × 4).
    power = np.exp(1.959964 * np.sqrt(1 / 20) / -np.log(0.8))
    assert (low[1], high[1]) == pytest.approx((0.8**power, 0.8 ** (1 / power)))


def test_the_four_curves_are_those_of_scipy():
    tables = reliability_tables(record(VARIED), pooled_id="a")
    for method, curves in tables.curves.groupby("method"):
        fits = tables.summary[tables.summary["method"] == method].itertuples()
        up, down = (stats.weibull_min(f.weibull_shape, scale=f.weibull_scale_days) for f in fits)
        curves = curves[:30]
        days = curves["elapsed_days"]
        for column, expected in {
            "reliability_pct": 100 * up.sf(days),
            "failure_rate_per_day": up.pdf(days) / up.sf(days),
            "maintainability_pct": 100 * down.cdf(days),
            "repair_rate_per_day": down.pdf(days) / down.sf(days),
        }.items():
            assert curves[column].to_numpy() == pytest.approx(expected)
    by_day = tables.curves.query("method == 'mle'").set_index("elapsed_days")
    assert by_day.loc[3, "km_maintainability_pct"] == pytest.approx(100 * 4 / 7)


def test_true_labels_match_and_slower_repairs_show_as_bias():
    same = compare_with_labels(record(VARIED), record(VARIED))
    assert set(same["status"]) == {"compared"}
    assert same[["rmse_pct", "bias_pct", "ss4"]].to_numpy() == pytest.approx(
        np.tile([0, 0, 1], (8, 1))
    )
    slower = compare_with_labels(record(VARIED.replace("Fww", "FFF")), record(VARIED))
    row = slower.query("state == 'repair' and method == 'mle'").iloc[0]
    repairs = np.array([2, 5, 1, 9, 3, 4, 3])
    truth, found = (
        100 * stats.weibull_min(*stats.weibull_min.fit(days, floc=0)).cdf(np.arange(1, 12))
        for days in (repairs, repairs + 2)
    )
    assert row["bias_pct"] == pytest.approx(np.mean(found - truth), rel=1e-3)
    assert row["rmse_pct"] == pytest.approx(np.sqrt(np.mean((found - truth) ** 2)), rel=1e-3)


@pytest.mark.parametrize(
    ("labels", "status"),
    [
        (record(VARIED)[::5], "sparse_labels"),
        (record("w" * 100), "labelled_no_failures"),
        (record(VARIED[:50]), "labelled_too_few_spells"),
    ],
)
def test_labels_that_cannot_be_compared_get_a_status(labels, status):
    table = compare_with_labels(record(VARIED), labels)
    assert set(table["status"]) == {status}
    assert "rmse_pct" not in table


def test_empty_and_bad_input():
    assert all(table.empty for table in reliability_tables(record("")))
    with pytest.raises(ValueError, match="more than one state on 2023-01-01"):
        find_spells(pd.concat([record("w"), record("F")]))
    with pytest.raises(ValueError, match="positive"):
        fit_weibull(np.array([1.0, 0.0]))
