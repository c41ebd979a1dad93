"""Simulated plants with bifacial modules, stow and an export limit, whose losses are known."""

import datetime as dt
import shutil
from dataclasses import replace

import pytest

from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.simulate.scenario import UNMODELLED_SKY
from tests.workspaces import query, rows

pytestmark = pytest.mark.system
START = dt.date(2023, 2, 1)
TRACKER = Mount("single_axis", max_angle_deg=55, backtrack=True, tracker_count=3, bifaciality=0.8)
DESIGN = sim.Design(stations=2, inverters_per_station=3, boxes_per_inverter=3, dc_ac_ratio=1.3)
BASE = sim.Scenario(
    climate="greensboro",
    start=START,
    days=100,
    interval_min=15,
    mount=TRACKER,
    design=DESIGN,
    variation=UNMODELLED_SKY,
    seed=27,
)


def day(number):
    return START + dt.timedelta(days=number)


WHITE = sim.Ground(start=day(10), days=25, albedo=0.8)
STOWS = (
    sim.Stow(start=day(40), days=2, angle_deg=55),
    sim.Stow(start=day(60), days=1, hours=(12, 24)),
    sim.Stow(start=day(75), days=1, hours=(8, 11), angle_deg=0),
)
STUCK = sim.StuckTrackers(device_id="INV002", share=0.3, start=day(80), days=12, angle_deg=-20)
DOWN = sim.Outage(device_id="INV003", start=day(76), days=1, hours=(10, 15))
DEAD = sim.MissingStrings(device_id="SB0002", start=day(50), count=2)
LIMITED = replace(DESIGN, export_limit_pct=80)
SCENARIOS = {
    "white": BASE.with_faults(WHITE),
    "white_fixed": replace(BASE, mount=Mount("fixed", 30, bifaciality=0.8)).with_faults(WHITE),
    "measured": replace(BASE, log_bifacial_station=True).with_faults(
        WHITE, sim.Soiling(rate_pct_per_day=0.2), sim.LostCapacity(start=day(70), share=0.15)
    ),
    "albedo": replace(BASE, log_bifacial_station=True).with_faults(WHITE),
    "upright": replace(BASE, mount=Mount("fixed", 90, 90, gcr=0.2, bifaciality=0.9)),
    "hail": replace(
        BASE, mount=replace(TRACKER, cross_axis_tilt_deg=6), log_tracker_angles=True
    ).with_faults(*STOWS, STUCK),
    "commanded": replace(BASE, log_tracker_setpoint=True).with_faults(*STOWS),
    "unlogged": BASE.with_faults(*STOWS),
    "abandoned": replace(BASE, log_tracker_angles=True).with_faults(sim.Stow(start=day(85))),
    "limited": replace(BASE, design=LIMITED).with_faults(DOWN, DEAD),
    "in_turn": replace(BASE, design=replace(LIMITED, sheds_in_turn=True)).with_faults(DOWN, DEAD),
}


@pytest.fixture(scope="module")
def truths(module_workspace):
    found = {}
    for name, scenario in SCENARIOS.items():
        simulation = sim.simulate(scenario)
        without, settings = ("dni", "dhi", "power_setpoint"), {}
        if scenario.design.export_limit_pct < 100:
            settings["export_limit_kw"] = 0.8 * simulation.ac_capacity_kw
        else:
            without += ("box_currents",)
        without += ("poa_rear", "soiling_ratio") * (name == "albedo")
        write_plant(module_workspace.plants / name, simulation, without=without, settings=settings)
        found[name] = simulation.truth
    folder = shutil.copytree(
        module_workspace.plants / "commanded", module_workspace.plants / "told"
    )
    (folder / "events.csv").write_text(f"start,end,category\n{day(40)},{day(41)},force_majeure\n")
    assert not run_pipeline(module_workspace).failures
    return found


@pytest.fixture
def built(module_workspace, truths):
    return module_workspace


