"""Putting assets, jobs and automation together for one workspace."""

from collections.abc import Sequence

import dagster as dg

from dagster_project.assets import automation
from dagster_project.assets.backfill import requested_days
from dagster_project.assets.resource import WorkspaceResource
from dagster_project.assets.warehouse_assets import warehouse_assets
from dagster_project.transform.graph import load_graph
from dagster_project.workspace import Workspace


def build_definitions(
    workspace: Workspace, plant_ids: Sequence[str] = (), scheduler: str | None = None
) -> dg.Definitions:
    resource = WorkspaceResource(
        root=str(workspace.root), plant_ids=list(plant_ids), scheduler=scheduler
    )
    return dg.Definitions(
        assets=[requested_days, warehouse_assets(load_graph(workspace))],
        jobs=[automation.refresh, automation.morning, automation.backfill],
        schedules=automation.daily_schedules(workspace),
        sensors=[automation.inbox_sensor(workspace), automation.dead_run_sensor(workspace)],
        resources={"workspace": resource},
        # A store has one writer, so the steps of a run take turns in one process.
        executor=dg.in_process_executor,
    )
