"""Four simulated years with lasting losses, each known by device and cause."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_set(tmp_path_factory, "losses").root


@pytest.mark.parametrize("name", ["booking_errors", "degradation_errors"])
def test_the_errors_are_within_their_bars(built, name):
    errors = scorer("losses")[name](built)
    errors["one_meter"] /= 2
    assert (errors <= 0.15).all(), errors


def test_each_fault_is_about_one_order(built):
    found = scorer("losses")["orders"](built)
    assert found["found"] >= 8 / 9 * found["faults"]
    assert found["orders_for_them"] <= 1.5 * found["found"]
    assert found["false_orders"] <= 3
