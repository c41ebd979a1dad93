"""Putting assets, jobs and automation together for one workspace."""

import sys
import traceback
from collections.abc import Sequence
from types import ModuleType

import dagster as dg

from dagster_project.assets import automation
from dagster_project.assets.backfill import requested_days
from dagster_project.assets.resource import WorkspaceResource
from dagster_project.assets.warehouse_assets import warehouse_assets
from dagster_project.transform.custom import read_custom
from dagster_project.transform.graph import load_graph
from dagster_project.workspace import Workspace

_MODULE = "sunledger_workspace_definitions"


def build_definitions(
    workspace: Workspace,
    plant_ids: Sequence[str] = (),
    scheduler: str | None = None,
    *,
    is_command: bool = False,
) -> dg.Definitions:
    """With the workspace's own definitions.py merged in, unless that is broken."""
    graph = load_graph(workspace) | read_custom(workspace).graph
    assets = warehouse_assets(graph)

    def merged(users: dg.Definitions, mistake: str | None = None) -> dg.Definitions:
        resource = WorkspaceResource(
            root=str(workspace.root),
            plant_ids=list(plant_ids),
            scheduler=scheduler,
            mistake=mistake,
            is_command=is_command,
        )
        own = dg.Definitions(assets=[requested_days, assets], resources={"workspace": resource})
        both = dg.Definitions.merge(own, users)
        automated = dg.Definitions(
            jobs=automation.jobs(both if users.assets else None),
            schedules=automation.daily_schedules(workspace),
            sensors=[automation.inbox_sensor(workspace), automation.dead_run_sensor(workspace)],
            # A store has one writer, so the steps of a run take turns in one process.
            executor=dg.in_process_executor,
        )
        return dg.Definitions.merge(both, automated)

    if not workspace.definitions.is_file():
        return merged(dg.Definitions())
    try:
        definitions = merged(_user_definitions(workspace))
        dg.Definitions.validate_loadable(definitions)
    except (Exception, SystemExit) as error:
        return merged(dg.Definitions(), f"{user_mistake(workspace, error)}. It was left out.")
    return definitions


def _user_definitions(workspace: Workspace) -> dg.Definitions:
    """Its `defs`, or else the assets that it defines."""
    sys.modules[_MODULE] = module = ModuleType(_MODULE)
    module.__file__ = str(workspace.definitions)
    # Compiled here, so that no __pycache__ appears in the workspace.
    exec(compile(workspace.definitions.read_bytes(), workspace.definitions, "exec"), vars(module))
    if (found := getattr(module, "defs", None)) is None:
        return dg.Definitions(assets=dg.load_assets_from_modules([module]))
    return found if isinstance(found, dg.Definitions) else found()


def user_mistake(workspace: Workspace, error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [one.lineno for one in frames if one.filename == str(workspace.definitions)]
    place = f", line {lines[-1]}" if lines else ""
    return f"definitions.py{place}: {type(error).__name__}: {' '.join(str(error).split())}"
