"""The asset with which a backfill begins."""

import datetime as dt

import dagster as dg

from dagster_project.assets.resource import WorkspaceResource
from dagster_project.store.loading import request_days

MONTHS = dg.MonthlyPartitionsDefinition(start_date="1998-01-01", end_offset=1)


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
    request_days(workspace.workspace, workspace.folders().plants, first, last)
