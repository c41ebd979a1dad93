"""The jobs, the daily schedule and the sensor on the inboxes."""

import os

import dagster as dg

from dagster_project.assets.ends import morning_report, requested_days
from dagster_project.errors import SettingsError
from dagster_project.reading.inbox import inputs_digest, plant_inboxes
from dagster_project.settings.loading import digest, load_plants
from dagster_project.workspace import Workspace

CRON_VARIABLE = "SUNLEDGER_CRON"
DEFAULT_CRON = "0 5 * * *"

refresh = dg.define_asset_job(
    "refresh",
    dg.AssetSelection.all() - dg.AssetSelection.assets(requested_days, morning_report),
    description="Loads what is new, brings everything up to date and publishes.",
)
morning = dg.define_asset_job(
    "morning",
    dg.AssetSelection.all() - dg.AssetSelection.assets(requested_days),
    description="The same as refresh, and writes the report.",
)
backfill = dg.define_asset_job(
    "backfill",
    dg.AssetSelection.all() - dg.AssetSelection.assets(morning_report),
    description="The same as refresh, and computes the chosen months again.",
)


def daily_schedule(workspace: Workspace) -> dg.ScheduleDefinition:
    """Runs in the morning of the first plant, so that yesterday is complete there."""
    try:
        zone = load_plants(workspace, workspace.plant_ids()[:1])[0].settings.timezone
    except SettingsError:
        zone = "UTC"
    return dg.ScheduleDefinition(
        name="daily_refresh",
        job=morning,
        cron_schedule=os.environ.get(CRON_VARIABLE) or DEFAULT_CRON,
        execution_timezone=zone,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )


def inbox_sensor(workspace: Workspace) -> dg.SensorDefinition:
    @dg.sensor(
        name="inbox",
        job=refresh,
        minimum_interval_seconds=30,
        default_status=dg.DefaultSensorStatus.RUNNING,
    )
    def watch(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Starts a run when a file arrives or changes, or settings are edited."""
        try:
            plants = [(plant, plant_inboxes(plant)) for plant in load_plants(workspace)]
            state = digest(*(plant.id + inputs_digest(plant, inboxes) for plant, inboxes in plants))
            if state == context.cursor:
                return dg.SkipReason("Nothing has changed.")
        except SettingsError as error:
            return dg.SkipReason(str(error))
        context.update_cursor(state)
        return dg.RunRequest()

    return watch
