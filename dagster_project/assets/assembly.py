"""Putting assets, jobs and automation together for one workspace."""

from collections.abc import Sequence

import dagster as dg

from dagster_project.analyses.registry import ANALYSES
from dagster_project.assets import automation, ends, middle
from dagster_project.assets.resource import WorkspaceResource
from dagster_project.transform.graph import PHASES, load_graph
from dagster_project.workspace import Workspace


def build_definitions(
    workspace: Workspace, plant_ids: Sequence[str] = (), only_store: str | None = None
) -> dg.Definitions:
    graph = load_graph(workspace)
    return dg.Definitions(
        assets=[
            ends.requested_days,
            ends.raw_readings,
            *(middle.dbt_assets(phase, graph) for phase in PHASES),
            *(middle.analysis_asset(analysis, graph) for analysis in ANALYSES),
            ends.parquet_readings,
            ends.warehouse_asset(graph),
            ends.morning_report,
        ],
        jobs=[automation.refresh, automation.morning, automation.backfill],
        schedules=[automation.daily_schedule(workspace)],
        sensors=[automation.inbox_sensor(workspace)],
        resources={
            "workspace": WorkspaceResource(
                root=str(workspace.root), plant_ids=list(plant_ids), only_store=only_store
            )
        },
        # A store has one writer, so the steps of a run take turns in one process.
        executor=dg.in_process_executor,
    )
