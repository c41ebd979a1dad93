"""Closing the demo's May, of which only the first day has readings."""

from datetime import date

import pytest

from dagster_project.errors import SettingsError
from dagster_project.report import close_month
from tests.publications import publish_answerable

MAY = date(2025, 5, 1)
EXCLUDED = "insert into exclusions values ('demo_field', '2025-05-{}', '2025-05-{}', 'Rebuilt')"


@pytest.fixture(autouse=True)
def no_run(monkeypatch):
    monkeypatch.setattr("dagster_project.run.run_pipeline", lambda *_: None)


@pytest.mark.parametrize("plant_ids", [["demo_field"], []])
def test_a_month_with_few_days_is_refused(demo_plants, workspace, plant_ids):
    publish_answerable(demo_plants, workspace, EXCLUDED.format("03", "05 12:00"))
    message = r"demo_field has no readings on 28 days of May 2025 \(2, 5 to 31\).*exclusions.csv"
    with pytest.raises(SettingsError, match=message):
        close_month(workspace, MAY, plant_ids)
    assert not list(workspace.plants.glob("*/closed_months/2025-05.json"))


def test_days_that_are_excluded_are_not_missed(demo_plants, workspace):
    publish_answerable(demo_plants, workspace, EXCLUDED.format("02", "31"))
    assert "May 2025 is closed" in close_month(workspace, MAY, ["demo_field"])["demo_field"]
