"""Simulated plants with many faults at once, long-stuck trackers, or set-points under a limit."""

import shutil

import pandas as pd
import pytest

from tests.workspaces import SHARED, built_once, copy_shared, misses, scorer

pytestmark = pytest.mark.shared_data
OTHERS = {
    "lookalikes": ["long_stuck", "always_stuck", "instructed"],
    "settlement": ["curtailed"],
}


def write(workspace):
    copy_shared("crowded", workspace.root)
    expected = [pd.read_csv(workspace.root / "expected.csv")]
    for name, plant_ids in OTHERS.items():
        listed = pd.read_csv(SHARED / name / "expected.csv")
        expected.append(listed[listed["plant_id"].isin(plant_ids)])
        for plant_id in plant_ids:
            folder = workspace.plants / plant_id
            shutil.copytree(
                SHARED / name / "plants" / plant_id, folder, copy_function=shutil.copyfile
            )
            folder.chmod(0o755)
    pd.concat(expected).to_csv(workspace.root / "expected.csv", index=False)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_once(tmp_path_factory, "crowded", write).root


def test_all_holds_but_the_orders_for_shade_in_a_first_year(built):
    assert [(plant_id, what[:17]) for plant_id, what in misses(built)] == [
        (plant_id, "INV07 has shading") for plant_id in ("free", "export_limit", "tracking")
    ]


def test_each_lost_kwh_is_in_its_hour_and_on_its_device(built):
    errors = scorer("crowded")["placement_errors"](built)
    assert (errors[["free", "export_limit", "tracking"]] <= 0.085).all(), errors
