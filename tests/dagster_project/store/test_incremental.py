"""However files and edits arrive, the marts are those of a full rebuild."""

import datetime as dt
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from unittest.mock import Mock

import duckdb
import pandas as pd
import pytest

from dagster_project.analyses.losses import ledger
from dagster_project.demo.exports import write_plant
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.store import batches
from dagster_project.store.connection import open_store, run_lock
from dagster_project.store.publish import amended, opened_draft
from dagster_project.store.removal import remove_files
from dagster_project.store.warehouse import is_intact
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.trackers.label_free import fleet, periods
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    query,
    rows,
    snapshot,
    source,
    sunny,
    tree,
    write_export,
    write_settings,
)

FROZEN = "select count(*) from readings where quality = 'frozen' and signal = 'temp_air'"
HOLDER = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=True)
for _ in range(2):
    print(connection.execute("select count(*) from marts.readings").fetchall()[0][0], flush=True)
    sys.stdin.readline()
"""


def field(folder):
    """Twenty days over a month's end and a clock change, with faults that cross midnight."""
    scenario = sim.Scenario(
        start=dt.date(2024, 2, 22),
        days=20,
        interval_min=15,
        timezone="America/New_York",
        design=sim.Design(poa_sensors=2),
        log_energy_counter=True,
        log_tracker_angles=True,
    )
    ids = sim.devices_of(scenario).groupby("kind")["device_id"].agg(list)
    march = dt.date(2024, 3, 1)
    faults = (
        sim.MissingStrings(device_id=ids["string_box"][1], start=dt.date(2024, 2, 27), days=8),
        sim.StuckTrackers(device_id=ids["inverter"][0], start=march, days=3, angle_deg=40),
        sim.BadSensor(kind="dead", device_id=ids["sensor"][0], start=march, days=2),
        sim.LogGap(share=0.03),
    )
    write_plant(folder, sim.simulate(replace(scenario, faults=faults)), file_per="%m-%d")
    # Five equal readings on either side of midnight: frozen only when both files are there.
    for name, part in (("plant_03-04.csv", slice(-5, None)), ("plant_03-05.csv", slice(5))):
        frame = pd.read_csv(folder / "inbox" / name)
        frame.loc[frame.index[part], "temp_air"] = 17.5
        frame.to_csv(folder / "inbox" / name, index=False)


@pytest.mark.system
def test_late_shuffled_overlapping_and_corrected_files_give_a_full_rebuild(tmp_path, monkeypatch):
    whole, pieced = Workspace.at(tmp_path / "whole"), Workspace.at(tmp_path / "pieced")
    field(whole.plants / "field")
    final, inbox = (one.plants / "field" / "inbox" for one in (whole, pieced))
    overlap = pd.concat(pd.read_csv(final / f"boxes_02-2{day}.csv") for day in (6, 7))
    overlap[40:150].to_csv(final / "boxes_overlap.csv", index=False)
    shutil.copy(final / "plant_02-23.csv", final / "plant_02-23 (copy).csv")
    run_pipeline(whole)

    shutil.copytree(whole.plants, pieced.plants)
    late = ["plant_03-05.csv", "plant_02-22.csv", "boxes_02-27.csv", "plant_02-23 (copy).csv"]
    for name in late:
        (inbox / name).unlink()
    wrong = pd.read_csv(final / "plant_03-08.csv").assign(ac_power=1.5, extra=0)
    wrong.to_csv(inbox / "plant_03-08.csv", index=False)
    # Many small batches here, against one for the full rebuild.
    monkeypatch.setattr(batches, "BATCH_READINGS", 15_000)
    run_pipeline(pieced)
    assert rows(pieced, FROZEN) == [(0,)]
    for name in [*late, "plant_03-08.csv"]:
        shutil.copy(final / name, inbox / name)
    run_pipeline(pieced)
    # The store remembers what was overwritten, until that version is withdrawn.
    assert rows(pieced, "select count(*) from data_warnings where kind = 'overwritten'") == [(1,)]
    remove_files(pieced, load_plants(pieced)[0], ["plant_03-08.csv"], 1)
    run_pipeline(pieced)

    assert_same_marts(snapshot(pieced), snapshot(whole))
    assert rows(whole, FROZEN)[0][0] >= 8
    assert rows(whole, "select count(*) from string_box_days where is_confirmed")[0][0] >= 5
    stuck = (
        "select device_id, day(local_date), round(stuck_angle_deg) from {} where state = 'failure'"
    )
    for table, device in (("tracker_angle_days", "TR0001"), ("tracker_days", "INV001")):
        assert sorted(rows(whole, stuck.format(table))) == [(device, day, 40) for day in (1, 2, 3)]
    assert sorted(path.name for path in (pieced.readings / "field").iterdir()) == [
        "2024-02.parquet",
        "2024-03.parquet",
    ]


