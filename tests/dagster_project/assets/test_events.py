"""Dagster's events say what happened. The tests follow one workspace, in order."""

import shutil

import dagster as dg
import duckdb
import pandas as pd
import pytest
from typer.testing import CliRunner

from dagster_project.analyses.registry import ANALYSES
from dagster_project.assets.assembly import build_definitions
from dagster_project.cli.main import app
from dagster_project.errors import SettingsError
from dagster_project.run import run_pipeline
from dagster_project.run_log import QUIET
from dagster_project.store.connection import open_store
from dagster_project.store.days import date_of
from dagster_project.store.staleness import mark_plant
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace
from tests.workspaces import add_plant, rows, sunny, write_export


def execute(workspace, *assets, job="refresh", **options):
    """Materializations and observations by asset, and checks by name."""
    selection = [dg.AssetKey(name) for name in assets] or None
    job = build_definitions(workspace).resolve_job_def(job)
    result = job.execute_in_process(QUIET, asset_selection=selection, **options)
    built = [one.materialization for one in result.get_asset_materialization_events()]
    seen = [
        one.event_specific_data.asset_observation for one in result.get_asset_observation_events()
    ]
    facts = (
        {one.asset_key.path[0]: {k: v.value for k, v in one.metadata.items()} for one in events}
        for events in (built, seen)
    )
    return *facts, {one.check_name: one for one in result.get_asset_check_evaluations()}


@pytest.fixture(scope="module")
def first_run(module_workspace):
    folder = add_plant(module_workspace, "north", sunny())
    for month in (4, 5):
        write_export(folder, f"{month}.csv", sunny(f"2024-0{month}-30"))
    yesterday = pd.Timestamp.now("UTC").date() - pd.Timedelta(days=1)
    add_plant(module_workspace, "south", sunny(yesterday))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DBT_EMPTY", "true")
        patch.setenv("DBT_TARGET", "elsewhere")
        return execute(module_workspace)


@pytest.fixture
def built(module_workspace, first_run):
    return module_workspace


def test_what_was_built_has_its_rows_and_time_whatever_dbt_variables_are_set(built, first_run):
    made, skipped, checks = first_run
    assert rows(built, "select count(*) from plant_daily") == [(4,)]
    assert made["plant_daily"]["dagster/row_count"] == 4
    assert made["plant_daily"]["seconds"] > 0
    assert made["sun_position"]["status"] == "ok: 2"
    assert "north: The mount is fixed." in skipped["tracker_failures"]["reason"]
    assert not made.keys() & skipped.keys()
    assert checks["every_interval_has_one_reading"].passed


def test_only_the_plant_whose_data_have_stopped_is_stale(built, first_run):
    [failed] = [one for one in first_run[2].values() if not one.passed]
    assert failed.check_name == "no_plant_is_stale"
    assert failed.description.startswith("north is stale: its data end on 2024-06-10")
    summary = CliRunner().invoke(app, ["run", "-w", str(built.root)])
    assert summary.exit_code == 0
    assert "north is stale" in summary.stdout
    assert "south is stale" not in summary.stdout + failed.description


def test_a_run_with_nothing_new_claims_no_work(built):
    made, skipped, checks = execute(built, job="morning")
    assert list(made) == ["morning_report"]
    assert "up to date" in skipped["plant_daily"]["reason"]
    assert set(checks) == {
        "every_file_and_plant_succeeded",
        "no_plant_is_stale",
        "every_server_answered",
        "the_copy_succeeded",
    }


def test_a_copied_workspace_never_reads_the_old_place(built, tmp_path):
    copy = Workspace.at(shutil.copytree(built.root, tmp_path / "copy"))
    count = "select count(*) from marts.readings"
    with (
        duckdb.connect(copy.warehouse, read_only=True) as client,
        pytest.raises(duckdb.Error, match="moved or copied"),
    ):
        client.sql(count).fetchall()
    with duckdb.connect(built.warehouse, read_only=True) as client:
        assert client.sql(count).fetchall() == [(4 * 144 * 3,)]
    with open_warehouse(copy) as connection:
        assert connection.sql(count).fetchall() == [(4 * 144 * 3,)]
        shutil.rmtree(copy.readings)
        with pytest.raises(duckdb.IOException):
            connection.sql(count).fetchall()


def test_one_asset_runs_what_it_needs_and_a_backfill_marks_its_months(built):
    months = {
        "dagster/asset_partition_range_start": "2024-03-01",
        "dagster/asset_partition_range_end": "2024-05-01",
    }
    execute(built, "requested_days", job="backfill", tags=months)
    with open_store(built, "main") as connection:
        stale = connection.execute("from state.stale_days order by 1").fetchall()
    assert [str(date_of(day)) for (day,) in stale] == ["2024-04-30", "2024-05-30"]
    made, _, _ = execute(built, "plane_conditions")
    assert {"sun_position", "int_weather", "plane_conditions"} <= set(made)
    assert not {"plant_daily", "warehouse"} & set(made)


def test_an_answer_to_an_order_redoes_no_analysis(built):
    execute(built)
    (built.plants / "north" / "order_notes.csv").write_text("order_id,status\nabc,dismissed\n")
    made, _, _ = execute(built)
    assert {"work_orders", "warehouse"} <= set(made)
    assert not set(made) & {*ANALYSES, "int_weather", "plant_daily"}


def test_wrong_settings_hold_up_one_plant_and_a_client_that_attaches_sees_the_rest(built):
    days = "select plant_id, count(*) from w.marts.plant_daily group by 1 order by 1"
    with duckdb.connect() as old_client:
        old_client.execute(f"attach '{built.warehouse}' as w (read_only)")
        (built.plants / "south" / "devices.csv").write_text("device_id,kind\nA,windmill\n")
        write_export(built.plants / "north", "more.csv", sunny("2024-06-11"))
        with pytest.raises(SettingsError, match=r"south/devices\.csv, line 2"):
            run_pipeline(built)
        with duckdb.connect() as client:
            client.execute(f"attach '{built.warehouse}' as w (read_only)")
            assert client.sql(days).fetchall() == [("north", 4), ("south", 1)]
        assert old_client.sql(days).fetchall() == [("north", 3), ("south", 1)]


def test_a_failed_dbt_test_is_a_failed_check(built):
    with open_store(built, "main") as connection:
        connection.execute(
            "insert into raw.readings select * from raw.readings order by day_id limit 1"
        )
        mark_plant(connection, 0)
    made, _, checks = execute(built, raise_on_error=False)
    assert not checks["every_interval_has_one_reading"].passed
    assert "warehouse" not in made


@pytest.mark.parametrize("memory", ["-1", "0", "0GB", "none", "lots", "1MB"])
def test_a_memory_limit_that_is_no_size_is_refused(built, monkeypatch, memory):
    monkeypatch.setenv("SUNLEDGER_MEMORY", memory)
    with pytest.raises(SettingsError, match="SUNLEDGER_MEMORY"):
        run_pipeline(built)
