"""Simulated bifacial trackers under an export limit, and a real upright array."""

import shutil

import pytest

from tests.workspaces import SHARED, built_once, copy_shared, misses, rows

pytestmark = pytest.mark.shared_data


def with_foulum(workspace):
    copy_shared("modern", workspace.root)
    folder = workspace.plants / "foulum_winters"
    shutil.copytree(SHARED / "records/plants" / folder.name, folder, copy_function=shutil.copyfile)
    folder.chmod(0o755)
    with (folder / "plant.yaml").open("a") as file:
        file.write("bifaciality: 0.8\n")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_once(tmp_path_factory, "modern", with_foulum)


def test_every_expectation_holds(built):
    assert misses(built.root) == []


def test_little_of_the_upright_array_is_unexplained(built):
    [(share,)] = rows(
        built,
        "select sum(energy_lost_kwh) / sum(expected_kwh) from device_losses "
        "join device_balance using (plant_id, device_id, local_date) "
        "where device_id = 'VBF' and cause = 'unexplained'",
    )
    assert abs(share) < 0.05
