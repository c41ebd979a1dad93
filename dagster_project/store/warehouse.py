"""Reading the published warehouse."""

import datetime as dt
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from zoneinfo import ZoneInfo

import duckdb
from duckdb import DuckDBPyConnection as Connection
from pydantic import BaseModel

from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.reading.inbox import inputs_digest, plant_inboxes
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.build_id import build_id
from dagster_project.store.connection import column, literal, open_store, scalar
from dagster_project.store.published_marts import identity, last_published
from dagster_project.store.reading_files import ROOT_VARIABLE, are_in_place, as_pattern
from dagster_project.store.staleness import has_work, loaded_inputs
from dagster_project.workspace import SHARED, Workspace

# SQL for a path of `source_files` as `Plant.shown` gives it.
SHOWN_PATH = f"""if(
    starts_with(path, '{SHARED}'),
    path[{len(SHARED) + 1}:],
    concat_ws('/', 'plants', plant_id, path)
)"""


class Receipt(BaseModel):
    """What a warehouse was made from. An empty one stands for none that can be read."""

    id: str = ""
    root: str = ""
    build_id: str = ""
    # The digest of each plant's inputs, the stores that held them, and their Parquet files.
    plants: dict[str, str | None] = {}
    stores: list[str] = []
    files: list[str] = []
    # Digests of the workspace's own code, and of the part behind each of its incremental tables.
    code: str = ""
    models: dict[str, str] = {}
    code_failures: list[str] = []
    code_warnings: list[str] = []
    # An answer to an order has changed rows, which the stores do not know of yet.
    is_amended: bool = False

    def covers(self, workspace: Workspace, inputs: Mapping[str, str]) -> bool:
        """Whether this release published these digests here, and no plant that is gone."""
        return (
            (self.root, self.build_id) == (str(workspace.root), build_id())
            and not self.is_amended
            and inputs.items() <= self.plants.items()
            and set(self.plants) <= set(workspace.plant_ids())
        )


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


def read_receipt(workspace: Workspace) -> Receipt:
    try:
        with open_warehouse(workspace) as connection:
            text = scalar(connection, "select receipt from sunledger.publication")
        return Receipt.model_validate_json(text)
    # DuckDB's message about a damaged file may itself be no text.
    except (SunledgerError, duckdb.Error, ValueError):
        return Receipt()


def is_intact(workspace: Workspace) -> bool:
    """Whether nothing has changed or damaged the warehouse since Sunledger wrote it."""
    seal = workspace.seal
    return seal.is_file() and seal.read_text("ascii", "replace") == identity(workspace.warehouse)


def inputs_of(plants: list[Plant]) -> dict[str, str]:
    return {plant.id: inputs_digest(plant, plant_inboxes(plant)) for plant in plants}


def is_up_to_date(workspace: Workspace, plants: list[Plant]) -> bool:
    """Whether a run over these plants would publish what is already there. Needs the run lock."""
    receipt, present = read_receipt(workspace), set(workspace.plant_ids())
    if not receipt.covers(workspace, inputs_of(plants)):
        return False
    held: dict[str, str | None] = {}
    for name in workspace.store_names():
        with open_store(workspace, name, read_only=True) as connection:
            if has_work(connection) or last_published(connection) != receipt.id:
                return False
            held |= loaded_inputs(connection)
    return (
        {plant: digest for plant, digest in held.items() if plant in present} == receipt.plants
        and are_in_place(workspace, receipt.files)
        and is_intact(workspace)
    )


def is_code_built(workspace: Workspace) -> bool:
    """Whether the workspace's own code, as it is now, has run on this publication and succeeded."""
    receipt = read_receipt(workspace)
    return receipt.code == workspace.code_digest() and not receipt.code_failures


def code_messages(workspace: Workspace) -> tuple[list[str], list[str]]:
    """The failures and the warnings of the workspace's own code."""
    receipt = read_receipt(workspace)
    return receipt.code_failures, receipt.code_warnings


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
