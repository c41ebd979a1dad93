"""What is wrong around the data, which no mart holds: for a run's summary and the dashboard."""

from typing import Literal, NamedTuple

from dagster_project.reading.inbox import unmatched_files, unmatched_shared_files
from dagster_project.settings.peer_groups import split_groups
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.renaming import history_left_out
from dagster_project.store.warehouse import code_messages, failures, open_warehouse, stale_plants
from dagster_project.transfer.delivery import delivery_failure
from dagster_project.transfer.fetching import fetch_failures
from dagster_project.workspace import Workspace

Kind = Literal[
    "failures", "unfetched", "stale", "left_out", "unmatched", "split_groups", "test_warnings"
]


class Notice(NamedTuple):
    kind: Kind
    text: str


def read_notices(workspace: Workspace, plants: list[Plant], *, is_whole: bool) -> list[Notice]:
    """Those of these plants and of the workspace. `is_whole` if no plant was left out."""
    chosen = [plant.id for plant in plants]
    with open_warehouse(workspace) as connection:
        failed, stale = failures(connection, chosen), stale_plants(connection, plants)
    own_failed, warnings = code_messages(workspace)
    shared = unmatched_shared_files(plants).values() if is_whole else ()
    unmatched = [*map(unmatched_files, plants), *shared]
    found: dict[Kind, list[str]] = {
        "failures": failed + own_failed + delivery_failure(workspace),
        "unfetched": list(fetch_failures(workspace, plants).values()),
        "stale": stale,
        "left_out": history_left_out(workspace, chosen),
        "unmatched": [line for lines in unmatched for line in lines],
        "split_groups": list(split_groups(plants).values()),
        "test_warnings": warnings,
    }
    return [Notice(kind, text) for kind, texts in found.items() for text in dict.fromkeys(texts)]
