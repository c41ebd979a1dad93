"""Reading the published warehouse."""

import datetime as dt
import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from zoneinfo import ZoneInfo

import duckdb
from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.reading.inbox import inputs_digest, plant_inboxes
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import attached, column, literal, scalar
from dagster_project.store.format import check_format
from dagster_project.store.published_marts import identity, last_published
from dagster_project.store.reading_files import (
    ROOT_VARIABLE,
    are_in_place,
    as_pattern,
)
from dagster_project.workspace import SHARED, Workspace

# SQL for a path of `source_files` as `Plant.shown` gives it.
SHOWN_PATH = f"""if(
    starts_with(path, '{SHARED}'),
    path[{len(SHARED) + 1}:],
    concat_ws('/', 'plants', plant_id, path)
)"""


@contextmanager
def open_warehouse(workspace: Workspace) -> Iterator[Connection]:
    """A read-only connection to the latest publication, on which `marts.` may be left out."""
    if not workspace.warehouse.exists():
        raise SettingsError(
            f"{workspace.warehouse} does not exist yet. Build it with `sunledger run` or "
            "`sunledger demo`, or name another workspace with -w."
        )
    with duckdb.connect(config={"autoinstall_known_extensions": False}) as connection:
        try:
            connection.execute(f"attach {literal(workspace.warehouse)} as warehouse (read_only)")
            connection.execute("use warehouse.marts; set enable_progress_bar = false")
            # The readings are then found in this workspace, wherever they were published.
            connection.execute(
                f"set variable {ROOT_VARIABLE} = {literal(as_pattern(workspace.root))}"
            )
        except duckdb.Error as error:
            raise SunledgerError(
                f"{workspace.warehouse} cannot be opened: {str(error).splitlines()[0]}\n"
                "Open it read-only in other programs. `sunledger run` writes it anew."
            ) from None
        yield connection


def is_up_to_date(workspace: Workspace, plants: list[Plant]) -> bool:
    """Whether a run over these plants would publish what is already there. Needs the run lock."""
    receipt = _receipt(workspace)
    if (receipt.get("root"), receipt.get("build_id")) != (str(workspace.root), build_id()):
        return False
    present, published = set(workspace.plant_ids()), receipt["plants"]
    held: dict[str, str] = {}
    found = identity(workspace.warehouse)
    with duckdb.connect() as connection:
        for name in workspace.store_names():
            path = workspace.store_file(name)
            with attached(connection, path, "store", read_only=True):
                check_format(connection, "store", path)
                if scalar(connection, "select bool_or(is_stale) from store.state.plants"):
                    return False
                if last_published(connection) != found:
                    return False
                rows = connection.execute("select plant_id, inputs_digest from store.state.plants")
                held |= {plant: digest for plant, digest in rows.fetchall() if plant in present}
    return (
        held == published
        and all(held.get(p.id) == inputs_digest(p, plant_inboxes(p)) for p in plants)
        and are_in_place(workspace, receipt["files"])
    )


def is_published(workspace: Workspace, inputs: dict[str, str]) -> bool:
    """Whether this release published these digests of plants' inputs here. Needs no lock."""
    receipt = _receipt(workspace)
    return (
        (receipt.get("root"), receipt.get("build_id")) == (str(workspace.root), build_id())
        and receipt.get("code", "") == workspace.code_digest()
        and inputs.items() <= receipt["plants"].items()
        and set(receipt["plants"]) <= set(workspace.plant_ids())
    )


def is_code_built(workspace: Workspace) -> bool:
    """Whether the workspace's own code, as it is now, has run on this publication and succeeded."""
    receipt = _receipt(workspace)
    return receipt.get("code", "") == workspace.code_digest() and not receipt.get("code_failures")


def code_messages(workspace: Workspace) -> tuple[list[str], list[str]]:
    """The failures and the warnings of the workspace's own code."""
    receipt = _receipt(workspace)
    return receipt.get("code_failures", []), receipt.get("code_warnings", [])


def model_versions(workspace: Workspace) -> dict[str, str]:
    """A digest of the code that built each of the workspace's incremental tables."""
    return dict(_receipt(workspace).get("models", {}))


def published_build(workspace: Workspace) -> str | None:
    return _receipt(workspace).get("build_id")


def stale_plants(connection: Connection, plants: list[Plant]) -> list[str]:
    """A message for each plant whose data have stopped arriving."""
    query = "select plant_id, max(local_date) from plant_daily where coverage_pct > 0 group by 1"
    last_days, messages = dict(connection.execute(query).fetchall()), []
    for plant in plants:
        allowed, last = plant.settings.quality.stale_after_days, last_days.get(plant.id)
        today = dt.datetime.now(ZoneInfo(plant.settings.timezone)).date()
        if allowed and last and (today - last).days > allowed:
            messages.append(
                f"{plant.id} is stale: its data end on {last}, {(today - last).days} days ago. "
                "Check its export, or for an archive set quality.stale_after_days to 0."
            )
    return messages


def lost_stores(workspace: Workspace) -> list[str]:
    """The stores that the last publication came from, and whose files are gone."""
    return sorted(set(_receipt(workspace).get("stores", [])) - set(workspace.store_names()))


def _receipt(workspace: Workspace) -> dict[str, Any]:
    try:
        with open_warehouse(workspace) as connection:
            return json.loads(scalar(connection, "select receipt from sunledger.publication"))
    # DuckDB's message about a damaged file may itself be no text.
    except (SunledgerError, duckdb.Error, ValueError):
        return {}


def failures(connection: Connection, plant_ids: list[str]) -> list[str]:
    """A message for each file that could not be read and each analysis that broke down."""
    return column(
        connection,
        f"""
        select message from (
            select plant_id, concat({SHOWN_PATH}, ': ', message) as message
            from source_files where status = 'failed'
            union all
            select plant_id, concat(analysis, ' of ', plant_id, ': ', message)
            from analysis_status where status = 'error'
        )
        where list_contains(?, plant_id)
        order by all
        """,
        plant_ids,
    )
