"""The assets at the two ends of the graph: requesting days, loading, and publishing."""

import datetime as dt

import dagster as dg

from dagster_project.assets.resource import WorkspaceResource
from dagster_project.errors import SettingsError, listed
from dagster_project.store.loading import LOAD_STEP, load_store, load_stores, request_days
from dagster_project.store.publish import publish
from dagster_project.store.reading_files import export_months
from dagster_project.store.warehouse import failures, open_warehouse
from dagster_project.transform.graph import PHASES, Graph

MONTHS = dg.MonthlyPartitionsDefinition(start_date="1998-01-01", end_offset=1)
_EXPORT_STEP = "parquet_readings"


class DateRange(dg.Config):
    """Exact dates (YYYY-MM-DD), in place of the chosen months."""

    first: str | None = None
    last: str | None = None


# Only this asset is partitioned: Dagster logs an event for each asset and partition, which
# for a year of days takes far longer than the work.
@dg.asset(partitions_def=MONTHS, backfill_policy=dg.BackfillPolicy.single_run(), group_name="load")
def requested_days(
    context: dg.AssetExecutionContext, config: DateRange, workspace: WorkspaceResource
) -> None:
    """Marks the chosen months as stale, so that the assets downstream compute them again."""
    if config.first and config.last:
        first, last = map(dt.date.fromisoformat, (config.first, config.last))
    else:
        window = context.partition_time_window
        first, last = window.start.date(), window.end.date() - dt.timedelta(days=1)
    request_days(workspace.workspace, workspace.plants(), first, last)


@dg.asset(name=LOAD_STEP, deps=[requested_days], group_name="load", kinds={"duckdb"})
def raw_readings(workspace: WorkspaceResource) -> dg.MaterializeResult:
    """The readings of every file ever loaded. New and changed files mark their days as stale."""
    if workspace.only_store:
        files_read = load_store(workspace.workspace, workspace.only_store, workspace.plants())
    else:
        files_read = load_stores(workspace.workspace, workspace.plants())
    return dg.MaterializeResult(metadata={"files_read": files_read})


@dg.asset(name=_EXPORT_STEP, deps=["readings"], group_name="publish", kinds={"parquet"})
def parquet_readings(workspace: WorkspaceResource) -> None:
    """A new Parquet file for each month with a stale day. No reader sees it before publication."""
    for store in workspace.stores():
        with workspace.step(store, _EXPORT_STEP, after=PHASES) as connection:
            if connection:
                export_months(connection, workspace.workspace, stale=True)


def warehouse_asset(graph: Graph) -> dg.AssetsDefinition:
    check = dg.AssetCheckSpec("every_file_and_plant_succeeded", asset="warehouse")

    @dg.asset(
        deps=[*graph.marts, _EXPORT_STEP],
        check_specs=[check],
        group_name="publish",
        kinds={"duckdb"},
    )
    def warehouse(workspace: WorkspaceResource) -> dg.MaterializeResult:
        """warehouse.duckdb and the Parquet readings behind it."""
        workspace.release_store()
        publish(workspace.workspace, graph.marts, after=(*PHASES, _EXPORT_STEP))
        with open_warehouse(workspace.workspace) as connection:
            found = failures(connection, [plant.id for plant in workspace.plants()])
        result = dg.AssetCheckResult(passed=not found, description=listed(found, 20) or None)
        return dg.MaterializeResult(check_results=[result])

    return warehouse


@dg.asset(deps=["warehouse"], group_name="publish", kinds={"plotly"})
def morning_report(workspace: WorkspaceResource) -> dg.MaterializeResult:
    """The HTML report of the last day with data."""
    # Its imports take seconds, which the other jobs are spared.
    from dagster_project.report import write_report

    try:
        path = write_report(workspace.workspace)
    except SettingsError as error:
        # A plant that awaits its first file is no reason for a failed run.
        return dg.MaterializeResult(metadata={"not_written": str(error)})
    return dg.MaterializeResult(metadata={"path": dg.MetadataValue.path(path)})
