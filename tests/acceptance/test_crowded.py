"""Simulated plants with many faults at once, weak inverters and their repairs, or contracts."""

import pytest

from tests.workspaces import built_sets, misses, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_sets(
        tmp_path_factory, {"crowded": None, "dispatch": None, "settlement": None}
    ).root


def test_all_expectations_hold(built):
    assert misses(built) == []


def test_each_lost_kwh_is_in_its_hour_and_on_its_device(built):
    errors = scorer("crowded")["placement_errors"](built)
    assert (errors[["free", "export_limit", "tracking"]] <= 0.085).all(), errors
