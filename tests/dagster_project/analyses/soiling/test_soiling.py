"""Soiling from files to marts, on simulated plants."""

import datetime as dt

import pytest

from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests.workspaces import add_plant, query, sunny

pytestmark = pytest.mark.system

WASHES = (dt.date(2023, 3, 10), dt.date(2023, 8, 1))
PRICES = {"economics": {"currency": "EUR", "tariff_per_kwh": 0.1, "cleaning_cost": 150}}
PLANTS = {
    "wet": ("greensboro", 0.4, 0.4, PRICES),
    "slow": ("miami", 0.05, 0.15, {"economics": {"tariff_per_kwh": 0.1}}),
    "linear": ("miami", 0.2, 0, PRICES | {"soiling": {"method": "linear"}}),
}


@pytest.fixture(scope="module")
def built(module_workspace):
    truths = {}
    for name, (climate, rate, rain_chance, settings) in PLANTS.items():
        faults = (
            sim.Soiling(rate_pct_per_day=rate, washes=WASHES),
            sim.Outage(device_id="INV001", start=dt.date(2023, 5, 1), days=20),
            sim.Curtailment(start=dt.date(2023, 6, 1), days=10),
        )
        scenario = sim.Scenario(
            climate=climate,
            days=365,
            interval_min=60,
            mount=Mount("fixed", tilt_deg=20),
            faults=faults,
            design=sim.Design(boxes_per_inverter=1),
            variation=sim.Variation(rain_chance=rain_chance),
        )
        plant, folder = sim.simulate(scenario), module_workspace.plants / name
        write_plant(folder, plant, without=("box_currents",), file_per="%Y", settings=settings)
        (folder / "cleanings.csv").write_text("date\n2023-03-10\n2023-08-01\n2031-01-01\n")
        clean_kwh = plant.truth.days["energy_kwh"] / plant.truth.soiling["soiling_ratio"]
        truths[name] = 100 * (1 - plant.truth.days["energy_kwh"].sum() / clean_kwh.sum())
    add_plant(module_workspace, "short", sunny(days=5))
    add_plant(module_workspace, "weather", sunny()[["ghi"]])
    assert not run_pipeline(module_workspace).failures
    return (
        module_workspace,
        query(module_workspace, "from soiling_summary").set_index("plant_id"),
        truths,
    )


@pytest.mark.parametrize("name", ["wet", "slow"])
def test_the_rate_and_loss_of_the_plant_and_its_inverters(built, name):
    workspace, summary, truths = built
    assert summary["soiling_loss_pct"][name] == pytest.approx(truths[name], abs=0.25)
    rates = query(workspace, "from soiling_rates where plant_id = ? and method = 'robust'", name)
    assert rates["soiling_rate_pct_per_day"].tolist() == pytest.approx(
        [PLANTS[name][1]] * 3, abs=0.015
    )


def test_what_is_lacking_is_said(built):
    summary = built[1]
    assert summary["advice"]["slow"] == "needs_prices"
    assert "set cleaning_cost under economics" in summary["message"]["slow"]
    assert "outside the record: 1" in summary["message"]["wet"]
    assert summary["status"][["short", "weather"]].tolist() == ["too_few_days", "missing_input"]
    statuses = query(built[0], "from analysis_status where analysis = 'soiling_fit' order by 1")
    assert statuses["plant_id"][statuses["status"] != "ok"].tolist() == ["short", "weather"]


def test_the_published_method_can_be_chosen(built):
    workspace, summary, _ = built
    assert summary["method"]["linear"] == "linear"
    assert summary["soiling_rate_pct_per_day"]["linear"] == pytest.approx(0.2, abs=0.04)
    sql = (
        "from soiling_costs where plant_id = 'linear' and method = 'linear' and policy = 'interval'"
    )
    curve = query(workspace, sql).set_index("interval_days")["cost_per_year"]
    assert (len(curve), curve.idxmin()) == (80, summary["best_interval_days"]["linear"])
