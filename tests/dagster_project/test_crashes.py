"""Runs that are killed, run out of disk or meet, and workspaces that move."""

import logging
import multiprocessing
import os
import resource
import shutil
import signal
import sys

import duckdb
import pytest

from dagster_project.assets.assembly import build_definitions
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.reading import inbox
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.run_log import QUIET
from dagster_project.store.connection import open_store
from dagster_project.store.removal import remove_files
from dagster_project.workspace import Workspace
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    load_stores,
    rows,
    snapshot,
    sunny,
    tree,
    write_export,
)

pytestmark = pytest.mark.system

# The start of the progress message at which each run is killed.
STAGES = [
    "Reading plants/north/inbox/2.csv",
    "Building int_gaps",
    "Publishing readings of 2024-07",
    "Computing plane conditions",
    "Building int_stops",
    "Computing soiling fit",
    "Building work_orders",
    "Publishing the warehouse",
    "Putting the warehouse in place",
]
INTERRUPTED = 130
TOTALS = """select (select count(*) from plant_daily), (select sum(energy_kwh) from plant_daily),
    (select sum(value) / 6 from readings where signal = 'ac_power')"""
DAYS = [sunny(day) for day in ("2024-06-10", "2024-06-11", "2024-07-01")]
# Children of one server that has the slow imports behind it.
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["dagster_project.assets.assembly", "dbt.cli.main"])


def start(target, workspace, *arguments):
    process = PROCESSES.Process(target=target, args=(workspace, *arguments))
    process.start()
    return process


def finish(process):
    process.join(240)
    return process.exitcode


def run_until(workspace, message, action):
    def watch(record):
        if record.getMessage().startswith(message):
            action()

    inbox.SETTLING_S = 0
    logging.getLogger("sunledger").addFilter(watch)
    try:
        run_pipeline(workspace)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def press_control_c():
    signal.raise_signal(signal.SIGINT)


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def fill_the_disk():
    """From here on, no write may reach beyond a file's first kilobyte."""
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))


def run_in_dagster(workspace):
    build_definitions(workspace).resolve_job_def("morning").execute_in_process(QUIET)


def assert_holds(workspace, days):
    energy = pytest.approx(sum(day["ac_power"].sum() for day in days) / 6)
    assert rows(workspace, TOTALS) == [(len(days), energy, energy)]


@pytest.fixture(scope="module")
def built(module_workspace):
    add_plant(module_workspace, "north", DAYS[0])
    assert finish(start(run_pipeline, module_workspace)) == 0
    return module_workspace


@pytest.fixture
def copy(built, tmp_path):
    workspace = Workspace.at(shutil.copytree(built.root, tmp_path / "copy"))
    for number in (1, 2):
        write_export(workspace.plants / "north", f"{number}.csv", DAYS[number])
    return workspace


def test_a_run_that_is_killed_or_out_of_disk_leaves_the_last_warehouse_whole(built, copy):
    before = snapshot(built)
    assert finish(start(run_until, copy, STAGES[0], press_control_c)) == INTERRUPTED
    for stage in STAGES:
        assert finish(start(run_until, copy, stage, die)) == -signal.SIGKILL, stage
        if stage in (STAGES[0], STAGES[6], STAGES[7]):
            assert finish(start(run_until, copy, stage, fill_the_disk)) == 1, stage
        assert_holds(copy, DAYS[:1])
    assert_same_marts(snapshot(copy), before)
    assert finish(start(run_until, copy, "Tidying up", die)) == -signal.SIGKILL
    assert_holds(copy, DAYS)
    # The copy is by now a moved workspace, and two runs meet in it.
    both = [start(run_pipeline, copy), start(run_in_dagster, copy)]
    assert [finish(process) for process in both] == [0, 0]
    assert_holds(copy, DAYS)
    assert run_pipeline(copy).was_up_to_date
    assert list((copy.root / "reports").glob("*.html"))
    assert duckdb.sql(f"select count(*) from '{copy.readings}/north/*.parquet'").fetchall() == [
        (3 * 144 * 3,)
    ]
    assert (
        str(built.root) not in rows(copy, "select sql from duckdb_views() where not internal")[0][0]
    )


def test_a_failed_test_of_structure_stops_publication(copy):
    load_stores(copy, load_plants(copy))
    with open_store(copy, "main") as connection:
        connection.execute(
            "insert into raw.readings select * from raw.readings order by day_id desc limit 1"
        )
    before = copy.warehouse.read_bytes()
    with pytest.raises(SunledgerError, match=r"(?s)Nothing was published.*every_interval_has_one"):
        run_pipeline(copy)
    assert copy.warehouse.read_bytes() == before


def test_a_removed_file_loses_its_rows_and_is_kept(copy):
    [plant] = load_plants(copy)
    load_stores(copy, [plant])
    files = {name: (plant.folder / "inbox" / name).read_bytes() for name in ("all.csv", "1.csv")}
    (plant.folder / "inbox" / "all.csv").unlink()
    before = tree(copy.plants)
    with pytest.raises(SettingsError, match=r'Did you mean "inbox/all\.csv"'):
        remove_files(copy, plant, ["1.csv", "inbox/al.csv"])
    assert tree(copy.plants) == before
    saved = remove_files(copy, plant, ["all.csv", "plants/north/inbox/1.csv"]).saved
    assert {path.name: path.read_bytes() for path in saved} == files
    run_pipeline(copy)
    assert_holds(copy, DAYS[2:])
    assert rows(copy, "select path from source_files") == [("inbox/2.csv",)]
