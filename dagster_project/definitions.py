"""What Dagster loads, for the workspace in $SUNLEDGER_WORKSPACE or else ./data."""

from dagster_project.assets.assembly import build_definitions
from dagster_project.workspace import Workspace

defs = build_definitions(Workspace.at())
