"""Records long enough to have settled months, whose last days cross the turn of a month."""

import datetime as dt
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import duckdb
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from dagster_project.analyses.losses import shortfalls
from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.store import batches
from dagster_project.store.build_id import dbt_folder
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from tests.workspaces import assert_same_marts, rows, snapshot

pytestmark = [pytest.mark.system, pytest.mark.xdist_group("mornings")]
# Files of a settled month, and of the days around the first of February.
LATE = ["2023-06", "2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01", "2024-02-02"]
# One is long over, one began long before the last year, and one is new.
OLD_FAULTS = [
    ("INV001", dt.date(2021, 4, 1), 60),
    ("INV002", dt.date(2022, 5, 10), None),
    ("INV003", dt.date(2024, 1, 15), None),
]


@pytest.fixture(scope="module", autouse=True)
def as_if_large():
    """The old plant is measured in two parts, and no batch rebuilds the other's fresh days."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(shortfalls, "MANY_DEVICE_DAYS", 0)
        patch.setattr(batches, "_MAX_PLANTS_IN_BATCH", 1)
        yield


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    scenario = sim.Scenario(
        start=dt.date(2023, 1, 1),
        days=398,
        interval_min=60,
        timezone="Etc/GMT+5",
        design=sim.Design(inverters_per_station=3, boxes_per_inverter=4),
        faults=(
            sim.Soiling(),
            sim.MissingStrings(device_id="SB0002", start=dt.date(2024, 1, 20), days=12, count=2),
            sim.LostCapacity(device_id="INV002", start=dt.date(2023, 6, 10), share=0.15),
            sim.Outage(device_id="INV003", start=dt.date(2024, 1, 31), days=2),
        ),
    )
    old = replace(
        scenario,
        start=dt.date(2021, 1, 1),
        days=398 + 730,
        design=sim.Design(inverters_per_station=4, boxes_per_inverter=1),
        faults=tuple(
            sim.LostCapacity(device_id=device_id, start=start, days=days, share=0.2)
            for device_id, start, days in OLD_FAULTS
        ),
    )
    workspace = Workspace.at(tmp_path_factory.mktemp("whole"))
    write_plant(workspace.plants / "field", sim.simulate(scenario), file_per="all")
    write_plant(
        workspace.plants / "old", sim.simulate(old), file_per="all", without=("box_currents",)
    )
    for path in list(workspace.plants.glob("*/inbox/*")):
        table = pd.read_csv(path, dtype=str)
        parts = table.iloc[:, 0].str.extract(f"({'|'.join(LATE)})")[0].fillna("rest")
        for part, own in table.groupby(parts):
            own.to_csv(path.with_name(path.name.replace("all", part)), index=False)
        path.unlink()
    run_pipeline(workspace)
    return workspace


@pytest.fixture(scope="module")
def begun(whole, tmp_path_factory):
    workspace = Workspace.at(tmp_path_factory.mktemp("begun"))
    shutil.copytree(whole.plants, workspace.plants, ignore=shutil.ignore_patterns("*_20*"))
    run_pipeline(workspace)
    return workspace


@settings(max_examples=2, derandomize=True, deadline=None, database=None, phases=list(Phase)[:3])
@given(mornings=st.permutations([0, 0, 1, 1, 2, 2]))
def test_any_order_of_arrival_gives_the_marts_of_a_rebuild(
    whole, begun, tmp_path_factory, mornings
):
    pieced = Workspace.at(shutil.copytree(begun.root, tmp_path_factory.mktemp("pieced") / "copy"))
    for morning in sorted(set(mornings)):
        for part in (part for part, due in zip(LATE, mornings, strict=True) if due == morning):
            for path in whole.plants.glob(f"*/inbox/*_{part}.csv"):
                shutil.copy(path, pieced.root / path.relative_to(whole.root))
        run_pipeline(pieced)
    assert_same_marts(snapshot(pieced), snapshot(whole))
    causes = {"dead_strings", "lost_capacity", "inverter_down"}
    assert {cause for (cause,) in rows(pieced, "select cause from work_orders")} >= causes


def test_the_recent_months_of_a_long_record_keep_an_old_fault_and_find_a_new_one(whole):
    query = "select device_id, opened_on, closed_on from work_orders where plant_id = 'old'"
    found = rows(whole, f"{query} and cause = 'lost_capacity' order by 1")
    for (device_id, opened, closed), (wanted, start, days) in zip(found, OLD_FAULTS, strict=True):
        assert (device_id, closed is None) == (wanted, days is None)
        assert abs((opened.date() - start).days) <= 2
    query = """
        select sum(energy_lost_kwh) / sum(expected_kwh)
        from device_losses join device_balance using (plant_id, device_id, local_date)
        where plant_id = 'old' and device_id = 'INV002' and cause = 'capacity'
            and local_date >= '2024-01-01'
    """
    assert rows(whole, query)[0][0] == pytest.approx(0.2, abs=0.02)


def test_dbts_own_full_refresh_rebuilds_all_days(whole, tmp_path):
    store = shutil.copy(whole.store_file("main"), tmp_path / "store.duckdb")
    tables = ["intermediate.int_series_daily", "intermediate.int_checked", "marts.device_losses"]
    with duckdb.connect(store) as connection:
        before = [connection.sql(f"from {table} order by all").df() for table in tables]
        for table in (*tables, "work.joint_batches", "work.batches"):
            connection.execute(f"delete from {table}")
    folders = [f"--{name}-dir={dbt_folder()}" for name in ("project", "profiles")]
    outputs = [f"--{name}-path={tmp_path}" for name in ("target", "log")]
    dbt = Path(sys.executable).with_name("dbt")
    command = [dbt, "run", "--full-refresh", "--target=dev", *folders, *outputs]
    environment = os.environ | {"SUNLEDGER_STORE": str(store)}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    with duckdb.connect(store) as connection:
        for table, expected in zip(tables, before, strict=True):
            assert len(expected) > 398
            pd.testing.assert_frame_equal(
                connection.sql(f"from {table} order by all").df(), expected
            )
