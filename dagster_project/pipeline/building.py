"""Doing the steps before publication in one store."""

import logging
import time
from collections import Counter
from collections.abc import Iterator, Sequence

from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, run_analysis
from dagster_project.analyses.cores import shared_cores
from dagster_project.analyses.registry import ANALYSES
from dagster_project.errors import SunledgerError, listed
from dagster_project.pipeline.plan import EXPORT_STEP, downstream, needs_of, step_of
from dagster_project.pipeline.reports import (
    ROW_COUNT,
    Built,
    Checked,
    Facts,
    Report,
    Skipped,
    dbt_reports,
)
from dagster_project.settings.logs import NOTE_LOGS
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.batches import plan_joint_batches
from dagster_project.store.connection import (
    column,
    has_little_memory,
    open_store,
    own_connection,
    scalar,
)
from dagster_project.store.loading import load_store
from dagster_project.store.reading_files import export_months
from dagster_project.store.staleness import has_work
from dagster_project.store.steps import LOAD_STEP, NEW_NOTES, done_steps, forget_steps, record_steps
from dagster_project.transform.graph import Graph, Node, load_graph, marts_of
from dagster_project.transform.invoke import build_nodes
from dagster_project.workspace import Workspace

ANALYSIS_CHECK = "no_plant_broke_down"

log = logging.getLogger("sunledger")


def build_store(
    workspace: Workspace, store: str, plants: list[Plant], steps: Sequence[str], cores: int
) -> Iterator[Report]:
    """Load the plants' files, and do those of the steps that the last change left undone."""
    with shared_cores(cores, sum(one.settings.store == store for one in plants)):
        yield from _load_and_build(workspace, store, plants, steps, cores)


def _load_and_build(
    workspace: Workspace, store: str, plants: list[Plant], steps: Sequence[str], cores: int
) -> Iterator[Report]:
    started, graph = time.perf_counter(), load_graph(workspace)
    files_read = load_store(workspace, store, plants)
    with open_store(workspace, store) as opened:
        if files_read:
            facts: Facts = {"files_read": files_read, ROW_COUNT: _row_count(opened, "raw.readings")}
            yield Built(LOAD_STEP, facts | _timed(store, started))
        for stage in _stages(opened, steps, graph) if has_work(opened) else ():
            with own_connection(opened) as connection:
                if stage == [EXPORT_STEP]:
                    started, mart = time.perf_counter(), marts_of(graph)["readings"]
                    held = len(export_months(connection, workspace, mart, stale=True))
                    yield Built(EXPORT_STEP, {"months_held": held, **_timed(store, started)})
                elif stage[0] in ANALYSES:
                    yield from _analyse(connection, workspace, store, ANALYSES[stage[0]])
                else:
                    yield from _transform(connection, workspace, store, stage, graph, cores)
                record_steps(connection, stage)


def _stages(connection: Connection, steps: Sequence[str], graph: Graph) -> Iterator[list[str]]:
    """One step of Python, or all that dbt can do. Python goes first, so that dbt starts seldom."""
    needs, in_dbt = needs_of(graph), set(map(step_of, graph.values()))
    if NEW_NOTES in done_steps(connection):
        readers = [step_of(one) for one in graph.values() if set(one.sources) & set(NOTE_LOGS)]
        forget_steps(connection, downstream([NEW_NOTES, *readers], needs))
    done = done_steps(connection)
    while waiting := [step for step in steps if step not in done]:
        stage = [one for one in waiting if one not in in_dbt and done.issuperset(needs[one])][:1]
        for step in () if stage else waiting:
            if step in in_dbt and all(one in done or one in stage for one in needs[step]):
                stage.append(step)
        yield stage
        done.update(stage)


def _timed(store: str, started: float) -> Facts:
    return {"store": store, "seconds": round(time.perf_counter() - started, 2)}


def _transform(
    connection: Connection,
    workspace: Workspace,
    store: str,
    steps: list[str],
    graph: Graph,
    cores: int,
) -> Iterator[Report]:
    def facts_of(node: Node) -> Facts:
        # Counting a view's rows would compute it over the whole history.
        if node.materialized in ("view", "ephemeral"):
            return {"store": store, "kind": node.materialized}
        return {"store": store, ROW_COUNT: _row_count(connection, f"{node.schema}.{node.name}")}

    # A view changes only with the code, and is dropped then.
    views = column(connection, "select view_name from duckdb_views() where database_name = 'store'")
    if not (names := [step for step in steps if step not in views]):
        return
    plan_joint_batches(connection)
    # dbt renders one model while DuckDB runs another. Two at once need the default memory.
    threads = min(cores, 1 if has_little_memory() else 2)
    results = build_nodes(workspace, set(names), store, threads)
    yield from dbt_reports(results, graph, facts_of)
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
