"""Plants on which the wrong cause lies near: simulated ones, and two real farms."""

import pytest

from tests.workspaces import built_sets, misses

pytestmark = pytest.mark.shared_data


def test_all_holds_but_the_stops_of_a_farm_that_follow_snow(tmp_path_factory):
    built = built_sets(tmp_path_factory, {"lookalikes": None, "farms": None})
    assert misses(built.root) == [
        ("devon", "(model-labelled) 14 stops of the whole farm (116 MWh)")
    ]


def test_all_sites_hold_but_the_curtailment_beside_an_undeclared_battery(tmp_path_factory):
    built = built_sets(tmp_path_factory, {"situations": None, "hybrid": None})
    [(plant_id, what)] = misses(built.root)
    assert plant_id == "battery_full" and "the limit costs" in what
