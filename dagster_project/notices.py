"""What is wrong around the data, which no mart holds: for a run's summary and the dashboard."""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from duckdb import DuckDBPyConnection as Connection
from pydantic import TypeAdapter

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.reading.inbox import unmatched_files, unmatched_shared_files
from dagster_project.reading.plant_folders import read_folders
from dagster_project.settings.peer_groups import split_groups
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.renaming import history_left_out
from dagster_project.store.scratch import cache, made_cache
from dagster_project.store.warehouse import code_messages, failures, open_warehouse, stale_plants
from dagster_project.transfer.delivery import delivery_failure
from dagster_project.transfer.fetching import fetch_failures
from dagster_project.workspace import Workspace

Kind = Literal[
    "failures", "unfetched", "stale", "left_out", "unmatched", "split_groups", "test_warnings"
]
# The sentences on the files that no source reads, for each inbox that plants share.
_Files = dict[str, list[str]]
_LEFT_OUT, _LINES = "left_out.json", TypeAdapter(list[str])


class Notice(NamedTuple):
    kind: Kind
    text: str


def note_history_left_out(workspace: Workspace) -> None:
    """Only a run may open the stores, so it keeps what they say. Needs the run lock."""
    present = workspace.plant_ids()
    if (lines := history_left_out(workspace, present)) != _left_out(workspace, present):
        replace_text(made_cache(workspace.scratch) / _LEFT_OUT, json.dumps(lines))


def settings_mistakes(workspace: Workspace, plant_ids: Sequence[str]) -> list[str]:
    """Those that keep these plants, or any, at their last results."""
    if not workspace.plants.is_dir():
        return []
    try:
        texts = list(read_folders(workspace, plant_ids).mistakes.values())
    except SettingsError as error:
        texts = [str(error)]
    return [f"{text}\nNo new data are loaded there until that is corrected." for text in texts]


def plant_notices(workspace: Workspace, connection: Connection, plant_id: str) -> list[str]:
    """All that a run would say of one plant, beside what the marts hold."""
    if mistakes := settings_mistakes(workspace, [plant_id]):
        return mistakes
    everyone, shared = _fleet(workspace, connection)
    own = [one for one in everyone if one.id == plant_id]
    return [one.text for one in read_notices(workspace, own, everyone, shared)]


@lru_cache(maxsize=1)
def _fleet(workspace: Workspace, _: Connection) -> tuple[list[Plant], _Files]:
    """Read once for each connection, and so once for a report, however many plants it has."""
    everyone = read_folders(workspace).plants if workspace.plants.is_dir() else []
    return everyone, unmatched_shared_files(everyone)


def read_notices(
    workspace: Workspace, plants: list[Plant], everyone: list[Plant], shared: _Files | None = None
) -> list[Notice]:
    """Those of these plants and of the workspace. `everyone` has all its plants, if known."""
    chosen = [plant.id for plant in plants]
    with open_warehouse(workspace) as connection:
        failed, stale = failures(connection, chosen), stale_plants(connection, plants)
    own_failed, warnings = code_messages(workspace)
    shared = unmatched_shared_files(everyone) if shared is None else shared
    unmatched = [*map(unmatched_files, plants), *shared.values()]
    groups = {plant.settings.peer_group for plant in plants}
    found: dict[Kind, list[str]] = {
        "failures": failed + own_failed + delivery_failure(workspace),
        "unfetched": list(fetch_failures(workspace, plants).values()),
        "stale": stale,
        "left_out": _left_out(workspace, chosen),
        "unmatched": [line for lines in unmatched for line in lines],
        "split_groups": [text for name, text in split_groups(everyone).items() if name in groups],
        "test_warnings": warnings,
    }
    return [Notice(kind, text) for kind, texts in found.items() for text in dict.fromkeys(texts)]


def _left_out(workspace: Workspace, chosen: list[str]) -> list[str]:
    others = tuple(f"{name}: " for name in workspace.plant_ids() if name not in chosen)
    try:
        lines = _LINES.validate_json((cache(workspace.scratch) / _LEFT_OUT).read_bytes())
    except (OSError, ValueError):
        return []
    return [line for line in lines if not line.startswith(others)]
