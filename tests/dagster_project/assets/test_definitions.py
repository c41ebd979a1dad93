import datetime as dt
import os
import runpy
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import dagster as dg
import pytest

from dagster_project.assets import automation
from dagster_project.assets.assembly import build_definitions
from dagster_project.assets.resource import WORKSPACE_TAG
from dagster_project.store.connection import run_lock
from dagster_project.transform.graph import load_graph, marts_of
from tests.workspaces import add_plant, sunny, write_export


def test_one_graph_leads_from_the_files_to_the_warehouse(workspace, monkeypatch):
    monkeypatch.setenv("SUNLEDGER_WORKSPACE", str(workspace.root))
    definitions = runpy.run_module("dagster_project.definitions")["defs"]
    dg.Definitions.validate_loadable(definitions)
    graph = definitions.resolve_asset_graph()
    upstream = dg.AssetSelection.assets("morning_report", "alerts").upstream().resolve(graph)
    assert upstream == dg.AssetSelection.assets("requested_days").downstream().resolve(graph)
    assert upstream == graph.get_all_asset_keys()
    assert [key.path for key in upstream if graph.get(key).partitions_def] == [["requested_days"]]


def test_a_schedule_ticks_in_the_morning_of_each_plant(workspace):
    for name, zone in (("a", "Asia/Tokyo"), ("b", "America/Lima"), ("c", "Asia/Tokyo")):
        add_plant(workspace, name, sunny(), timezone=zone)
    definitions = build_definitions(workspace)
    assert [(one.name, one.execution_timezone) for one in definitions.schedules] == [
        ("daily_refresh", "Asia/Tokyo"),
        ("daily_refresh_america_lima", "America/Lima"),
    ]
    schedule = definitions.resolve_schedule_def("daily_refresh")
    assert schedule.cron_schedule == "0 5 * * *"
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


@pytest.fixture
def instance():
    with dg.instance_for_test() as instance:
        yield instance


def add_run(instance, status, tags):
    return instance.add_run(dg.DagsterRun("refresh", status=dg.DagsterRunStatus[status], tags=tags))


def test_the_sensor_asks_again_after_a_failure_but_not_for_ever(workspace, instance):
    add_plant(workspace, "north", sunny())
    sensor = build_definitions(workspace).resolve_sensor_def("inbox")
    context = dg.build_sensor_context(instance=instance)
    for _ in range(3):
        run = add_run(instance, "STARTED", sensor(context).tags)
        assert "under way" in sensor(context).skip_message
        instance.report_run_failed(run)
    assert "3 runs have failed" in sensor(context).skip_message


def test_only_a_run_whose_process_is_gone_is_failed(workspace, instance, monkeypatch):
    own = add_run(instance, "STARTED", {WORKSPACE_TAG: str(workspace.root)})
    other = add_run(instance, "STARTED", {WORKSPACE_TAG: "elsewhere"})
    sensor = automation.dead_run_sensor(workspace)

    def statuses():
        sensor(dg.build_sensor_context(instance=instance))
        return [instance.get_run_by_id(run.run_id).status.value for run in (own, other)]

    assert statuses() == ["STARTED", "STARTED"]
    later = time.time() + 120
    monkeypatch.setattr(automation.time, "time", lambda: later)
    with run_lock(workspace), ThreadPoolExecutor(1) as pool:
        assert pool.submit(statuses).result() == ["STARTED", "STARTED"]
    assert statuses() == ["FAILURE", "STARTED"]


def test_no_intermediate_model_reads_a_mart(workspace):
    graph = load_graph(workspace)
    models = [node for node in graph.values() if node.schema in ("staging", "intermediate")]
    assert len(models) > 50
    assert [node.name for node in models if marts_of(graph).keys() & node.parents] == []


def test_a_job_of_the_users_lives_as_long_as_its_process(workspace, instance, monkeypatch):
    monkeypatch.setattr(automation, "_is_ours", lambda *_: True)
    with subprocess.Popen(["true"]) as ended:
        pids = [os.getpid(), ended.pid]
    started = dg.DagsterRunStatus.STARTED
    runs = [instance.add_run(dg.DagsterRun("theirs", status=started)) for _ in pids]
    for run, pid in zip(runs, pids, strict=True):
        instance.report_engine_event(f"Started process for run (pid: {pid}).", run)
    monkeypatch.setattr(automation, "_STARTING_S", -1)
    automation.dead_run_sensor(workspace)(dg.build_sensor_context(instance=instance))
    found = [instance.get_run_by_id(run.run_id).status.value for run in runs]
    assert found == ["STARTED", "FAILURE"]
