"""What Dagster loads, for the workspace in $SUNLEDGER_WORKSPACE or else ./data."""

import os

from dagster_project.assets.assembly import build_definitions
from dagster_project.workspace import Workspace

defs = build_definitions(Workspace.at(), scheduler=os.environ.get("SUNLEDGER_SCHEDULER") or None)