@pytest.mark.system
def test_metered_trackers_in_any_order_give_a_full_rebuild(tmp_path, monkeypatch):
    """Two calendar periods, with a spell across their border and one of all the inverters."""
    monkeypatch.setattr(periods, "_MAX_SEARCHED_DAYS", 0)
    whole, pieced = Workspace.at(tmp_path / "whole"), Workspace.at(tmp_path / "pieced")
    across, last = dt.date(2023, 12, 20), dt.date(2024, 3, 1)
    scenario = sim.Scenario(
        start=dt.date(2023, 1, 1),
        days=430,
        interval_min=30,
        mount=Mount("single_axis", backtrack=True, tracker_count=2),
        design=sim.Design(inverters_per_station=4, boxes_per_inverter=1),
        faults=(
            sim.StuckTrackers(device_id="INV002", share=0.5, start=across, days=25, angle_deg=40),
            sim.StuckTrackers(device_id="INV003", start=last, days=5, angle_deg=-30),
            sim.StuckTrackers(start=dt.date(2023, 4, 10), days=6, angle_deg=-45),
        ),
    )
    simulation = sim.simulate(scenario)
    plants = {"tilted": ("ghi", "dhi", "dni"), "level": ()}
    for name, without in plants.items():
        write_plant(whole.plants / name, simulation, without=("box_currents", *without))
        final = whole.plants / name / "inbox"
        march = pd.read_csv(final / "plant_2024-03.csv")
        march[:-48].to_csv(final / "plant_2024-03.csv", index=False)
        march[-48:].to_csv(final / "plant_last.csv", index=False)
    run_pipeline(whole)

    shutil.copytree(whole.plants, pieced.plants)
    arrivals = ["*/*/*2024-0[23].csv", "*/*/*2023-0[14].csv", "tilted/*/*last*", "level/*/*last*"]
    for pattern in arrivals:
        for path in list(pieced.plants.glob(pattern)):
            path.unlink()
    run_pipeline(pieced)
    for pattern in arrivals:
        for path in whole.plants.glob(pattern):
            shutil.copy(path, pieced.root / path.relative_to(whole.root))
        if pattern == arrivals[-1]:
            # With GHI, one more day must need no learning.
            monkeypatch.delattr(fleet, "calibrate")
            monkeypatch.setattr(ledger, "book", book := Mock(wraps=ledger.book))
        assert not run_pipeline(pieced).was_up_to_date

    assert_same_marts(snapshot(pieced), snapshot(whole))
    # Nor may it book the settled months again.
    assert 0 < pd.concat(call.args[1] for call in book.call_args_list)["day_id"].nunique() < 45
    stuck = """
        select device_id, stuck_pct, stuck_angle_deg, count(*) from tracker_days
        where plant_id = ? and state = 'failure' and local_date > '2023-05-01'
        group by all order by all
    """
    for name in plants:
        found = rows(whole, stuck, name)
        assert [row[:3] for row in found] == [("INV002", 50, 40), ("INV003", 100, -30)]
        assert [row[3] for row in found] == pytest.approx([25, 5], abs=2)


@pytest.fixture(scope="module")
def original(module_workspace):
    folder = write_settings(module_workspace, "north", source(["ghi", "ac_power"]))
    write_export(folder, "may.csv", sunny("2024-05-10", 2))
    write_export(folder, "june.csv", sunny("2024-06-10", 2))
    run_pipeline(module_workspace)
    return module_workspace


@pytest.fixture
def built(original, workspace):
    """A copy of a built workspace, elsewhere."""
    shutil.copytree(original.root, workspace.root)
    return workspace


def test_a_second_run_changes_nothing(original):
    before = tree(original.root)
    assert run_pipeline(original).was_up_to_date
    after = tree(original.root)
    assert {path.name for path in after if after[path] != before.get(path)} <= {"run.lock"}


@pytest.mark.system
def test_a_run_succeeds_under_a_reader_and_rewrites_only_the_touched_month(built, original):
    run_pipeline(built, recompute=(dt.date(2024, 5, 1), dt.date(2024, 6, 30)))
    assert_same_marts(snapshot(built), snapshot(original))
    months = tree(built.readings / "north")
    command = [sys.executable, "-c", HOLDER, built.warehouse]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as reader:
        assert int(reader.stdout.readline()) == 4 * 144 * 2
        write_export(built.plants / "north", "more.csv", sunny("2024-06-12"))
        run_pipeline(built)
        assert int(reader.communicate("\n\n")[0]) == 4 * 144 * 2
    assert rows(built, "select count(*) from readings") == [(5 * 144 * 2,)]
    changed = [
        path.name for path, now in tree(built.readings / "north").items() if now != months[path]
    ]
    assert changed == ["2024-06.parquet"]


