"""The figures published for two trackers at Alice Springs, to a unit of their last digit."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

from models_py.reliability import ReliabilityOptions, reliability_tables
from models_py.reliability.distributions import TwoParts, Weibull, survival
from models_py.reliability.median_rank import fit_median_rank
from tests.models_py.reliability.records import record

PUBLISHED = pd.read_csv(Path(__file__).with_name("tracker_durations_alice_springs.csv"))


def spells(system, labels, state):
    own = PUBLISHED[
        (PUBLISHED[["system", "labels", "state"]] == [system, labels, state]).all(axis=1)
    ]
    return np.repeat(own["duration_days"], own["count"]).to_numpy()


def test_published_repair_distributions():
    visual = fit_median_rank(spells("dual_axis", "visual", "repair")).distribution
    assert visual.shape == pytest.approx(0.7633, abs=1e-4)
    assert visual.scale_days == pytest.approx(4.456, abs=1e-3)
    detected = fit_median_rank(spells("dual_axis", "threshold", "repair")).distribution
    assert (detected.shape, detected.scale_days) == pytest.approx((0.812, 4.685), abs=1e-3)
    assert detected.mean_days == pytest.approx(5.26, abs=0.01)


@pytest.mark.parametrize(
    ("system", "labels", "ss4"),
    [
        ("dual_axis", "visual", 0.41),
        ("dual_axis", "threshold", 0.51),
        ("single_axis", "visual", 0.79),
        ("single_axis", "threshold", 0.85),
    ],
)
def test_one_line_fits_operating_times_as_badly_as_published(system, labels, ss4):
    fit = fit_median_rank(spells(system, labels, "operating"))
    assert fit.one_line_ss4 == pytest.approx(ss4, abs=0.01)
    assert fit.form == "refitted"


def test_published_single_axis_split():
    fit = fit_median_rank(spells("single_axis", "visual", "operating"), split_days=8)
    first = fit.parts.first
    assert (first.shape, first.scale_days) == pytest.approx((1.457, 4.871), abs=5e-4)
    found = fit.parts.second.shape, fit.quartile_rate_per_day, fit.refit_point
    assert found == pytest.approx((0.27, 0.32, 0.72), abs=0.005)


def test_published_dual_axis_split_and_availability_from_daily_states():
    operating, repair = (spells("dual_axis", "threshold", s) for s in ("operating", "repair"))
    letters = "".join(
        "w" * int(up - 1) + "F" * int(down + 1) for up, down in zip(operating, repair, strict=True)
    )
    options = ReliabilityOptions(operating_split_days=6)
    summary = reliability_tables(record(letters + "w"), options=options).summary
    row = summary.query("method == 'median_rank' and state == 'operating'").iloc[0]
    found = row[["first_part_shape", "second_part_shape", "quartile_rate_per_day"]].tolist()
    assert found == pytest.approx([1.97, 0.15, 0.66], abs=0.0055)
    assert row[["refit_point_pct", "availability_pct"]].tolist() == pytest.approx([81, 71], abs=0.5)
    # The study gives 13.83 days, which follows from neither its refit nor its sample.
    assert row["mean_days"] == pytest.approx(32, abs=0.5)
    assert row["sample_mean_days"] == pytest.approx(12.3, abs=0.05)


def test_a_bathtub_is_found_at_its_bend_and_kept():
    hazard = -np.log1p(-(np.arange(1, 41) - 0.3) / 40.4)
    # Exact quantiles of two lines that meet at 20 days.
    days = 20 * (hazard / 0.5) ** np.where(hazard < 0.5, 1 / 0.4, 1 / 4)
    fit = fit_median_rank(days)
    assert fit.form == "bathtub"
    assert (fit.distribution.first.shape, fit.distribution.second.shape) == pytest.approx((0.4, 4))
    assert fit.distribution.split_days == days[days < 20].max()
    assert fit_median_rank(days, options=ReliabilityOptions(split_below_ss4=0)).form == "one_line"


@pytest.mark.parametrize("second", [Weibull(3, 12), Weibull(3, 30)])
def test_two_parts_make_one_distribution_whether_they_step_up_or_back(second):
    distribution, days = TwoParts(Weibull(0.5, 20), second, 15), np.linspace(0, 150, 150_001)
    assert (np.diff(survival(distribution, days)) <= 0).all()
    assert distribution.mean_days == pytest.approx(
        integrate.trapezoid(survival(distribution, days), days), rel=1e-4
    )


def test_a_status_stands_in_for_a_line():
    assert fit_median_rank([1, 2, 3, 4]).status == "too_few_spells"
    assert fit_median_rank([1, 1, 1, 2, 2]).status == "no_spread"
    assert fit_median_rank([1, 2, 3, 4, 5], split_days=4).status == "split_out_of_range"
