"""Running the pipeline from a program or the command line, through the assets Dagster uses."""

import datetime as dt
import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from logging.handlers import RotatingFileHandler

from dagster_project.errors import SettingsError
from dagster_project.settings.loading import load_plants
from dagster_project.store.connection import run_lock
from dagster_project.store.warehouse import failures, is_up_to_date, open_warehouse
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")


@dataclass(frozen=True)
class RunResult:
    plant_ids: list[str]
    was_up_to_date: bool
    # A message for each file or analysis that failed while the rest was published.
    failures: list[str]


def run_pipeline(
    workspace: Workspace,
    plant_ids: Sequence[str] = (),
    recompute: tuple[dt.date, dt.date] | None = None,
) -> RunResult:
    """Load what is new for the plants (all by default), bring everything up to date and publish.

    `recompute` is a first and a last day to compute again. Wrong settings raise SettingsError
    before anything is written.
    """
    if recompute and recompute[0] > recompute[1]:
        raise SettingsError(
            f"The range ends on {recompute[1]}, before it starts on {recompute[0]}."
        )
    plants = load_plants(workspace, plant_ids)
    with run_lock(workspace):
        was_up_to_date = recompute is None and is_up_to_date(workspace, plants)
        if not was_up_to_date:
            with _log_file(workspace):
                _execute(workspace, plant_ids, recompute)
        chosen = [plant.id for plant in plants]
        with open_warehouse(workspace) as connection:
            return RunResult(chosen, was_up_to_date, failures(connection, chosen))


def _execute(
    workspace: Workspace, plant_ids: Sequence[str], recompute: tuple[dt.date, dt.date] | None
) -> None:
    log.info("Starting")
    # Imported here, so that a run with nothing to do answers at once.
    import dagster as dg

    from dagster_project.assets.assembly import build_definitions
    from dagster_project.assets.ends import MONTHS

    config: dict[str, object] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    if recompute:
        first, last = map(str, recompute)
        config["ops"] = {"requested_days": {"config": {"first": first, "last": last}}}
    definitions = build_definitions(workspace, plant_ids)
    job = definitions.resolve_job_def("backfill" if recompute else "refresh")
    with dg.DagsterInstance.ephemeral(settings={"telemetry": {"enabled": False}}) as instance:
        # The dates in the config override the month, which the job needs only as a form.
        month = MONTHS.get_last_partition_key() if recompute else None
        job.execute_in_process(config, instance, partition_key=month)


@contextmanager
def _log_file(workspace: Workspace) -> Iterator[None]:
    workspace.scratch.mkdir(parents=True, exist_ok=True)
    handler = RotatingFileHandler(
        workspace.scratch / "run.log", maxBytes=5_000_000, backupCount=1, encoding="utf-8"
    )
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log.setLevel(logging.DEBUG)
    log.addHandler(handler)
    try:
        yield
    except Exception:
        log.debug("The run stopped", exc_info=True)
        raise
    finally:
        log.removeHandler(handler)
        handler.close()
