"""Closing the demo's May, of which only the first day has readings."""

import json
from datetime import date

import pytest

from dagster_project.errors import SettingsError
from dagster_project.report import close_month
from dagster_project.run import PlantsLeftOutError, RunResult
from tests.publications import publish_answerable
from tests.workspaces import sunledger_here

MAY = date(2025, 5, 1)


@pytest.fixture(autouse=True)
def published(demo_plants, workspace, monkeypatch):
    def run(workspace, plant_ids, *_):
        return RunResult(list(plant_ids or workspace.plant_ids()), True, [])

    publish_answerable(demo_plants, workspace)
    monkeypatch.setattr("dagster_project.run.run_pipeline", run)


def closed_at(workspace):
    return [path.parts[-3] for path in workspace.plants.glob("*/closed_months/2025-05.json")]


@pytest.mark.parametrize("plant_ids", [["demo_field"], []])
def test_a_month_with_few_days_is_closed_and_says_so(workspace, plant_ids):
    assert "30 days have none" in close_month(workspace, MAY, plant_ids)["demo_field"]
    path = workspace.plants / "demo_field" / "closed_months" / "2025-05.json"
    assert "30 days have none" in json.loads(path.read_text("utf-8"))["caveats"][0]


def test_a_plant_without_energy_holds_back_no_other(workspace):
    plants = "--plant", "demo_home", "--plant", "demo_field"
    done = sunledger_here("close", "2025-05", *plants, "-w", workspace.root)
    assert done.returncode == 2
    assert "demo_field: May 2025 is closed" in done.stdout
    assert "demo_home has no energy for May 2025" in done.stderr
    assert closed_at(workspace) == ["demo_field"]


@pytest.mark.parametrize("others", [["demo_field"], []])
def test_a_plant_with_wrong_settings_stays_open_alone(workspace, monkeypatch, others):
    def run(*_):
        raise PlantsLeftOutError(["A wrong latitude."], RunResult(others, True, []))

    monkeypatch.setattr("dagster_project.run.run_pipeline", run)
    with pytest.raises(SettingsError, match="A wrong latitude"):
        close_month(workspace, MAY)
    assert closed_at(workspace) == others
