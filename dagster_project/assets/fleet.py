"""Building several stores at once, in processes of this machine or on a Dask cluster."""

import os
import threading
import uuid
from collections.abc import Sequence
from importlib.util import find_spec

import dagster as dg

from dagster_project.assets.assembly import build_definitions
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.run_log import QUIET, run_log
from dagster_project.store.build_id import build_id
from dagster_project.workspace import Workspace

_CLUSTER_WAIT_S = 15
# A process has one dbt and one attached store, however many threads its worker has.
_one_store_at_a_time = threading.Lock()


def build_stores(
    workspace: Workspace, stores: Sequence[str], plant_ids: Sequence[str], scheduler: str | None
) -> None:
    """Run every asset before publication for each store. The caller holds the run lock."""
    executor: dict[str, object] = (
        {"cluster": {"existing": {"address": scheduler}}}
        if scheduler
        else {"max_concurrent": min(len(stores), os.cpu_count() or 1)}
    )
    # Dask knows a task by its name, and would hand back an earlier run's result.
    name = f"stores_{uuid.uuid4().hex}"
    arguments = {
        "name": name,
        "root": str(workspace.root),
        "stores": list(stores),
        "plant_ids": list(plant_ids),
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
        if not result.success:
            raise SunledgerError(_why(result.all_events))


def stores_job(
    name: str, root: str, stores: list[str], plant_ids: list[str], release: str, on_dask: bool
) -> dg.JobDefinition:
    def step(number: int, store: str) -> dg.OpDefinition:
        @dg.op(name=f"store_{number}")
        def build() -> None:
            try:
                _build_store(Workspace.at(root), store, plant_ids, release)
            except Exception as error:
                raise dg.Failure(f'Store "{store}" was not built: {error}') from None

        return build

    executor = dg.multiprocess_executor
    if on_dask:
        from dagster_dask import dask_executor

        executor = dask_executor

    @dg.job(name=name, executor_def=executor)
    def job() -> None:
        for number, store in enumerate(stores):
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


def _build_store(workspace: Workspace, store: str, plant_ids: list[str], release: str) -> None:
    if release != build_id():
        raise SunledgerError("a worker has another release of Sunledger. Install the same on all.")
    with _one_store_at_a_time, run_log(workspace, store):
        job = build_definitions(workspace, plant_ids, store).resolve_job_def("refresh")
        before = dg.AssetSelection.assets("warehouse").upstream(include_self=False)
        job.execute_in_process(
            QUIET, asset_selection=list(before.resolve(job.asset_layer.asset_graph))
        )


def _why(events: Sequence[dg.DagsterEvent]) -> str:
    failures = [event.step_failure_data for event in events if event.is_step_failure]
    lines = [
        one.user_failure_data.description
        if one.user_failure_data and one.user_failure_data.description
        else "The process that built a store was lost. It may have run out of memory."
        for one in failures
    ] or ["The workers stopped before the stores were built. See their logs."]
    return "\n".join([*lines, "Nothing was published. The next run goes on from here."])
