"""Real records with some truth."""

import pytest

from tests.workspaces import built_set, misses, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_set(tmp_path_factory, "field").root


def test_all_expectations_but_one_hold(built):
    assert misses(built) == [
        ("india_2", "Stopped inverters, priced at the median of those that ran.")
    ]


def test_clocks_are_within_half_a_minute_of_their_labels(built):
    assert scorer("field")["clock_errors"](built).max() <= 0.5


@pytest.mark.parametrize(
    ("plant", "f1", "loss"), [("sky_one", 0.995, 0.035), ("sky_five", 0.955, 0.05)]
)
def test_trackers_under_a_measured_sky(built, plant, f1, loss):
    scores = scorer("field")["trackers"](built).loc[plant]
    assert scores["f1"] >= f1
    assert scores["false_alarm_share"] == 0
    assert abs(scores["loss_error"]) <= loss
