"""What an analysis is, and running one so that a plant's trouble stays its own."""

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import wraps
from typing import NamedTuple

import duckdb
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import is_interruption
from dagster_project.store.connection import is_sparing, own_connection, transaction
from dagster_project.store.groups import Group, grouped
from dagster_project.store.plants import StoredPlant, stored_plants
from dagster_project.store.tables import Table
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")

STATUS = Table(
    "analysis_status", "plant_id varchar, analysis varchar, status varchar, message varchar"
)
# Of a table of warnings.
WARNING_COLUMNS = """plant_id varchar, kind varchar, signal varchar, message varchar,
    first_day date, last_day date"""


class Outcome(NamedTuple):
    status: str = "ok"
    message: str | None = None
    # Set where the analysis's own tables say, row by row, what is lacking.
    keeps_rows: bool = False


Update = Callable[[Group], list[Outcome]]


def lacking(what: str) -> Outcome:
    return Outcome("missing_input", f"Needs {what}.")


def plant_by_plant(update: Callable[[Connection, StoredPlant], Outcome]) -> Update:
    """The update of a group, from that of one plant."""

    @wraps(update)
    def update_all(group: Group) -> list[Outcome]:
        return [update(group.connection, stored) for stored in group.plants]

    return update_all


@dataclass(frozen=True)
class Analysis:
    """One Python asset: it reads frames, calls `models_py` and writes frames."""

    name: str
    description: str
    # The dbt models and other assets that it reads.
    reads: tuple[str, ...]
    tables: tuple[Table, ...]
    # Brings the rows of a group of stale plants up to date. Any outcome but "ok" clears them.
    update: Update
    # Groundwork has no status of its own, and later steps cannot do without it.
    is_groundwork: bool = False
    # Which plants are updated together.
    grouping: Callable[[Connection, Sequence[StoredPlant]], Iterable[list[StoredPlant]]] = grouped

    @property
    def subject(self) -> str:
        """The package that holds it, such as `soiling`."""
        return self.update.__module__.split(".")[-2]

    def outcomes(self, connection: Connection, plants: Sequence[StoredPlant]) -> list[Outcome]:
        """Update these plants, which are in the order of their keys."""
        with own_connection(connection) as own:
            return self.update(Group.whole(own, plants))


def run_analysis(
    connection: Connection, workspace: Workspace, analysis: Analysis
) -> dict[str, Outcome]:
    """Update every stale plant of the store, and return the outcome for each."""
    for table in (STATUS, *analysis.tables):
        table.create(connection)
    stale = [stored for stored in stored_plants(connection, workspace) if stored.is_stale]
    groups = list(analysis.grouping(connection, sorted(stale, key=lambda stored: stored.key)))
    stale, outcomes = [stored for plants in groups for stored in plants], []
    for plants in groups:
        more = f" and {len(plants) - 1} more" if plants[1:] else ""
        log.info("Computing %s of %s%s", analysis.name.replace("_", " "), plants[0].plant.id, more)
        if analysis.is_groundwork:
            outcomes += analysis.outcomes(connection, plants)
        else:
            outcomes += _guarded(connection, plants, analysis)
    if not analysis.is_groundwork:
        outcomes = [_explained(*pair) for pair in zip(stale, outcomes, strict=True)]
        _record(connection, analysis, stale, outcomes)
    return dict(sorted(zip((stored.plant.id for stored in stale), outcomes, strict=True)))


def _explained(stored: StoredPlant, outcome: Outcome) -> Outcome:
    if outcome.status == "missing_input" and any(
        one.is_daily for one in stored.plant.settings.sources
    ):
        return outcome._replace(message=f"{outcome.message} Daily totals are not enough.")
    return outcome


def _record(
    connection: Connection, analysis: Analysis, plants: list[StoredPlant], outcomes: list[Outcome]
) -> None:
    ids = [stored.plant.id for stored in plants]
    without_rows = [
        stored
        for stored, outcome in zip(plants, outcomes, strict=True)
        if outcome.status != "ok" and not outcome.keeps_rows
    ]
    with transaction(connection):
        for table in analysis.tables if without_rows else ():
            table.clear(connection, *without_rows)
        connection.execute(
            "delete from work.analysis_status "
            "where list_contains(?::varchar[], plant_id) and analysis = ?",
            [ids, analysis.name],
        )
        found = pd.DataFrame(outcomes, columns=Outcome._fields)
        STATUS.append(connection, found.assign(plant_id=ids, analysis=analysis.name))


def _guarded(
    connection: Connection, plants: Sequence[StoredPlant], analysis: Analysis
) -> list[Outcome]:
    """A group that breaks down is tried again plant by plant, unless they need each other."""
    try:
        return analysis.outcomes(connection, plants)
    except (
        duckdb.IOException,
        duckdb.FatalException,
        duckdb.TransactionException,
        duckdb.InterruptException,
    ):
        raise
    except Exception as error:
        # A morning that runs out of its part of the memory is tried again with all of it.
        is_short = isinstance(error, duckdb.OutOfMemoryException) and is_sparing(connection)
        if is_short or is_interruption(error):
            raise
        names = ", ".join(stored.plant.id for stored in plants)
        log.debug("%s of %s broke down", analysis.name, names, exc_info=True)
        if len(plants) == 1 or analysis.grouping is not grouped:
            message = (
                f"It broke down ({type(error).__name__}: {error}). This is a fault in Sunledger; "
                "please report it with .sunledger/run.log from the workspace."
            )
            return [Outcome("error", message)] * len(plants)
    return [outcome for stored in plants for outcome in _guarded(connection, [stored], analysis)]
