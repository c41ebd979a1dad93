"""What months of unattended service bring: wild cells, darkness, and sources that stop."""

import datetime as dt

import pytest

from dagster_project.run import run_pipeline
from tests.workspaces import add_plant, rows, sunny

WEEK = sunny("2024-06-10", 7)[["ghi", "ac_power"]]
WEEK_KWH = WEEK["ac_power"].sum() / 6


def overflow(workspace):
    frame = WEEK.copy()
    frame.loc["2024-06-12 12:00", "ghi"] = 1.797e308
    add_plant(workspace, "overflow", frame)


def polar(workspace):
    """Whatever today's season, the sun is down at one of the poles, or nearly so at both."""
    for name, latitude, days_ago in (("north", 89.9, 5), ("south", -89.9, 5), ("ended", 89.9, 20)):
        start = dt.date.today() - dt.timedelta(days=days_ago)
        frame = sunny(str(start), 5, "1h", latitude)[["ghi", "ac_power"]]
        add_plant(workspace, f"polar_{name}", frame, "1h", latitude=latitude)


PLANTS = [overflow, polar]


@pytest.fixture(scope="module")
def result(module_workspace):
    for write in PLANTS:
        write(module_workspace)
    return run_pipeline(module_workspace)


@pytest.fixture
def ask(module_workspace, result):
    """The rows of a query, in which $ stands for the choice of the plant."""
    return lambda plant_id, sql: rows(module_workspace, sql.replace("$", "plant_id = ?"), plant_id)


def test_the_largest_float_is_a_missing_cell_and_breaks_nothing(result, ask):
    assert result.failures == []
    [(message,)] = ask("overflow", "select message from source_files where $")
    assert message.startswith("1 cell without a number") and "1.797e+308" in message
    found = ask("overflow", "select sum(energy_kwh) from plant_daily where $")
    assert found == [(pytest.approx(WEEK_KWH),)]


def test_a_plant_that_logs_through_the_polar_night_is_not_stale(result):
    assert [line.split()[0] for line in result.stale if "polar" in line] == ["polar_ended"]
