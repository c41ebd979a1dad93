"""The ledger, availability and work orders, on plants whose faults are known."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.ledger import all_faults, day, errors
from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests.workspaces import add_plant, query, rows, sunledger, sunny

pytestmark = pytest.mark.system

PRICES = {"economics": {"currency": "USD", "tariff_per_kwh": 0.1, "cleaning_cost": 1500}}
# Without a temperature coefficient, these plants make 0.08 kW for each W/m2.
PLAIN = PRICES | {"gamma_pct_per_c": 0}
WEEK = sunny(days=5)
THIRD_DAY = WEEK.index.day == 12
MIDDAY = THIRD_DAY & (WEEK.index.hour >= 10) & (WEEK.index.hour < 14)


def two_inverters(second, meter):
    """`second` is what that inverter logs on the third day, and `meter` the share really made."""
    half = WEEK["ac_power"] / 2
    columns = {"ac_power:A": half, "ac_power:B": half.mask(THIRD_DAY, second)}
    frame = WEEK.assign(**columns, ac_power=WEEK["ac_power"].mask(THIRD_DAY, 2 * half * meter))
    return frame if meter else frame.drop(columns="ac_power")


def late_start(hour):
    return WEEK.assign(ac_power=WEEK["ac_power"].mask(THIRD_DAY & (WEEK.index.hour < hour), 0))


def kwh(power):
    return power.sum() / 6


@pytest.fixture(scope="module")
def truth(module_workspace):
    simulation = sim.simulate(all_faults("miami", Mount("single_axis", backtrack=True), seed=11))
    write_plant(module_workspace.plants / "all", simulation, settings=PRICES)
    clouds = np.where(WEEK.index.day == 11, 0.3, 1)
    stopped = WEEK.assign(ac_power=WEEK["ac_power"].mask(MIDDAY, 0))
    plants = {
        "tripped_silently": two_inverters(np.nan, 0.5),
        "unreachable": two_inverters(np.nan, 1),
        "unreachable_as_zero": two_inverters(0, 1),
        "unreachable_unmetered": two_inverters(np.nan, 0),
        "no_sensor": two_inverters(0, 0).drop(columns="ghi"),
        "stopped": stopped,
        "slept_till_8": late_start(8),
        "slept_till_11": late_start(11),
        "told_to_stop": stopped.assign(power_setpoint=np.where(MIDDAY, 0, 100)),
        # The day before has the clouds from which it falls.
        "snowed_on": WEEK.assign(
            ghi=WEEK["ghi"] * clouds,
            ac_power=WEEK["ac_power"].mask(THIRD_DAY, 0) * clouds,
            temp_air=WEEK["temp_air"] - 30,
        ),
        "tripped_in_frost": stopped.assign(temp_air=WEEK["temp_air"] - 30),
        "held_silently": WEEK.assign(
            ac_power=WEEK["ac_power"].mask(THIRD_DAY & (WEEK["ac_power"] > 40), 40)
        ),
        "coarse_sensor": WEEK.assign(
            wind_speed=np.where(WEEK.index.hour < 16, 0.2, WEEK["temp_air"])
        ),
        "dead_sensor": WEEK.assign(wind_speed=0.2),
        "late_clock": WEEK.assign(ac_power=WEEK["ac_power"].shift(15, fill_value=0)),
    }
    for name, frame in plants.items():
        add_plant(module_workspace, name, frame, **PLAIN)
    overflowing = WEEK.assign(ac_power=WEEK["ac_power"].mask(MIDDAY, 3.4e38))
    add_plant(module_workspace, "unrated", overflowing, dc_capacity_kw=None, ac_capacity_kw=None)
    clipped = WEEK.assign(ac_power=WEEK["ac_power"].clip(upper=55))
    add_plant(module_workspace, "clipped", clipped, **PLAIN, ac_capacity_kw=55)
    assert not run_pipeline(module_workspace).failures
    return simulation.truth


@pytest.fixture
def built(module_workspace, truth):
    return module_workspace


def test_each_cause_is_near_its_truth(built, truth):
    found = errors(built, "all", truth)
    assert abs(found.pop("unexplained")) < 2
    causes = set(truth.losses["cause"]) - {"degradation", "stow"}
    assert found == pytest.approx(dict.fromkeys(causes, 0), abs=15)


def test_each_days_expected_energy_is_near_its_truth(built, truth):
    sql = """select sum(expected_kwh) as kwh from hourly_balance where plant_id = 'all'
        group by local_date order by local_date"""
    errors = query(built, sql)["kwh"] / truth.days["expected_kwh"] - 1
    assert errors.abs().quantile(0.9) < 0.015


@pytest.mark.parametrize(
    ("plant_id", "expected"),
    [
        ("tripped_silently", {"outage": kwh(WEEK["ac_power"][THIRD_DAY]) / 2}),
        ("no_sensor", {"outage": kwh(WEEK["ac_power"][THIRD_DAY]) / 2}),
        ("snowed_on", {"snow": kwh(WEEK["ac_power"][THIRD_DAY])}),
        ("held_silently", {"curtailment": kwh((WEEK["ac_power"][THIRD_DAY] - 40).clip(lower=0))}),
        ("unreachable", {}),
        ("unreachable_as_zero", {}),
        ("unreachable_unmetered", {}),
        ("stopped", {"outage": kwh(WEEK["ac_power"][MIDDAY])}),
        ("slept_till_8", {"outage": kwh(WEEK["ac_power"] - late_start(8)["ac_power"])}),
        ("told_to_stop", {"curtailment": kwh(WEEK["ac_power"][MIDDAY])}),
        ("clipped", {"clipping": kwh((WEEK["ac_power"] - 55).clip(lower=0))}),
    ],
)
def test_a_plain_plant_loses_what_was_taken_from_it(built, plant_id, expected):
    sql = """select cause, sum(energy_lost_kwh) as kwh from loss_ledger where plant_id = ?
        group by cause having abs(kwh) > 2"""
    assert dict(rows(built, sql, plant_id)) == pytest.approx(expected, rel=0.01)


def test_a_loggers_overflow_is_no_energy_even_without_a_rating(built):
    [(found,)] = rows(built, "select sum(energy_kwh) from plant_daily where plant_id = 'unrated'")
    assert found == pytest.approx(kwh(WEEK["ac_power"][~MIDDAY]))


def test_what_cannot_be_assessed_has_no_number(built):
    sql = """select distinct cause from loss_ledger
        where plant_id = 'stopped' and energy_lost_kwh is null and status = 'not_assessed'"""
    assert set(query(built, sql)["cause"]) == {"strings", "soiling", "degradation"}


def test_availability_weighs_by_time_and_by_energy(built):
    sunlit = WEEK["ghi"][THIRD_DAY & (WEEK["ghi"] >= 50)]
    sql = """select time_availability_pct, irradiance_availability_pct from availability_daily
        where plant_id = ? and device_id = ? and local_date = '2024-06-12'"""
    expected = 100 - 100 * 24 / len(sunlit), 100 - 100 * WEEK["ghi"][MIDDAY].sum() / sunlit.sum()
    assert rows(built, sql, "stopped", "plant")[0] == pytest.approx(expected, abs=0.5)
    assert rows(built, sql, "tripped_silently", "plant") == [(50, 50)]
    assert rows(built, sql, "unreachable", "plant") == [(100, 100)]
    assert rows(built, sql, "unreachable", "B") == [(None, None)]


def test_only_real_faults_open_orders(built):
    sql = """select plant_id, device_id, cause, day(opened_on), day(closed_on) from work_orders
        where plant_id != 'all' order by all"""
    assert rows(built, sql) == [
        ("dead_sensor", "plant", "bad_sensor", 10, None),
        ("no_sensor", "B", "inverter_down", 12, 13),
        ("slept_till_11", "plant", "plant_down", 12, 12),
        ("stopped", "plant", "plant_down", 12, 12),
        ("tripped_in_frost", "plant", "plant_down", 12, 12),
        ("tripped_silently", "B", "inverter_down", 12, 13),
    ]


def test_a_stop_for_part_of_a_day_is_priced_once(built):
    sql = "select energy_lost_kwh, evidence from work_orders where plant_id = 'stopped'"
    assert rows(built, sql) == [
        (
            pytest.approx(kwh(WEEK["ac_power"][MIDDAY]), rel=0.01),
            "No output for 4.0 sunlit hours on 2024-06-12.",
        )
    ]


def test_each_fault_is_one_order_from_its_first_day_to_its_repair(built):
    sql = """select device_id, cause, opened_on, closed_on from work_orders
        where plant_id = 'all' and cause != 'wash_due' order by cause, device_id"""
    expected = [
        ("POA3", "bad_sensor", 110, None),
        ("SB0003", "dead_strings", 10, 80),
        ("SB0010", "dead_strings", 100, None),
        ("SB0021", "dead_strings", 0, None),
        ("INV004", "derating", 15, 50),
        ("INV001", "inverter_down", 40, 45),
        ("INV001", "lost_capacity", 105, 135),
        ("plant", "plant_down", 42, 43),
        ("INV004", "shading", 95, None),
        ("ST02", "station_down", 90, 90),
        ("INV002", "stuck_tracker", 20, 32),
        ("INV003", "stuck_tracker", 135, None),
    ]
    assert rows(built, sql) == [
        (device, cause, pd.Timestamp(day(opened)), closed and pd.Timestamp(day(closed)))
        for device, cause, opened, closed in expected
    ]


def test_a_wash_is_due_only_on_dirty_modules(built, truth):
    sql = "select opened_on from work_orders where plant_id = 'all' and cause = 'wash_due'"
    opened = query(built, sql)["opened_on"].dt.date
    assert len(opened)
    assert truth.soiling.set_index("local_date")["soiling_ratio"][opened].max() < 0.97


def test_the_route_visits_the_open_string_orders(built):
    sql = "select device_id from visiting_route where plant_id = 'all' order by 1"
    assert rows(built, sql) == [("SB0010",), ("SB0021",)]


def test_a_run_ends_with_the_costliest_open_orders(built):
    lines = sunledger("run", "-w", built.root).stdout.split("Costliest open work orders")[1]
    assert lines.index("INV003") < lines.index("SB0010") < lines.index("SB0021")
    assert "INV001" not in lines