def booked(workspace, plant_id):
    sql = "select cause, sum(energy_lost_kwh) from loss_ledger where plant_id = ? group by 1"
    return dict(rows(workspace, sql, plant_id))


def test_the_orders_are_the_faults(built):
    tracker = rows(
        built, "select distinct device_id from tracker_angle_days where state = 'failure'"
    )
    assert len(tracker) == 1
    assert rows(built, "select plant_id, device_id, cause from work_orders order by all") == [
        ("abandoned", "plant", "stuck_tracker"),
        ("hail", tracker[0][0], "stuck_tracker"),
        ("in_turn", "INV003", "inverter_down"),
        ("in_turn", "SB0002", "dead_strings"),
        ("limited", "INV003", "inverter_down"),
        ("limited", "SB0002", "dead_strings"),
        ("measured", "plant", "lost_capacity"),
    ]


@pytest.mark.parametrize(
    ("plant_id", "cause"),
    [
        ("hail", "stow"),
        ("commanded", "stow"),
        ("abandoned", "stow"),
        ("limited", "curtailment"),
        ("in_turn", "curtailment"),
        ("measured", "soiling"),
        ("measured", "capacity"),
    ],
)
def test_each_loss_is_near_its_truth(built, truths, plant_id, cause):
    losses = truths[plant_id].losses
    true = losses.loc[losses["cause"] == cause, "energy_lost_kwh"].sum()
    assert booked(built, plant_id)[cause] == pytest.approx(true, rel=0.2)


@pytest.mark.parametrize("plant_id", ["white", "white_fixed", "albedo", "upright"])
def test_the_ground_and_the_rear_are_no_loss(built, truths, plant_id):
    found, whole = booked(built, plant_id), truths[plant_id].days["expected_kwh"].sum()
    assert (
        sum(found[one] or 0 for one in ("capacity", "derating", "shading", "soiling")) < whole / 200
    )
    assert abs(found["unexplained"]) < 0.03 * whole


def test_each_stow_is_one_event(built):
    found = query(built, "from events where code = 'stow' order by plant_id, started_at_utc")
    counts = {"abandoned": 1, "commanded": 3, "hail": 3, "told": 3}
    assert found.groupby("plant_id").size().to_dict() == counts
    told, commanded = (found[found["plant_id"] == name] for name in ("told", "commanded"))
    assert told["category"].tolist() == ["force_majeure", "weather", "weather"]
    assert told["energy_lost_kwh"].tolist() == pytest.approx(commanded["energy_lost_kwh"].tolist())
    days = found.loc[found["plant_id"] == "hail", "started_at_local"].dt.date
    assert days.tolist() == [one.start for one in STOWS]


def test_a_repair_regains_what_the_limit_leaves(built):
    [(priced,)] = rows(
        built,
        "select regainable_kwh from work_orders "
        "where plant_id = 'limited' and cause = 'inverter_down'",
    )
    made = [
        sim.simulate(replace(BASE, design=LIMITED).with_faults(*faults)).truth.days["energy_kwh"]
        for faults in ((DEAD,), (DOWN, DEAD))
    ]
    outage = booked(built, "limited")["outage"]
    assert priced == pytest.approx((made[0] - made[1]).sum(), abs=0.1 * outage)


def test_the_ratio_of_both_sides_is_steady_over_white_ground_and_needs_a_sensor(built):
    days = query(built, "from plant_daily where plant_id = 'albedo'").set_index("local_date")
    white, dark = (
        days.loc[str(day(one)) : str(day(one + 20))].median(numeric_only=True) for one in (12, 37)
    )
    assert white["pr_pct"] > dark["pr_pct"] + 8
    assert white["pr_bifacial_pct"] == pytest.approx(dark["pr_bifacial_pct"], abs=3)
    assert rows(
        built, "select count(pr_bifacial_pct) from plant_daily where plant_id = 'white'"
    ) == [(0,)]
