"""Running the pipeline from a program or the command line, through the assets Dagster uses."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import get_args

from dagster_project.errors import SettingsError, SunledgerError, is_interruption
from dagster_project.notices import Kind, note_history_left_out, read_notices
from dagster_project.orders.alerts import send_alerts
from dagster_project.orders.answers import publish_answers
from dagster_project.reading.fleets import add_new_sites
from dagster_project.reading.plant_folders import read_folders
from dagster_project.run_log import QUIET, run_log
from dagster_project.store.connection import memory_limit, run_lock
from dagster_project.store.warehouse import is_code_built, is_up_to_date
from dagster_project.transfer.delivery import deliver_marts
from dagster_project.transfer.fetching import fetch_files
from dagster_project.workspace import Workspace


@dataclass(frozen=True)
class RunResult:
    plant_ids: list[str]
    was_up_to_date: bool
    # A message for each file, analysis or model that failed while the rest was published.
    failures: list[str]
    # A message for each plant whose data have stopped arriving.
    stale: list[str] = field(default_factory=list)
    # A message for each file in an inbox that no source reads.
    unmatched: list[str] = field(default_factory=list)
    # A message for each plant or source whose stored readings are not published.
    left_out: list[str] = field(default_factory=list)
    # A message for each test of the workspace's own dbt project that warned.
    test_warnings: list[str] = field(default_factory=list)
    # A message for each remote folder that could not be fetched.
    unfetched: list[str] = field(default_factory=list)
    # A message for each peer group whose plants are in several stores.
    split_groups: list[str] = field(default_factory=list)


class PlantsLeftOutError(SettingsError):
    """Some plants have wrong settings and keep their last results. `result` is of the others."""

    def __init__(self, mistakes: list[str], result: RunResult) -> None:
        ending = "These plants keep their last results. The others are up to date."
        super().__init__("\n".join([*mistakes, ending]))
        self.result = result


def run_pipeline(
    workspace: Workspace,
    plant_ids: Sequence[str] = (),
    recompute: tuple[dt.date, dt.date] | None = None,
    scheduler: str | None = None,
) -> RunResult:
    """Load what is new for the plants (all by default), bring everything up to date and publish.

    `recompute` is a first and a last day to compute again. `scheduler` is the address of a Dask
    cluster to build the stores on. Wrong settings raise SettingsError, once the plants with sound
    ones are published. `plant_ids` names the plants.
    """
    if recompute and recompute[0] > recompute[1]:
        raise SettingsError(
            f"The range ends on {recompute[1]}, before it starts on {recompute[0]}."
        )
    memory_limit()
    with _alerting_on_failure(workspace, plant_ids):
        add_new_sites(workspace)
        plants, mistakes = read_folders(workspace, plant_ids)
    broken = []
    with run_lock(workspace):
        with _alerting_on_failure(workspace, plant_ids):
            fetch_files(workspace, plants)
            was_up_to_date = recompute is None and is_up_to_date(workspace, plants)
            was_up_to_date = was_up_to_date and is_code_built(workspace)
        if was_up_to_date:
            # Data go stale, and deliveries are tried again, while nothing changes.
            deliver_marts(workspace)
            send_alerts(workspace, plant_ids)
            note_history_left_out(workspace)
        else:
            with run_log(workspace):
                broken = _execute(workspace, plant_ids, recompute, scheduler)
        notices = read_notices(workspace, plants, [] if plant_ids else plants)
    publish_answers(workspace)
    texts = {kind: [one.text for one in notices if one.kind == kind] for kind in get_args(Kind)}
    texts["failures"] += broken
    result = RunResult([plant.id for plant in plants], was_up_to_date, **texts)
    if mistakes:
        raise PlantsLeftOutError(list(mistakes.values()), result)
    return result


@contextmanager
def _alerting_on_failure(workspace: Workspace, plant_ids: Sequence[str]) -> Iterator[None]:
    """For what comes before the assets, which report their own failures."""
    try:
        yield
    except SunledgerError as error:
        # A misspelt name on the command line is no plant's trouble.
        if set(plant_ids) <= set(workspace.plant_ids()):
            send_alerts(workspace, plant_ids, str(error))
        raise


def _execute(
    workspace: Workspace,
    plant_ids: Sequence[str],
    recompute: tuple[dt.date, dt.date] | None,
    scheduler: str | None,
) -> list[str]:
    """Returns a message if an asset of the user's own failed."""
    # Imported here, so that a run with nothing to do answers at once.
    import dagster as dg

    from dagster_project.assets.assembly import build_definitions, user_mistake
    from dagster_project.assets.backfill import MONTHS
    from dagster_project.pipeline.plan import PUBLISH_STEP

    config = dict(QUIET)
    if recompute:
        first, last = map(str, recompute)
        config["ops"] = {"requested_days": {"config": {"first": first, "last": last}}}
    definitions = build_definitions(workspace, plant_ids, scheduler, is_command=True)
    job = definitions.resolve_job_def("backfill" if recompute else "refresh")
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        # The dates in the config override the month, which the job needs only as a form.
        month = MONTHS.get_last_partition_key() if recompute else None
        try:
            job.execute_in_process(config, instance, partition_key=month)
        except BaseException as error:
            if is_interruption(error):
                raise KeyboardInterrupt from None
            done = instance.get_latest_materialization_event(dg.AssetKey(PUBLISH_STEP))
            is_users = done and workspace.definitions.is_file()
            if isinstance(error, SunledgerError | SystemExit) or not is_users:
                raise
            return [user_mistake(workspace, error)]
    return []
