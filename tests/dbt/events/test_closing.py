"""A closed month through late data, a lost store and a second closing. The tests go in order."""

import datetime as dt
import re
import shutil

import pytest
from typer.testing import CliRunner

from dagster_project.cli.main import app
from dagster_project.errors import SettingsError
from dagster_project.orders.event_log import record_event
from dagster_project.report import close_month, write_monthly_report
from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from tests.dbt.events import plants
from tests.workspaces import assert_same_marts, rows, snapshot, write_export

pytestmark = pytest.mark.system
JUNE, FRAME = dt.date(2024, 6, 1), plants.logged()
EARLY = FRAME.drop(index=FRAME.loc["2024-06-09"].index)
ISSUED = "select energy_kwh from closed_months"


def printed(workspace):
    return write_monthly_report(workspace, JUNE).read_text().partition("<script>")[0]


@pytest.fixture(scope="module")
def closed(module_workspace):
    events = "2024-06-07 09:00,2024-06-07 12:00,B,maintenance,A private note\n"
    folder = plants.write_plant(
        module_workspace, "north", EARLY, events=events, contract=plants.CONTRACT
    )
    (folder / "budget.csv").write_text("month,energy_kwh\n6,15000\n")
    run_pipeline(module_workspace)
    result = CliRunner().invoke(app, ["close", "2024-06", "-w", str(module_workspace.root)])
    assert result.exit_code == 0, result.output
    return module_workspace


def test_the_report_says_what_is_missing_and_nothing_private(closed):
    text = printed(closed)
    assert "19 days have none" in text
    assert "The budget was cut to match, from 15,000 kWh to 5,500 kWh" in text
    assert "was modelled" in text
    assert "misses the guarantee of 99%" in text
    assert not re.search(r"private note|\.csv|\d rows\.|Data quality", text)


def test_late_readings_and_a_correction_restate_the_month_and_its_report_says_so(closed):
    before = printed(closed)
    assert rows(closed, ISSUED) == [(pytest.approx(EARLY["ac_power"].sum() / 4, abs=1e-3),)]
    assert rows(closed, "from restatements") == []
    write_export(closed.plants / "north", "scada_late.csv", FRAME.loc["2024-06-09"][::-1])
    run_pipeline(closed)
    start, end = (dt.datetime.fromisoformat(one) for one in plants.STOPS["trip"][1:3])
    given = {"start": start, "end": end, "category": "grid", "note": "", "recorded_by": "=A. User"}
    for _ in range(2):
        assert "a closed month (2024-06)" in record_event(closed, "north", device_id="A", **given)
    assert (closed.plants / "north" / "events.csv").read_text().count("A. User") == 1
    with pytest.raises(SettingsError, match="the data end on 2024-06-12"):
        record_event(closed, "north", device_id="A", **given | {"end": dt.datetime(2024, 6, 14)})
    run_pipeline(closed)
    assert rows(closed, "select issued, current from restatements where figure = 'energy_kwh'") == [
        pytest.approx((EARLY["ac_power"].sum() / 4, FRAME["ac_power"].sum() / 4), abs=1e-3)
    ]
    assert rows(closed, "select category from events where recorded_by = '=A. User'") == [("grid",)]
    assert rows(closed, "select device_id from work_orders") == [("C",)]
    issued = before.partition('<div class="sl-tiles">')[2].partition(
        "</td></tr></tbody></table></a"
    )[0]
    top, _, rest = printed(closed).partition('<div class="sl-tiles">')
    assert issued and rest.startswith(issued)
    made = [f"{one['ac_power'].sum() / 4:,.0f} kWh" for one in (EARLY, FRAME)]
    assert f"Energy produced was {made[0]} and is now {made[1]}." in top
    assert "has changed" not in before


def test_the_plants_folder_alone_gives_the_same_marts(closed, tmp_path):
    restored = Workspace.at(tmp_path)
    shutil.copytree(closed.plants, restored.plants)
    run_pipeline(restored)
    assert_same_marts(snapshot(restored), snapshot(closed))


def test_closing_again_accepts_the_changes_and_keeps_what_was_issued(closed):
    assert "This accepts" in close_month(closed, JUNE)["north"]
    run_pipeline(closed)
    assert rows(closed, "from restatements") == []
    assert rows(closed, ISSUED) == [(pytest.approx(FRAME["ac_power"].sum() / 4, abs=1e-3),)]
    assert len(list((closed.plants / "north" / "closed_months").iterdir())) == 2


def test_a_month_without_energy_or_without_an_end_is_not_closed(closed):
    with pytest.raises(SettingsError, match="No plant has energy for May 2024"):
        close_month(closed, dt.date(2024, 5, 1))
    with pytest.raises(SettingsError, match="has not ended"):
        close_month(closed, dt.date.today() + dt.timedelta(days=2), ["north"])
