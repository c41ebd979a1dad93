"""The steps that follow the stores: publishing, checking what was published, alerts, the report."""

import time
from collections.abc import Iterator

from dagster_project.errors import SettingsError, listed
from dagster_project.notices import note_history_left_out
from dagster_project.orders.alerts import send_alerts
from dagster_project.pipeline.custom import build_custom
from dagster_project.pipeline.plan import (
    ALERT_STEP,
    DELIVERY_STEP,
    PUBLISH_STEP,
    REPORT_STEP,
    needs_of,
)
from dagster_project.pipeline.reports import Built, Checked, Report, Skipped
from dagster_project.reading.plant_folders import Folders
from dagster_project.store.publish import publish
from dagster_project.store.warehouse import (
    code_messages,
    failures,
    is_code_built,
    is_up_to_date,
    open_warehouse,
    stale_plants,
)
from dagster_project.transfer.delivery import deliver_marts, delivery_failure
from dagster_project.transfer.fetching import fetch_failures
from dagster_project.transform.graph import load_graph, marts_of
from dagster_project.workspace import Workspace

SUCCESS_CHECK, FRESHNESS_CHECK = "every_file_and_plant_succeeded", "no_plant_is_stale"
FETCH_CHECK, DELIVERY_CHECK = "every_server_answered", "the_copy_succeeded"
# The asset of each check.
CHECKS = {
    **dict.fromkeys((SUCCESS_CHECK, FRESHNESS_CHECK, FETCH_CHECK), PUBLISH_STEP),
    DELIVERY_CHECK: DELIVERY_STEP,
}


def publish_warehouse(
    workspace: Workspace, folders: Folders, mistake: str | None
) -> Iterator[Report]:
    """The marts, and then the workspace's own models. `mistake` is one in its definitions.py."""
    started, graph = time.perf_counter(), load_graph(workspace)
    if is_new := not is_up_to_date(workspace, folders.plants):
        publish(workspace, marts_of(graph), after=needs_of(graph)[PUBLISH_STEP])
    is_built = is_code_built(workspace)
    reports = [] if is_built else build_custom(workspace, mistake)
    if is_new or not is_built:
        yield Built(PUBLISH_STEP, {"seconds": round(time.perf_counter() - started, 2)})
    yield from reports
    note_history_left_out(workspace)
    with open_warehouse(workspace) as connection:
        failed = failures(connection, [plant.id for plant in folders.plants])
        stale = stale_plants(connection, folders.plants)
    failed += [*folders.mistakes.values(), *code_messages(workspace)[0]]
    yield Checked(PUBLISH_STEP, SUCCESS_CHECK, not failed, listed(failed, 20))
    yield Checked(PUBLISH_STEP, FRESHNESS_CHECK, not stale, listed(stale, 20), is_warning=True)
    silent = fetch_failures(workspace, folders.plants).values()
    yield Checked(PUBLISH_STEP, FETCH_CHECK, not silent, listed(silent, 20), is_warning=True)


def pass_on(workspace: Workspace, steps: list[str], plant_ids: list[str]) -> Iterator[Report]:
    """Those of the steps that take the warehouse to other people."""
    if DELIVERY_STEP in steps:
        if deliver_marts(workspace):
            yield Built(DELIVERY_STEP, {})
        failed = delivery_failure(workspace)
        yield Checked(DELIVERY_STEP, DELIVERY_CHECK, not failed, listed(failed))
    if ALERT_STEP in steps:
        if sent := send_alerts(workspace, plant_ids):
            yield Built(ALERT_STEP, {"messages": sent})
        else:
            yield Skipped(ALERT_STEP, "No message was due, or none could be delivered.")
    if REPORT_STEP in steps:
        # Its imports take seconds, which the other jobs are spared.
        from dagster_project.report import write_report

        try:
            yield Built(REPORT_STEP, {"path": str(write_report(workspace))})
        except SettingsError as error:
            # A plant that awaits its first file is no reason for a failed run.
            yield Skipped(REPORT_STEP, str(error))
