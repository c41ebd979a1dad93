"""Building several stores at once, in processes of this machine or on a Dask cluster."""

import json
import logging
import os
import threading
import uuid
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import get_args

import dagster as dg
import duckdb

from dagster_project.analyses.cores import core_count
from dagster_project.errors import SettingsError, SunledgerError, listed
from dagster_project.pipeline.building import build_store
from dagster_project.pipeline.reports import Report
from dagster_project.reading.plant_folders import read_folders
from dagster_project.run_log import QUIET, run_log
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import shared_engine, store_lock
from dagster_project.store.loading import needs_building, settle_stores
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
_CLUSTER_WAIT_S = 15
# A process has one dbt and one attached store, however many threads its worker has.
_one_store_at_a_time = threading.Lock()


def build_stores(
    workspace: Workspace, plants: list[Plant], steps: list[str], scheduler: str | None
) -> Iterator[Report]:
    """Do the steps in every store, side by side if several have work. Needs the run lock."""
    if scheduler:
        check_cluster(workspace, scheduler)
    stores = settle_stores(workspace, plants)
    may_split = bool(scheduler) or len(stores) > 1
    due = [name for name in stores if may_split and needs_building(workspace, name, plants)]
    apart = due if scheduler or len(due) > 1 else []
    if apart:
        log.info("Building the stores %s; each logs to .sunledger/run-NAME.log", listed(apart))
        ids = {name: [one.id for one in plants if one.settings.store == name] for name in apart}
        failure = _build_apart(workspace, ids, steps, scheduler)
        yield from _saved_reports(workspace, apart)
        if failure:
            raise SunledgerError(failure)
    for name in stores:
        if name not in apart:
            yield from _build_here(workspace, name, plants, steps, core_count())


def _build_here(
    workspace: Workspace, store: str, plants: list[Plant], steps: list[str], cores: int
) -> Iterator[Report]:
    """A morning begins with part of the memory. A second try goes on from there with all of it."""
    try:
        yield from build_store(workspace, store, plants, steps, cores)
    except (SunledgerError, duckdb.OutOfMemoryException) as error:
        if "Out of Memory" not in str(error):
            raise
        log.info("Going on with all the memory")
        yield from build_store(workspace, store, plants, steps, cores)


def _build_apart(
    workspace: Workspace, stores: dict[str, list[str]], steps: list[str], scheduler: str | None
) -> str | None:
    """`stores` has the ids of each one's plants. Returns what went wrong, if anything."""
    executor: dict[str, object] = (
        {"cluster": {"existing": {"address": scheduler}}}
        if scheduler
        else {"max_concurrent": min(len(stores), core_count())}
    )
    # Dask knows a task by its name, and would hand back an earlier run's result.
    name = f"stores_{uuid.uuid4().hex}"
    arguments = {
        "name": name,
        "root": str(workspace.root),
        "stores": stores,
        "steps": steps,
        "release": build_id(),
        "on_dask": bool(scheduler),
    }
    job = dg.build_reconstructable_job(__name__, stores_job.__name__, None, arguments)
    home = workspace.temporary / "dagster"
    home.mkdir(parents=True, exist_ok=True)
    settings = {
        "telemetry": {"enabled": False},
        "python_logs": {"python_log_level": "CRITICAL"},
        "compute_logs": {
            "module": "dagster.core.storage.noop_compute_log_manager",
            "class": "NoOpComputeLogManager",
        },
    }
    with (
        dg.DagsterInstance.local_temp(str(home), overrides=settings) as instance,
        dg.execute_job(job, instance, {**QUIET, "execution": {"config": executor}}) as result,
    ):
        return None if result.success else _why(result.all_events)


def stores_job(
    name: str,
    root: str,
    stores: dict[str, list[str]],
    steps: list[str],
    release: str,
    on_dask: bool,
) -> dg.JobDefinition:
    def step(number: int, store: str) -> dg.OpDefinition:
        @dg.op(name=f"store_{number}")
        def build() -> None:
            try:
                if release != build_id():
                    raise SunledgerError(
                        "a worker has another release of Sunledger. Install the same on all."
                    )
                # The stores of one machine share its cores.
                cores = max(core_count() // (1 if on_dask else len(stores)), 1)
                _build_store(Workspace.at(root), store, stores[store], steps, cores)
            except Exception as error:
                raise dg.Failure(f'Store "{store}" was not built: {error}') from None

        return build

    executor = dg.multiprocess_executor
    if on_dask:
        from dagster_dask import dask_executor

        executor = dask_executor

    @dg.job(name=name, executor_def=executor)
    def job() -> None:
        for number, store in enumerate(sorted(stores)):
            step(number, store)()

    return job


def check_cluster(workspace: Workspace, scheduler: str) -> None:
    """Refuse a cluster that could not do the work, before anything is written."""
    if not find_spec("dagster_dask"):
        raise SettingsError('--scheduler needs the extra "dask": pip install ".[dask]" in a clone.')
    from distributed import Client

    try:
        with Client(scheduler, timeout=_CLUSTER_WAIT_S, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=_CLUSTER_WAIT_S)
            sees = client.run(os.path.isdir, str(workspace.plants))
    except (OSError, ValueError) as error:
        raise SettingsError(
            f"No Dask worker answers through {scheduler} ({error}). Start `dask scheduler` and "
            "`dask worker`, and give the scheduler as tcp://HOST:PORT."
        ) from None
    if blind := [worker for worker, is_there in sees.items() if not is_there]:
        raise SettingsError(
            f"The worker {blind[0]} does not see {workspace.root}. Mount the workspace at that "
            "path on every worker."
        )


def _build_store(
    workspace: Workspace, store: str, plant_ids: list[str], steps: list[str], cores: int
) -> None:
    with (
        _one_store_at_a_time,
        run_log(workspace, store),
        store_lock(workspace, store),
        shared_engine(workspace),
        _report_file(workspace, store).open("a", encoding="utf-8", buffering=1) as saved,
    ):
        plants = read_folders(workspace, plant_ids).plants if plant_ids else []
        for report in _build_here(workspace, store, plants, steps, cores):
            saved.write(json.dumps([type(report).__name__, *report]) + "\n")


def _report_file(workspace: Workspace, store: str) -> Path:
    return workspace.temporary / f"reports-{store}.jsonl"


def _saved_reports(workspace: Workspace, stores: list[str]) -> Iterator[Report]:
    kinds = {kind.__name__: kind for kind in get_args(Report)}
    for store in stores:
        if (path := _report_file(workspace, store)).exists():
            for kind, *fields in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
                yield kinds[kind](*fields)


def _why(events: Sequence[dg.DagsterEvent]) -> str:
    failures = [event.step_failure_data for event in events if event.is_step_failure]
    lines = [
        one.user_failure_data.description
        if one.user_failure_data and one.user_failure_data.description
        else "The process that built a store was lost. It may have run out of memory."
        for one in failures
    ] or ["The workers stopped before the stores were built. See their logs."]
    return "\n".join([*lines, "Nothing was published. The next run goes on from here."])
