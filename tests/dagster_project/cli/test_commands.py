"""The command, run as a user runs it."""

import json
import subprocess
import sys

import pytest

from dagster_project.demo.plants import write_demo
from dagster_project.store.connection import run_lock
from dagster_project.workspace import Workspace
from tests.workspaces import add_plant, sunledger, sunny, tree

AWKWARD = "=O'Brien; {{ 1 }} [bold]é"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    workspace = Workspace.at(tmp_path_factory.mktemp("cli") / "it's [a] {{ space }}")
    frame = sunny().rename(columns={"ac_power": f"ac_power:{AWKWARD}"})
    folder = add_plant(workspace, AWKWARD, frame)
    (folder / "inbox" / "bad.csv").write_text("time,ghi\n03/04/2024 10:00,5\n")
    return workspace, sunledger("run", "-w", workspace.root)


def test_an_unreadable_file_is_named_and_the_rest_is_published(built):
    workspace, result = built
    assert result.returncode == 1
    assert f"plants/{AWKWARD}/inbox/bad.csv: dates such as 03/04/2024" in result.stderr
    assert "Traceback" not in result.stderr
    assert AWKWARD in result.stdout
    assert len((result.stdout + result.stderr).splitlines()) < 25
    found = sunledger("sql", "-w", workspace.root, "--format=json", "from marts.source_files")
    assert [(row["status"], row["rows_loaded"]) for row in json.loads(found.stdout)] == [
        ("loaded", 144),
        ("failed", 0),
    ]


def test_sql_keeps_text_as_text(built):
    sql = "select device_id, -1 as n, local_date as d from inverter_daily"
    table, csv, as_json = (
        sunledger("sql", sql, "--format", name, "-w", built[0].root).stdout
        for name in ("table", "csv", "json")
    )
    assert AWKWARD in table
    assert csv == f"device_id,n,d\n'{AWKWARD},-1,2024-06-10\n"
    assert json.loads(as_json) == [{"device_id": AWKWARD, "n": -1, "d": "2024-06-10"}]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["sql", "delete from plant_daily"], "read-only"),
        (["sql", "from plant_dialy"], "plant_daily"),
        (["run", "--plant", "nowhere"], "no plants/nowhere/plant.yaml"),
        (["backfill", "--from", "2024-02-01", "--to", "2024-01-01"], "before it starts"),
    ],
)
def test_wrong_usage_exits_with_2(built, arguments, message):
    result = sunledger(*arguments, "-w", built[0].root)
    assert result.returncode == 2
    assert message in result.stderr


def test_check_previews_without_writing(built):
    before = tree(built[0].root)
    result = sunledger("check", "-w", built[0].root)
    assert result.returncode == 1
    assert "all.csv: 144 rows, intervals from 2024-06-10 00:00 to 2024-06-10 23:50" in result.stdout
    assert "day-first or month-first" in result.stdout
    assert tree(built[0].root) == before


def test_wrong_settings_name_the_key_and_change_nothing(workspace):
    add_plant(workspace, "bad", sunny(), dc_capacity=5)
    before = set(workspace.root.rglob("*"))
    result = sunledger("run", "-w", workspace.root)
    assert result.returncode == 2
    assert 'dc_capacity: unknown key. Did you mean "dc_capacity_kw"?' in result.stderr
    assert set(workspace.root.rglob("*")) == before


def test_a_second_run_waits_and_says_so(built):
    command = [sys.executable, "-m", "dagster_project", "run", "-w", built[0].root]
    with run_lock(built[0]):
        second = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        )
        assert "Waiting" in second.stderr.readline()
        assert second.poll() is None
    assert "Nothing new" in second.communicate()[0]


def test_the_demo_never_overwrites_a_plant(workspace):
    folder = add_plant(workspace, "demo_roof", sunny())
    before = tree(folder)
    assert write_demo(workspace) == [
        "demo_field",
        "demo_home",
        "demo_hybrid",
        "demo_merchant",
        "demo_roof_simulated",
        "demo_trackers",
    ]
    assert tree(folder) == before
    written = tree(workspace.plants)
    write_demo(workspace)
    assert tree(workspace.plants) == written
