"""One run over simulated plants, from exports to the loss marts and the what-if command."""

import json
from dataclasses import replace
from datetime import date

import pytest
from typer.testing import CliRunner

from dagster_project.cli.main import app
from dagster_project.demo.exports import write_plant
from dagster_project.errors import SettingsError
from dagster_project.run import run_pipeline
from dagster_project.what_if import tracker_what_if
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests.workspaces import add_plant, query, rows, sunny

pytestmark = pytest.mark.system

BASE = sim.Scenario(
    climate="greensboro",
    start=date(2023, 4, 10),
    days=30,
    interval_min=15,
    mount=Mount("single_axis", max_angle_deg=55, backtrack=True, tracker_count=2),
    design=sim.Design(boxes_per_inverter=1, poa_sensors=3),
    faults=(sim.StuckTrackers(device_id="INV001", start=date(2023, 4, 15), days=9, angle_deg=-30),),
)
BAD_SENSORS = (
    sim.BadSensor(kind="flat", device_id="POA2"),
    sim.BadSensor(kind="low", device_id="POA3"),
)
ANGLES = replace(BASE, log_tracker_angles=True)
# Each plant's scenario, and what it does not measure.
PLANTS = {
    "log": (
        BASE.with_faults(
            *BAD_SENSORS, sim.Curtailment(start=date(2023, 4, 17), days=1, limit_pct=20)
        ),
        ("dhi", "dni"),
    ),
    "angles": (ANGLES, ()),
    "orphans": (ANGLES, ()),
    "unmetered": (ANGLES, ("ac_power", "inverter_power", "power_setpoint")),
    "meters": (BASE, ("poa",)),
    "blind": (
        replace(BASE, days=3, faults=()),
        ("ghi", "dhi", "dni", "ac_power", "inverter_power"),
    ),
    "tilted": (BASE, ("ghi", "dhi", "dni")),
}


@pytest.fixture(scope="module")
def truth(module_workspace):
    found = {}
    for name, (scenario, without) in PLANTS.items():
        found[name] = plant = sim.simulate(scenario)
        settings = {"economics": {"currency": "EUR", "tariff_per_kwh": 0.2}}
        folder = module_workspace.plants / name
        write_plant(folder, plant, without=("box_currents", *without), settings=settings)
    (module_workspace.plants / "orphans" / "devices.csv").unlink()
    share = found["log"].truth.days["stuck_pct"].max()
    (module_workspace.plants / "log" / "tracker_outages.csv").write_text(
        f"date,end_date,angle_deg,stuck_pct\n2023-04-15,2023-04-23,-30,{share}\n2032-04-15,,0,1\n"
    )
    add_plant(module_workspace, "roof", sunny())
    add_plant(module_workspace, "dawn", sunny()[:40], mount={"type": "single_axis"})
    assert not run_pipeline(module_workspace).failures
    return {name: plant.truth for name, plant in found.items()}


@pytest.fixture
def built(module_workspace, truth):
    return module_workspace


@pytest.mark.parametrize(
    ("plant", "source", "tolerance"),
    [
        ("log", "outage_log", 0.05),
        ("angles", "logged_angles", 0.05),
        # Without devices.csv, inverters of unequal size count as equal.
        ("orphans", "logged_angles", 0.15),
        ("meters", "detected", 0.15),
        ("tilted", "detected", 0.2),
    ],
)
def test_each_source_gives_the_true_energy(built, truth, plant, source, tolerance):
    days = query(built, "from tracker_loss_daily where plant_id = ? order by local_date", plant)
    true = truth[plant].losses.query("cause == 'trackers'")["energy_lost_kwh"].to_numpy()
    assert set(days.query("stuck_pct > 0")["share_source"]) == {source}
    assert days["energy_lost_kwh"].sum() == pytest.approx(true.sum(), rel=tolerance)
    months = query(built, "from tracker_loss_monthly where plant_id = ?", plant)
    assert months["revenue_lost"].sum() == pytest.approx(0.2 * true.sum(), rel=tolerance)


def test_without_power_there_is_only_the_simulation(built, truth):
    sql = """select sum(energy_lost_kwh), sum(simulated_loss_kwh) from tracker_loss_daily
        where plant_id = 'unmetered'"""
    true = truth["unmetered"].losses.query("cause == 'trackers'")["energy_lost_kwh"].sum()
    assert rows(built, sql) == [(None, pytest.approx(true, rel=0.15))]


def test_two_bad_sensors_of_three_leave_the_plane_irradiation_alone(built, truth):
    days = query(built, "from plant_daily where plant_id = 'log' order by local_date")
    true = truth["log"].days["poa_kwh_m2"]
    assert days["poa_kwh_m2"].tolist() == pytest.approx(true.tolist(), rel=0.03)
    sql = "select mode(status) from pyranometer_status where plant_id = 'log' group by device_id"
    assert rows(built, sql + " order by device_id") == [("available",), ("stow",), ("unavailable",)]


def test_days_that_cannot_be_simulated_say_why(built):
    sql = """select plant_id, status, count(*), max(simulated_loss_pct), max(simulated_loss_kwh)
        from tracker_loss_daily where status != 'ok' and plant_id not in ('meters', 'tilted')
        group by all order by 1"""
    assert rows(built, sql) == [
        ("blind", "no_shares", 3, None, None),
        ("dawn", "no_reference", 1, None, None),
        ("log", "curtailed", 1, None, None),
    ]
    sql = "select plant_id, message from analysis_status where analysis = 'tracker_loss'"
    messages = dict(rows(built, sql))
    assert "the first on line 3" in messages["log"]
    assert "Add tracker_outages.csv" in messages["blind"]


def test_what_if_agrees_with_the_printed_equation_and_with_like_days(built):
    question = ["--clear-sky-index", "0.8", "--stuck", "10@0", "--stuck", "2%@-20", "--json"]
    result = CliRunner().invoke(
        app, ["what-if", "-w", str(built.root), "--plant", "log", *question]
    )
    answer = json.loads(result.stdout)
    formula = answer["equation"].removeprefix("loss % = ").replace("^", "**")
    for name in "cad":
        formula = formula.replace(f" {name}", f" * {name}")
    flat, tilted = (eval(formula, {"c": 0.8, "a": angle, "d": 0}) for angle in (0, -20))
    assert answer["loss_pct"] == pytest.approx(0.1 * flat + 0.02 * tilted)
    assert answer["revenue_lost"] == pytest.approx(0.2 * answer["energy_lost_kwh"])
    sql = """select avg(loss_pct) from tracker_loss_table
        where plant_id = 'log' and angle_deg = 0 and clear_sky_index between 0.7 and 0.9"""
    assert flat == pytest.approx(rows(built, sql)[0][0], abs=4)
    assert "far off" in tracker_what_if(built, "log", 0.01, [(10, 0)]).warning


@pytest.mark.parametrize(
    ("plant", "angle", "message"),
    [
        ("log", 58, "-55 to 55 degrees"),
        ("roof", 0, "The mount is fixed"),
        ("blind", 0, "Needs 12 days"),
        ("meter", 0, 'Did you mean "meters"'),
        (None, 0, "--plant"),
    ],
)
def test_questions_without_an_answer_are_refused(built, plant, angle, message):
    with pytest.raises(SettingsError, match=message):
        tracker_what_if(built, plant, 0.8, [(10, angle)])


def test_no_hour_under_a_limit_expects_more_than_the_modules_can_give(built):
    sql = """select max(expected_kwh / dc_capacity_kw) from hourly_balance
        join devices using (plant_id, device_id) where plant_id = 'log'"""
    assert rows(built, sql)[0][0] < 1.05