@pytest.mark.system
def test_an_edit_takes_effect_even_on_files_that_have_left_the_inbox(built, tmp_path):
    edited = source(["ghi", "ac_power", "temp_air"], label="end", name="renamed")
    edited["channels"][1]["scale"] = 0.5
    fresh = Workspace.at(tmp_path / "fresh")
    shutil.copytree(built.plants, fresh.plants)
    energy_kwh = query(built, "from plant_daily")["energy_kwh"].sum()
    (built.plants / "north" / "inbox" / "may.csv").unlink()
    for one in (built, fresh):
        write_settings(
            one, "north", edited, dc_capacity_kw=200, timezone="Europe/Madrid", store="other"
        )
        run_pipeline(one)
    days = query(built, "from plant_daily")
    assert days["energy_kwh"].sum() == pytest.approx(energy_kwh / 2, rel=1e-4)
    assert days["pr_pct"].tolist() == pytest.approx([20] * 4, abs=0.3)
    assert_same_marts(snapshot(built), snapshot(fresh))


def test_a_file_that_turns_unreadable_keeps_its_rows_and_others_still_load(built):
    (built.plants / "north" / "inbox" / "may.csv").write_bytes(b"\x1f\x8b\x08broken")
    add_plant(built, "south", sunny())
    [failure] = run_pipeline(built).failures
    assert failure.startswith("plants/north/inbox/may.csv: the gzip archive is damaged")
    assert rows(built, "select plant_id, count(*) from plant_daily group by 1 order by 1") == [
        ("north", 4),
        ("south", 1),
    ]
    assert run_pipeline(built).failures == [failure]


def test_stale_days_are_cleared_once_published(original):
    with open_store(original, "main") as connection:
        assert connection.execute("from state.stale_days").fetchall() == []


@pytest.mark.system
def test_a_store_of_an_earlier_release_gains_the_new_marts(built, original):
    with open_store(built, "main") as connection:
        for table in ("marts.device_losses", "marts.loss_ledger", "work.device_day_sums"):
            connection.execute(f"drop table {table}")
        connection.execute("update state.store set build_id = 'an earlier release'")
    run_pipeline(built)
    assert_same_marts(snapshot(built), snapshot(original))


def overwrite_the_middle(path):
    with path.open("r+b") as stream:
        stream.seek(path.stat().st_size // 3)
        stream.write(b"\xff" * (path.stat().st_size // 3))


@pytest.mark.system
def test_damaged_published_files_are_written_anew(built, original):
    run_pipeline(built)
    may, june = sorted((built.readings / "north").iterdir())
    os.truncate(may, may.stat().st_size // 2)
    overwrite_the_middle(june)
    assert not run_pipeline(built).was_up_to_date
    assert_same_marts(snapshot(built), snapshot(original))

    # As a failing disk would leave it: of the same size and age.
    before = built.warehouse.stat()
    overwrite_the_middle(built.warehouse)
    os.utime(built.warehouse, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert not run_pipeline(built).was_up_to_date
    assert_same_marts(snapshot(built), snapshot(original))

    may.unlink()
    may.write_bytes(b"PAR1")
    run_pipeline(built)
    assert len(pd.read_parquet(may)) == 2 * 144 * 2


def rename_in_warehouse(workspace):
    """As an answer to an order changes rows."""
    with run_lock(workspace), amended(workspace), opened_draft(workspace) as connection:
        connection.execute("update warehouse.marts.plants set name = 'amended'")


@pytest.mark.system
def test_an_amended_warehouse_is_built_upon_and_made_equal_to_the_store(built, original):
    run_pipeline(built)
    rename_in_warehouse(built)
    assert is_intact(built)
    assert not run_pipeline(built).was_up_to_date
    assert_same_marts(snapshot(built), snapshot(original))
    assert run_pipeline(built).was_up_to_date


@pytest.mark.system
def test_an_amendment_does_not_hide_an_edit_by_another_program(built, original):
    with duckdb.connect(built.warehouse) as connection:
        connection.execute("delete from marts.hourly_balance")
    rename_in_warehouse(built)
    assert not is_intact(built)
    run_pipeline(built)
    assert_same_marts(snapshot(built), snapshot(original))


@pytest.mark.system
def test_a_morning_that_runs_out_of_its_memory_goes_on_with_all(built, monkeypatch):
    monkeypatch.delenv("SUNLEDGER_MEMORY", raising=False)
    limits_gb = []

    def plan_greedily(connection):
        limit = "select parse_formatted_bytes(current_setting('memory_limit')) / 1e9"
        limits_gb.append(connection.execute(limit).fetchone()[0])
        if limits_gb[-1] < 1:
            connection.execute("set global memory_limit = '40MB'")
            connection.execute("select list(n) from range(100_000_000) as numbers (n)")
        batches.plan_joint_batches(connection)

    monkeypatch.setattr("dagster_project.pipeline.building.plan_joint_batches", plan_greedily)
    write_export(built.plants / "north", "more.csv", sunny("2024-06-12"))
    assert not run_pipeline(built).failures
    assert limits_gb[:2] == pytest.approx([0.8, 2], rel=0.1)
    assert rows(built, "select count(*) from plant_daily") == [(5,)]
