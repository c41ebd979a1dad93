"""Which steps have run since the last change.

A partial run can thus not publish old results, and a stopped run goes on where it was.
"""

from collections.abc import Collection

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SunledgerError, listed
from dagster_project.store.connection import column

LOAD_STEP = "raw_readings"
# Stands among the steps while the logs that only dbt reads have changed, and nothing else.
NEW_NOTES = "new notes"


def done_steps(connection: Connection) -> set[str]:
    return set(column(connection, "select step from state.steps"))


def record_steps(connection: Connection, steps: Collection[str]) -> None:
    connection.execute("insert into state.steps select unnest(?::varchar[])", [list(steps)])


def forget_steps(connection: Connection, steps: Collection[str]) -> None:
    connection.execute("delete from state.steps where list_contains(?, step)", [list(steps)])


def require_steps(connection: Connection, steps: Collection[str]) -> None:
    if missing := set(steps) - done_steps(connection):
        raise SunledgerError(
            f"These steps have not run since the last load: {listed(sorted(missing))}. "
            "Materialize all assets, or run the job `refresh`."
        )
