"""Doing the steps before publication in one store."""

import logging
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, run_analysis
from dagster_project.analyses.cores import MIN_PLANTS_TOGETHER, shared_cores, warm_up
from dagster_project.analyses.registry import ANALYSES, defined_analyses
from dagster_project.errors import SunledgerError, listed
from dagster_project.pipeline.plan import EXPORT_STEP
from dagster_project.pipeline.reports import ROW_COUNT, Built, Checked, Facts, Report, Skipped
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.connection import meanwhile, open_store, own_connection, scalar
from dagster_project.store.loading import LOAD_STEP, load_store
from dagster_project.store.reading_files import export_months
from dagster_project.store.staleness import has_work
from dagster_project.store.steps import is_done, record_step
from dagster_project.transform.graph import PHASES, Graph
from dagster_project.transform.replay import build_phase
from dagster_project.workspace import Workspace

ANALYSIS_CHECK = "no_plant_broke_down"
# From this step on, a single plant leaves cores idle, so its readings are exported meanwhile.
_ON_ONE_CORE = "device_shortfalls"

log = logging.getLogger("sunledger")


def build_store(
    workspace: Workspace, store: str, plants: list[Plant], steps: Sequence[str], graph: Graph
) -> Iterator[Report]:
    """Load the plants' files, and do those of the steps that the last change left undone."""
    started = time.perf_counter()
    with shared_cores(), ExitStack() as stack:
        if steps and sum(one.settings.store == store for one in plants) >= MIN_PLANTS_TOGETHER:
            # Loading small files leaves a core idle.
            warm_up(defined_analyses)
        files_read = load_store(workspace, store, plants)
        opened = stack.enter_context(open_store(workspace, store))
        if files_read:
            rows = scalar(opened, "select count(*) from raw.readings")
            facts: Facts = {"files_read": files_read, ROW_COUNT: rows}
            yield Built(LOAD_STEP, facts | _timed(store, started))
        export = partial(
            export_months, workspace=workspace, mart=graph.marts["readings"], stale=True
        )
        exporting = None
        for step in steps if has_work(opened) else ():
            if is_done(opened, step):
                continue
            if step in (_ON_ONE_CORE, EXPORT_STEP) and EXPORT_STEP in steps and not exporting:
                export_started = time.perf_counter()
                exporting = stack.enter_context(meanwhile(opened, export))
            with own_connection(opened) as connection:
                if step in PHASES:
                    yield from _reported_phase(connection, workspace, store, step, graph)
                elif step == EXPORT_STEP and exporting:
                    log.info("Finishing the readings")
                    held = len(exporting.result())
                    yield Built(step, {"months_held": held, **_timed(store, export_started)})
                else:
                    yield from _analyse(connection, workspace, store, ANALYSES[step])
                record_step(connection, step)


def _timed(store: str, started: float) -> Facts:
    return {"store": store, "seconds": round(time.perf_counter() - started, 2)}


def _reported_phase(
    connection: Connection, workspace: Workspace, store: str, phase: str, graph: Graph
) -> Iterator[Report]:
    results = build_phase(connection, workspace, store, phase, graph)
    for result in results:
        if test := graph.tests.get(result.unique_id):
            if result.status != "skipped":
                yield Checked(test.model, test.name, result.status == "pass", result.message)
            continue
        model = graph.models[result.unique_id]
        if result.status != "success":
            why = (
                f"It failed: {result.message}" if result.has_failed else "A step before it failed."
            )
            yield Skipped(model.name, why)
            continue
        facts: Facts = {"store": store, "seconds": round(result.seconds, 2), "status": "success"}
        # Counting a view's rows would compute it over the whole history.
        if model.materialized == "view":
            facts["kind"] = "view"
        else:
            facts[ROW_COUNT] = _row_count(connection, f"{model.layer}.{model.name}")
        yield Built(model.name, facts)
    if failed := [f"{one.unique_id}: {one.message}" for one in results if one.has_failed]:
        raise SunledgerError(
            f'Nothing was published, because dbt failed in store "{store}":\n' + "\n".join(failed)
        )


def _analyse(
    connection: Connection, workspace: Workspace, store: str, analysis: Analysis
) -> Iterator[Report]:
    started = time.perf_counter()
    outcomes = run_analysis(connection, workspace, analysis)
    statuses = Counter(outcome.status for outcome in outcomes.values())
    notes = {
        plant_id: f"{plant_id}: {outcome.message}"
        for plant_id, outcome in outcomes.items()
        if outcome.status != "ok"
    }
    if any(outcome.status == "ok" or outcome.keeps_rows for outcome in outcomes.values()):
        rows = sum(_row_count(connection, f"work.{table.name}") for table in analysis.tables)
        status = ", ".join(f"{name}: {count}" for name, count in sorted(statuses.items()))
        facts: Facts = {ROW_COUNT: rows, "plants_updated": statuses["ok"], "status": status}
        yield Built(analysis.name, facts | _timed(store, started))
    else:
        yield Skipped(analysis.name, listed(notes.values()))
    if statuses["ok"] or statuses["error"]:
        errors = [notes[plant_id] for plant_id, one in outcomes.items() if one.status == "error"]
        yield Checked(analysis.name, ANALYSIS_CHECK, not errors, listed(errors))


def _row_count(connection: Connection, table: str) -> int:
    return int(scalar(connection, f"select count(*) from {table}"))
