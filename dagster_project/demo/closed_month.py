"""The demo's closed month, which a later line of events.csv restates."""

import datetime as dt

from dagster_project.report import close_month
from dagster_project.run import run_pipeline
from dagster_project.settings.statement import FOLDER
from dagster_project.workspace import Workspace

_MONTH = dt.date(2025, 3, 1)


def close_demo_month(workspace: Workspace, plant_ids: list[str]) -> None:
    [plant_id] = (one for one in plant_ids if one.startswith("demo_merchant"))
    folder = workspace.plants / plant_id
    if (folder / FOLDER).exists():
        return
    run_pipeline(workspace, plant_ids)
    close_month(workspace, _MONTH, [plant_id])
    with (folder / "events.csv").open("a", encoding="utf-8") as file:
        file.write("2025-03-28 10:00,2025-03-28 11:30,INV002,maintenance,Cable test\n")
