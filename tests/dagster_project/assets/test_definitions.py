import datetime as dt
import runpy

import dagster as dg
import pytest

from dagster_project.assets.assembly import build_definitions
from dagster_project.errors import SunledgerError
from dagster_project.store.connection import open_store
from dagster_project.store.staleness import date_of
from tests.workspaces import add_plant, rows, sunny, write_export

QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


def test_one_graph_leads_from_the_files_to_the_warehouse(workspace, monkeypatch):
    monkeypatch.setenv("SUNLEDGER_WORKSPACE", str(workspace.root))
    definitions = runpy.run_module("dagster_project.definitions")["defs"]
    dg.Definitions.validate_loadable(definitions)
    graph = definitions.resolve_asset_graph()
    upstream = dg.AssetSelection.assets("morning_report").upstream().resolve(graph)
    assert upstream == dg.AssetSelection.assets("requested_days").downstream().resolve(graph)
    assert upstream == graph.get_all_asset_keys()
    assert [key.path for key in upstream if graph.get(key).partitions_def] == [["requested_days"]]


def test_the_schedule_ticks_in_the_plants_morning(workspace):
    add_plant(workspace, "north", sunny(), timezone="Asia/Tokyo")
    schedule = build_definitions(workspace).resolve_schedule_def("daily_refresh")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 5 * * *", "Asia/Tokyo")
    context = dg.build_schedule_context(scheduled_execution_time=dt.datetime(2024, 6, 11, 5))
    assert len(schedule.evaluate_tick(context).run_requests) == 1


def test_the_sensor_asks_for_one_run_for_each_change(workspace):
    folder = add_plant(workspace, "north", sunny())
    sensor = build_definitions(workspace).resolve_sensor_def("inbox")
    context = dg.build_sensor_context()
    assert isinstance(sensor(context), dg.RunRequest)
    assert isinstance(sensor(context), dg.SkipReason)
    write_export(folder, "next.csv", sunny("2024-06-11"))
    assert isinstance(sensor(context), dg.RunRequest)


def test_a_backfill_marks_its_months_and_only_a_whole_run_publishes(workspace):
    folder = add_plant(workspace, "north", sunny())
    for month in (4, 5):
        write_export(folder, f"{month}.csv", sunny(f"2024-0{month}-30"))
    definitions = build_definitions(workspace)
    refresh = definitions.resolve_job_def("refresh")
    result = refresh.execute_in_process(QUIET)
    checks = result.get_asset_check_evaluations()
    assert "every_interval_has_one_reading" in [check.check_name for check in checks]
    assert all(check.passed for check in checks)
    assert rows(workspace, "select count(*) from plant_daily") == [(3,)]

    months = {
        "dagster/asset_partition_range_start": "2024-03-01",
        "dagster/asset_partition_range_end": "2024-05-01",
    }
    job = definitions.resolve_job_def("backfill")
    job.execute_in_process(QUIET, tags=months, asset_selection=[dg.AssetKey("requested_days")])
    with pytest.raises(SunledgerError, match="have not run since the last load"):
        refresh.execute_in_process(QUIET, asset_selection=[dg.AssetKey("warehouse")])
    with open_store(workspace, "main") as connection:
        stale = connection.execute("from state.stale_days order by 1").fetchall()
    assert [str(date_of(day)) for (day,) in stale] == ["2024-04-30", "2024-05-30"]
