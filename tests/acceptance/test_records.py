"""Long real records, with faults that their owners or inverters logged, or model-labelled."""

import pytest

from tests.workspaces import built_set, misses, query

pytestmark = pytest.mark.shared_data


def test_orders_above_watch_are_worth_their_visit_and_no_large_fault_is_below(tmp_path_factory):
    orders = query(built_set(tmp_path_factory, "records"), "from work_orders")
    is_watched = orders["priority"] == "watch"
    assert (orders["energy_lost_kwh"][~is_watched] < 100).mean() <= 0.2
    has_lasted = (orders["last_seen_on"] - orders["opened_on"]).dt.days >= 4
    assert not (is_watched & has_lasted & (orders["energy_lost_kwh"] >= 1500)).any()


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "records").root) == []
