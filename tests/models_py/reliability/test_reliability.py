from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from models_py.reliability import ReliabilityOptions, find_spells, fit_weibull, reliability_table

STATES = {"w": "working", "F": "failure", "?": "undefined", "-": "missing_data"}


def record(letters, device_id="a"):
    """A letter a day from 1 January; a space is a day without a row."""
    rows = [
        (device_id, date(2023, 1, 1) + timedelta(n), STATES[letter])
        for n, letter in enumerate(letters)
        if letter != " "
    ]
    return pd.DataFrame(rows, columns=["device_id", "local_date", "state"])


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("wwFwwwFF", "o2+ r1 o3 r2+"),
        ("wF?- Fw", "o1+ r5 o1+"),
        ("??w?F?w?", "o2+ r1 o2+"),
        ("wFw    wwFw", "o1+ r1 o1+ o2+ r1 o1+"),
        ("wF-?-?Fw", "o1+ r1+ r1+ o1+"),
        ("???", ""),
        ("", ""),
    ],
)
def test_spells_are_bridged_censored_and_cut_at_holes(letters, expected):
    spells = find_spells(record(letters)[::-1], options=ReliabilityOptions(max_undecided_days=3))
    found = [f"{row.state[0]}{row.days}{'+' * row.is_censored}" for row in spells.itertuples()]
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
    table = reliability_table(record("wwwF??Fwww"))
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
    table = reliability_table(record(letters))
    assert set(table["status"]) == {status}
    assert table[["weibull_shape", "weibull_scale_days", "mean_days"]].isna().all(axis=None)
    assert table["availability_pct"][0] == pytest.approx(availability, nan_ok=True)


def test_pooling_fits_what_no_device_can_alone():
    days = pd.concat([record("wFwwFFwFFFw"), record("wFFFFwwwFwFFw", "b")])
    repair = reliability_table(days).query("state == 'repair'").set_index("device_id")
    assert repair["status"].to_dict() == {
        "a": "too_few_spells",
        "b": "too_few_spells",
        "pooled": "fitted",
    }
    shape, _, _ = stats.weibull_min.fit([1, 2, 3, 4, 1, 2], floc=0)
    assert repair.loc["pooled", "weibull_shape"] == pytest.approx(shape, rel=1e-4)
    assert repair.loc["pooled", "availability_pct"] == pytest.approx(100 * 11 / 24)


def test_empty_and_bad_input():
    assert "weibull_scale_high_days" in reliability_table(record(""))
    assert reliability_table(record("")).empty
    with pytest.raises(ValueError, match="more than one state on 2023-01-01"):
        find_spells(pd.concat([record("w"), record("F")]))
    with pytest.raises(ValueError, match="positive"):
        fit_weibull(np.array([1.0, 0.0]))
