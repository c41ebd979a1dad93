"""Which steps have run since the last change.

A partial run can thus not publish old results, and a stopped run goes on where it was.
"""

from collections.abc import Collection

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SunledgerError, listed
from dagster_project.store.connection import column


def require_steps(connection: Connection, steps: Collection[str]) -> None:
    if missing := set(steps) - set(column(connection, "select step from state.steps")):
        raise SunledgerError(
            f"These steps have not run since the last load: {listed(sorted(missing))}. "
            "Materialize all assets, or run the job `refresh`."
        )


def record_step(connection: Connection, step: str) -> None:
    connection.execute("insert into state.steps values (?)", [step])


def is_done(connection: Connection, step: str) -> bool:
    return bool(column(connection, "select 1 from state.steps where step = ?", step))
