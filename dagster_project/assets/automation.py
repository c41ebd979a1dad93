"""The jobs, the daily schedules, and the sensors on the inboxes and on dead runs."""

import os
import re
import time
from collections.abc import Sequence
from typing import Any

import dagster as dg
import psutil

from dagster_project.assets.backfill import requested_days
from dagster_project.assets.resource import WORKSPACE_TAG
from dagster_project.errors import SettingsError
from dagster_project.pipeline.plan import REPORT_STEP
from dagster_project.reading.fleets import add_new_sites
from dagster_project.reading.plant_folders import read_folders, time_zones
from dagster_project.settings.plant_folder import digest
from dagster_project.store.connection import is_running
from dagster_project.store.warehouse import inputs_of, read_receipt
from dagster_project.workspace import Workspace

CRON_VARIABLE = "SUNLEDGER_CRON"
DEFAULT_CRON = "0 5 * * *"
_INPUTS_TAG = "sunledger/inputs"
_REQUEST = requested_days.key.to_user_string()
# The assets that each job leaves out, and what it does.
_JOBS = {
    "refresh": ([_REQUEST, REPORT_STEP], "Loads what is new, brings all up to date and publishes."),
    "morning": ([_REQUEST], "The same as refresh, and writes the report."),
    "backfill": ([REPORT_STEP], "The same as refresh, and computes the chosen months again."),
}
_SENSOR_S = 30
# A run has taken the workspace's lock this long after it was launched.
_STARTING_S = 60
# After so many failures on the same files, the sensor waits this long between tries.
_QUICK_TRIES, _RETRY_S = 3, 3600


def jobs(definitions: dg.Definitions | None) -> list[Any]:
    """`definitions` has assets of the user's, of which those run that follow from the files."""
    chosen: dg.AssetSelection = dg.AssetSelection.assets(requested_days).downstream().upstream()
    if definitions:
        specs = definitions.resolve_all_asset_specs()
        # A job can have only one kind of partitions.
        others = [one.key for one in specs if one.partitions_def and one.key != requested_days.key]
        chosen -= dg.AssetSelection.assets(*others).downstream()
    return [
        dg.define_asset_job(name, chosen - dg.AssetSelection.assets(*left_out), description=text)
        for name, (left_out, text) in _JOBS.items()
    ]


def daily_schedules(workspace: Workspace) -> list[dg.ScheduleDefinition]:
    """A run in the morning of each time zone that has a plant, when yesterday is complete there."""
    return [
        dg.ScheduleDefinition(
            name="daily_refresh" + f"_{_plain(zone)}" * (number > 0),
            job_name="morning",
            cron_schedule=os.environ.get(CRON_VARIABLE) or DEFAULT_CRON,
            execution_timezone=zone,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
        for number, zone in enumerate(time_zones(workspace))
    ]


def _plain(zone: str) -> str:
    return re.sub(r"\W", "_", zone.lower().replace("+", "_plus_"))


def inbox_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.sensor(
        name="inbox",
        job_name="refresh",
        minimum_interval_seconds=_SENSOR_S,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Starts a run whenever the files or the settings differ from what is published."""
        try:
            add_new_sites(workspace)
            plants, mistakes = read_folders(workspace)
        except SettingsError as error:
            return dg.SkipReason(str(error))
        inputs, receipt = inputs_of(plants), read_receipt(workspace)
        if receipt.covers(workspace, inputs) and receipt.code == workspace.code_digest():
            return dg.SkipReason("\n".join(["Nothing has changed.", *mistakes.values()]))
        state = digest(*inputs, *inputs.values(), workspace.code_digest())
        tries = _runs(context, tags={_INPUTS_TAG: state})
        if any(not run.dagster_run.is_finished for run in tries):
            return dg.SkipReason("A run for these files is under way.")
        # The cursor only covers the moment before Dagster has the run that was asked for.
        asked, _, asked_s = (context.cursor or "").partition(" ")
        if not tries and asked == state and time.time() - float(asked_s or 0) < _STARTING_S:
            return dg.SkipReason("A run for these files has been asked for.")
        if len(tries) >= _QUICK_TRIES and _age_s(tries[0]) < _RETRY_S:
            return dg.SkipReason(f"{len(tries)} runs have failed. The next follows within an hour.")
        context.update_cursor(f"{state} {time.time()}")
        return dg.RunRequest(tags={_INPUTS_TAG: state})

    return watch


def dead_run_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.sensor(
        name="dead_runs",
        minimum_interval_seconds=_SENSOR_S,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch(context: dg.SensorEvaluationContext) -> dg.SkipReason:
        """Fails the runs whose process was killed, which would hold the queue for ever."""
        unfinished = [dg.DagsterRunStatus[name] for name in ("STARTING", "STARTED", "CANCELING")]
        old = [
            run.dagster_run
            for run in _runs(context, statuses=unfinished)
            if _age_s(run) > _STARTING_S and _is_ours(run.dagster_run, workspace)
        ]
        dead = [run for run in old if _is_dead(run, context.instance, workspace)]
        for run in dead:
            context.instance.report_run_failed(run, "Its process is gone. The next run goes on.")
        return dg.SkipReason(f"Runs found dead: {len(dead)}.")

    return watch


def _is_ours(run: dg.DagsterRun, workspace: Workspace) -> bool:
    """One without the tag is a job of the user's, or died before it could tag itself."""
    if WORKSPACE_TAG in run.tags:
        return run.tags[WORKSPACE_TAG] == str(workspace.root)
    origin = run.remote_job_origin
    return bool(origin and origin.location_name.startswith("dagster_project"))


def _is_dead(run: dg.DagsterRun, instance: dg.DagsterInstance, workspace: Workspace) -> bool:
    """Sunledger's runs hold a lock that the system frees when they die. Others have a process."""
    if WORKSPACE_TAG in run.tags or run.job_name in _JOBS:
        return not is_running(workspace)
    events = instance.all_logs(run.run_id, of_type=dg.DagsterEventType.ENGINE_EVENT)
    started = re.search(r"\(pid: (\d+)\)", " ".join(one.message for one in events))
    return bool(started and not psutil.pid_exists(int(started[1])))


def _runs(context: dg.SensorEvaluationContext, **filters: Any) -> Sequence[dg.RunRecord]:
    """The newest first. A sensor that a program calls by itself may have no instance."""
    try:
        return context.instance.get_run_records(dg.RunsFilter(**filters))
    except dg.DagsterInvariantViolationError:
        return []


def _age_s(run: dg.RunRecord) -> float:
    return time.time() - run.update_timestamp.timestamp()
