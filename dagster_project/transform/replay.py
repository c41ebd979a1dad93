"""Building a phase with dbt once, and from then on with the SQL that dbt compiled.

No model's SQL depends on a plant or a day. On a small plant, loading dbt and rendering the same
templates again would take five times as long as the queries.
"""

import logging
import time
from collections.abc import Iterator

import duckdb
from duckdb import DuckDBPyConnection as Connection
from pydantic import BaseModel

from dagster_project.files import replace_text
from dagster_project.store.batches import plan_joint_batches, select_days
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import scalar, transaction
from dagster_project.store.staleness import DAYS_PER_PLANT, date_of
from dagster_project.transform.graph import Graph, Model
from dagster_project.transform.invoke import NodeResult, build_models
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# A range without days, for which a model gives its columns and no rows.
_NO_DAYS = (-99_999, -99_999)
_RANGES = {"stale_days": "work.joint_batches", "changed_days": "intermediate.int_changed_days"}


class _Compiled(BaseModel):
    """The SQL of a phase's models and tests by unique id, in the order in which dbt ran them."""

    build_id: str
    nodes: dict[str, str]


# It is the same for every workspace.
_compiled: dict[str, _Compiled] = {}


def build_phase(
    connection: Connection, workspace: Workspace, store: str, phase: str, graph: Graph
) -> list[NodeResult]:
    """Build and test the phase's models in the attached store."""
    plan_joint_batches(connection)
    path = workspace.scratch / f"compiled-{phase}.json"
    try:
        saved = _Compiled.model_validate_json(path.read_bytes())
    except (OSError, ValueError):
        saved = None
    if saved and saved.build_id == build_id():
        return list(_replay(connection, saved, graph))
    if phase in _compiled:
        results = list(_replay(connection, _compiled[phase], graph))
    else:
        names = [model.name for model in graph.models.values() if model.phase == phase]
        results = build_models(workspace, names, store)
        if any(one.has_failed for one in results):
            return results
        nodes = {one.unique_id: one.compiled_code for one in results}
        _compiled[phase] = _Compiled(build_id=build_id(), nodes=nodes)
    replace_text(path, _compiled[phase].model_dump_json())
    return results


def _replay(connection: Connection, compiled: _Compiled, graph: Graph) -> Iterator[NodeResult]:
    has_failed = False
    for number, (key, code) in enumerate(compiled.nodes.items(), 1):
        if has_failed:
            yield NodeResult(key, "skipped", "", 0)
            continue
        started, status, message = time.perf_counter(), "success", ""
        try:
            # As in dbt, no node sees the days that another selected.
            connection.execute("reset variable first_day; reset variable last_day")
            if model := graph.models.get(key):
                log.info("Building %s (%d of %d)", model.name, number, len(compiled.nodes))
                _materialize(connection, model, code)
            elif count := scalar(connection, f"select count(*) from ({code}\n)"):
                status, message = "fail", f"Got {count} results, configured to fail if != 0"
            else:
                status = "pass"
        except duckdb.InterruptException:
            raise
        except duckdb.Error as error:
            status, message = "error", str(error)
        result = NodeResult(key, status, message, time.perf_counter() - started)
        has_failed = result.has_failed
        yield result


def _materialize(connection: Connection, model: Model, code: str) -> None:
    """Does what the materializations in dbt/macros do."""
    target = f"store.{model.layer}.{model.name}"
    connection.execute(f"create schema if not exists store.{model.layer}")
    if model.materialized not in _RANGES:
        if model.layer == "marts":
            # A contract puts the columns in its own order.
            names = ", ".join(f'"{name}"' for name in model.columns)
            code = f"select {names} from ({code}\n)"
        connection.execute(f"create or replace {model.materialized} {target} as {code}")
        return
    ranges = connection.execute(
        f"select first_day, last_day from store.{_RANGES[model.materialized]} order by 1"
    ).fetchall()
    select_days(connection, _NO_DAYS)
    connection.execute(f"create table if not exists {target} as from ({code}\n) limit 0")
    replace = _replace_batch if model.materialized == "stale_days" else _replace_dates
    for days in ranges:
        select_days(connection, days)
        replace(connection, target, code, days)


def _replace_batch(connection: Connection, target: str, code: str, days: tuple[int, int]) -> None:
    # Keeping the order of rows would leave all the writing to one core.
    connection.execute("set preserve_insertion_order = false")
    with transaction(connection):
        connection.execute(
            f"delete from {target} where day_id between ? and ? "
            f"and day_id % {DAYS_PER_PLANT} between ? and ?",
            [*days, *(day % DAYS_PER_PLANT for day in days)],
        )
        connection.execute(f"insert into {target} {code}")
    connection.execute("reset preserve_insertion_order")


def _replace_dates(connection: Connection, target: str, code: str, days: tuple[int, int]) -> None:
    with transaction(connection):
        connection.execute(
            f"delete from {target} where local_date between ? and ? "
            "and plant_id = (select plant_id from store.work.plants where plant_key = ?)",
            [*map(date_of, days), days[0] // DAYS_PER_PLANT],
        )
        connection.execute(f"insert into {target} {code}")
