import numpy as np
import pytest
from scipy import stats

from models_py.events import failure_statistics


def test_means_by_hand_leave_an_open_repair_out():
    found = failure_statistics(
        np.array([10.0, 50, 90]), np.array([12.0, 54, 100]), np.array([False, False, True]), 100
    )
    assert (found["failure_count"], found["mtbf_hours"], found["mttr_hours"]) == (3, 28, 3)
    assert found["repair_status"] == "too_few_spells"


def test_days_without_contact_are_no_time_in_service():
    hours = np.array([34.0]), np.array([82.0]), np.array([False]), 240
    # Day 2 lies within the failure, and days 5 and 6 after it.
    assert failure_statistics(*hours, unheard_days=[2, 5, 6])["mtbf_hours"] == 240 - 48 - 48


def test_a_device_that_never_failed_has_no_means():
    found = failure_statistics(np.zeros(0), np.zeros(0), np.zeros(0, bool), 100)
    assert found["failure_count"] == 0
    assert np.isnan([found["mtbf_hours"], found["mttr_hours"]]).all()


def test_the_fit_is_scipys_with_the_first_and_last_spell_censored():
    spells = 200 * np.random.default_rng(1).weibull(1.5, 31)
    start = np.cumsum(spells[:-1] + 2) - 2
    found = failure_statistics(start, start + 2, np.zeros(30, bool), start[-1] + 2 + spells[-1])
    data = stats.CensoredData(spells[1:-1], right=spells[[0, -1]])
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    assert found["operating_shape"] == pytest.approx(shape, rel=1e-3)
    assert found["operating_scale_hours"] == pytest.approx(scale, rel=1e-3)
