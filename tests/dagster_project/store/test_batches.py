"""Small plants share their batches and the cores, and come out as each would alone."""

import datetime as dt
import shutil

import pytest

from dagster_project.analyses import cores
from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.store import batches, groups, ingest
from dagster_project.store.connection import open_store
from dagster_project.store.days import DayRange
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests.workspaces import assert_same_marts, rows, snapshot

RANGES = [DayRange(10, 12), DayRange(100_011, 100_013), DayRange(300_010, 300_012)]


@pytest.mark.parametrize(
    ("rates", "expected"),
    [
        ({0: 500, 1: 500, 2: 500, 3: 500}, [(10, 300_013)]),
        # A plant without settings, and then a large one, lies between.
        ({0: 500, 1: 500, 3: 500}, [(10, 100_013), (300_010, 300_012)]),
        ({0: 500, 1: 500, 2: 170_000, 3: 500}, [(10, 100_013), (300_010, 300_012)]),
        (dict.fromkeys(range(4), 1_000_000), RANGES),
    ],
)
def test_ranges_are_joined_where_little_else_lies_between(rates, expected):
    covers, counts = zip(*batches.joined(RANGES, rates), strict=True)
    assert list(covers) == expected and sum(counts) == len(RANGES)


def roof(folder, number):
    """Equal dates and grids under different skies, which any join on time alone would mix."""
    start = dt.date(2024, 5, 25)
    scenario = sim.Scenario(
        climate=("miami", "greensboro")[number % 2],
        start=start,
        days=12,
        interval_min=15,
        timezone="Etc/GMT+5",
        mount=Mount("fixed", tilt_deg=10 + 5 * number) if number else Mount("single_axis"),
        design=sim.Design(inverters_per_station=1 + number % 3, poa_sensors=1 + number % 2),
        log_energy_counter=number % 2 == 0,
        faults=(sim.LogGap(share=0.02), *[sim.Curtailment(start=start, days=3)] * (number == 3)),
        seed=number,
    )
    write_plant(folder, sim.simulate(scenario), file_per="%m-%d")


@pytest.mark.system
def test_plants_together_give_the_marts_of_plants_one_by_one(tmp_path, monkeypatch):
    together, alone = Workspace.at(tmp_path / "together"), Workspace.at(tmp_path / "alone")
    for number in range(5):
        roof(alone.plants / f"roof_{number}", number)
    shutil.copytree(alone.plants, together.plants)
    # One plant in the middle has nothing new on the second morning.
    late = [one for one in together.plants.glob("*/inbox/*06-05.csv") if "roof_2" not in one.parts]
    for path in late:
        path.unlink()
    monkeypatch.setattr(cores, "STARTING_S", 0)
    run_pipeline(together)
    for path in late:
        shutil.copy(alone.root / path.relative_to(together.root), path)
    run_pipeline(together)
    with open_store(together, "main") as connection:
        assert len(connection.execute("from work.joint_batches").fetchall()) == 1

    monkeypatch.setattr(cores, "STARTING_S", 1000)
    monkeypatch.setattr(batches, "_MAX_PLANTS_IN_BATCH", 1)
    monkeypatch.setattr(groups, "_MAX_PLANTS", 1)
    monkeypatch.setattr(ingest, "_PLANTS_AT_ONCE", 1)
    run_pipeline(alone)
    assert_same_marts(snapshot(together), snapshot(alone))
    assert rows(together, "from analysis_status where status = 'error'") == []
    curtailed = "select distinct plant_id from plant_daily where curtailed_minutes > 0"
    assert rows(together, curtailed) == [("roof_3",)]
