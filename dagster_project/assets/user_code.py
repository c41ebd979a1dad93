"""The workspace's own definitions.py."""

import sys
import traceback
from types import ModuleType

import dagster as dg

from dagster_project.workspace import Workspace

_MODULE = "sunledger_workspace_definitions"


def user_definitions(workspace: Workspace) -> dg.Definitions:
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
