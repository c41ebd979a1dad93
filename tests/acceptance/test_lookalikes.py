"""Plants on which the wrong cause lies near: simulated ones, and two real farms."""

from collections import Counter

import pytest

from tests.workspaces import built_sets, misses

pytestmark = pytest.mark.shared_data
WITH_A_LOAD_OR_A_BATTERY = {
    "battery_full": 1,
    "battery_inverter": 2,
    "export_only": 4,
    "feed_in_cap": 1,
    "grid_charging": 2,
    "net_meter": 3,
}


def test_all_holds_but_the_stops_of_a_farm_that_follow_snow(tmp_path_factory):
    built = built_sets(tmp_path_factory, {"lookalikes": None, "farms": None})
    assert misses(built.root) == [
        ("devon", "(model-labelled) 14 stops of the whole farm (116 MWh)")
    ]


def test_all_situations_hold_but_some_with_a_load_or_a_battery(tmp_path_factory):
    built = built_sets(tmp_path_factory, {"situations": None})
    assert Counter(plant_id for plant_id, _ in misses(built.root)) == WITH_A_LOAD_OR_A_BATTERY
