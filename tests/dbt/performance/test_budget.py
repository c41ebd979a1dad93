"""Half of June at a ratio of 0.8, with one of four inverters down for two days."""

import datetime as dt

import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.report import write_monthly_report
from dagster_project.run import run_pipeline
from tests.workspaces import add_plant, query, rows, sunny

SOUND = sunny("2024-06-01", days=15)
SOUND_KWH, INSOLATION = SOUND["ac_power"].sum() / 6, SOUND["ghi"].sum() / 6000
LOST_KWH = SOUND.loc["2024-06-10":"2024-06-11", "ac_power"].sum() / 6 / 4


@pytest.fixture(scope="module")
def built(module_workspace):
    frame = SOUND.drop(columns="ac_power")
    for name in "ABCD":
        frame[f"ac_power:{name}"] = SOUND["ac_power"] / 4
    frame.loc["2024-06-10":"2024-06-11", "ac_power:B"] = 0
    folder = add_plant(module_workspace, "north", frame)
    budget = "month,energy_kwh,ghi_kwh_m2\n6,1,1\n2024-06,15000,200\n2023-06,2,2\n"
    (folder / "budget.csv").write_text(budget)
    (folder / "exclusions.csv").write_text("date,end_date,reason\n2024-06-10,2024-06-11,<i>Grid")
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def test_the_gap_is_split_into_weather_allowance_and_causes(built):
    [month] = query(built, "from budget_monthly").to_dict("records")
    adjusted = 15000 * INSOLATION / 200
    expected = {
        "budget_kwh": 15000,
        "covered_budget_kwh": 7500,
        "weather_adjusted_kwh": adjusted,
        "actual_kwh": SOUND_KWH - LOST_KWH,
        "weather_kwh": adjusted - 7500,
        "outage_kwh": -LOST_KWH,
        "allowance_kwh": SOUND_KWH - adjusted,
    }
    assert {name: month[name] for name in expected} == pytest.approx(expected, rel=0.02)
    parts = query(built, "from budget_monthly").loc[0, "weather_kwh":]
    assert parts.dropna().sum() == pytest.approx(month["gap_kwh"], abs=1e-3)


def test_ratio_and_availability_with_and_without_exclusions(built):
    names = "day_count, pr_pct, time_availability_pct, energy_availability_pct"
    whole, without = rows(built, f"select {names} from contract_monthly order by basis")
    kept = 1 - LOST_KWH / SOUND_KWH
    assert whole == pytest.approx((15, 80 * kept, 100 - 100 * 2 / 15 / 4, 100 * kept), abs=0.2)
    assert without == pytest.approx((13, 80, 100, 100), abs=0.2)


def test_the_owners_report_names_the_exclusions(built):
    path = write_monthly_report(built, dt.date(2024, 6, 20))
    text = path.read_text("utf-8")
    assert path.name == "2024-06.html"
    assert "Without exclusions" in text and "&lt;i&gt;Grid" in text and "The gap to budget" in text


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("budget", "month,energy_kwh\n4,1\n04,2", "line 3: month 04 is also on line 2"),
        ("budget", "month,energy_kwh\n2024-13,1", 'line 2: month: "2024-13" is no month'),
        ("exclusions", "date,device_id\n2024-06-01,B", "line 2: device_id: days are excluded for"),
    ],
)
def test_mistakes_are_named(workspace, name, text, message):
    (add_plant(workspace, "north", SOUND[:1]) / f"{name}.csv").write_text(text)
    with pytest.raises(SettingsError, match=message):
        load_plants(workspace)
