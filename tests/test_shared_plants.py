"""Real plants against totals computed elsewhere, and simulated ones against their known faults."""

import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from tests.workspaces import copy_shared, query, rows

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    workspace = Workspace.at(tmp_path_factory.mktemp("shared"))
    for name in ("real", "practice"):
        copy_shared(name, workspace.root)
    assert not run_pipeline(workspace).failures
    return workspace


def test_every_expected_total_agrees_within_one_percent(built):
    expected = pd.read_csv(built.root / "expected.csv")
    days = query(built, "from plant_daily").set_index(["plant_id", "local_date"]).sort_index()
    found = [
        days.loc[one.plant_id].loc[one.first_date : one.last_date, one.column].sum()
        for one in expected.itertuples()
    ]
    assert found == pytest.approx(expected["total"].tolist(), rel=0.01)


def test_every_file_loads_whole(built):
    assert rows(built, "select distinct status, rows_rejected from source_files") == [("loaded", 0)]


def test_foulum_confirms_exactly_its_two_dead_inputs(built):
    sql = """select device_id, strftime(min(local_date), '%Y-%m'), max(missing_strings)
        from string_box_days where plant_id = 'foulum' and is_confirmed group by 1 order by 1"""
    assert rows(built, sql) == [(f"Logger-1/INV-1-TBF/PV{n}", "2026-04", 1) for n in (2, 4)]


def test_golden_mostly_works(built):
    states = query(built, "from tracker_days where plant_id = 'golden'")["state"]
    working, failed = (states == "working").sum(), (states == "failure").sum()
    assert working >= 120
    assert failed <= 0.15 * (working + failed)
