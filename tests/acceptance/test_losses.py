"""Four simulated years with lasting losses, each known by device and cause."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_set(tmp_path_factory, "losses").root


@pytest.mark.parametrize(("name", "bar"), [("booking_errors", 0.06), ("degradation_errors", 0.08)])
def test_the_errors_are_within_their_bars(built, name, bar):
    errors = scorer("losses")[name](built)
    assert (errors <= bar).all(), errors


def test_each_fault_is_one_order(built):
    found = scorer("losses")["orders"](built)
    assert found["faults"] == found["found"] == found["orders_for_them"]
    assert found["false_orders"] == 0


def test_the_tables_agree(built):
    assert scorer("crowded")["disagreements"](built) == {}
