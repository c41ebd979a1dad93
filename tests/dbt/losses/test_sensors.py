"""Bad sensors, impossible figures and the ranking of orders, from file to mart."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from models_py.losses.sound_level import sound_level
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    rows,
    snapshot,
    sunny,
    write_export,
)

pytestmark = pytest.mark.system

PLAIN = {
    "gamma_pct_per_c": 0,
    "economics": {"tariff_per_kwh": 0.1, "cleaning_cost": 20},
    "mount": {"type": "fixed", "tilt_deg": 0},
}
RANDOM = np.random.default_rng(7)
DAYS = sunny("2024-04-01", 120, "1h")
DAY = np.arange(len(DAYS)) // 24
CLOUD = np.where(RANDOM.random(120)[DAY] < 0.6, 1, RANDOM.uniform(0.2, 0.8, len(DAYS)))
DAYS["ghi"] *= CLOUD
DAYS["ac_power"] *= CLOUD * RANDOM.normal(1, 0.004, len(DAYS))
TILTED = DAYS.rename(columns={"ghi": "poa"})
SPELL = (DAY >= 60) & (DAY < 85)
SENSORS = {"covered": 0.7, "dead": 0.002, "rescaled": 0.1}


def with_sensor(factor, frame=TILTED, signal="poa"):
    return frame.assign(**{signal: frame[signal] * np.where(SPELL, factor, 1)})


@pytest.fixture(scope="module")
def built(module_workspace):
    plants = {name: with_sensor(factor) for name, factor in SENSORS.items()}
    plants["horizontal"] = with_sensor(0.7, DAYS, "ghi")
    plants["swapped"] = TILTED.assign(poa=TILTED["poa"] * np.where(DAY >= 95, 1.15, 1))
    plants["faulty"] = TILTED.assign(ac_power=TILTED["ac_power"] * np.where(SPELL, 0.8, 1))
    dirty = TILTED.assign(ac_power=TILTED["ac_power"] * (1 - 0.003 * (DAY % 40)))
    third = TILTED["ac_power"] / 3
    plants["ranked"] = TILTED.drop(columns="ac_power").assign(
        **{
            "ac_power:tripping": third.mask(
                np.isin(DAY, [95, 104, 113]) & (DAYS.index.hour > 7), 0
            ),
            "ac_power:weak": third * np.where(DAY >= 90, 0.7, 1),
            "ac_power:down": third.mask((DAY == 119) & (DAYS.index.hour > 12), 0),
            "ac_power:sound": third,
            "ac_power:spare": third,
        }
    )
    for name, frame in (plants | {"dirty": dirty}).items():
        add_plant(module_workspace, name, frame, "1h", **PLAIN)
    impossible = dirty.assign(poa=dirty["poa"] / 2)
    add_plant(module_workspace, "impossible", impossible, "1h", **PLAIN)
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def orders(built, plant_id):
    sql = """select cause, opened_on - date '2024-04-01', last_seen_on - date '2024-04-01'
        from work_orders where plant_id = ?"""
    return rows(built, sql, plant_id)


@pytest.mark.parametrize("plant_id", [*SENSORS, "horizontal"])
def test_a_bad_sensor_gets_the_only_order_and_costs_no_energy(built, plant_id):
    near = pytest.approx
    assert orders(built, plant_id) == [("bad_sensor", near(60, abs=2), near(84, abs=2))]
    sql = """select (select sum(energy_kwh) from plant_daily where plant_id = $1),
        (select sum(abs(energy_lost_kwh)) from loss_ledger
            where plant_id = $1 and cause != 'unexplained'),
        (select max(pr_pct) from plant_daily where plant_id = $1 and clear_sky_index is not null
            or plant_id = $1 and poa_kwh_m2 > 4)"""
    energy = DAYS["ac_power"].sum()
    assert rows(built, sql, plant_id) == [
        (near(energy), near(0, abs=0.002 * energy), near(80, abs=1))
    ]


def test_a_new_sensor_is_a_warning_and_lost_capacity_an_order(built):
    assert orders(built, "swapped") == []
    [(message,)] = rows(built, "select message from data_warnings where plant_id = 'swapped'")
    assert "reads 15% higher from 2024-07-05 on, as after a new sensor" in message
    assert orders(built, "faulty") == [("lost_capacity", 60, 84)]


def test_an_impossible_performance_ratio_gets_no_soiling_rate_or_advice(built):
    sql = """select plant_id, soiling_rate_pct_per_day, advice from soiling_summary
        where plant_id in ('dirty', 'impossible') order by 1"""
    assert rows(built, sql) == [
        ("dirty", pytest.approx(0.3, abs=0.03), "wash"),
        ("impossible", None, None),
    ]


def test_orders_rank_by_what_the_coming_days_will_cost(built):
    sql = """select device_id, energy_lost_kwh_per_day from work_orders
        where plant_id = 'ranked' and is_open order by 2 desc"""
    day_kwh = DAYS["ac_power"][DAY >= 106].sum() / 14 / 3
    month_kwh = DAYS["ac_power"][DAY >= 90].sum() / 3
    tripped = DAYS["ac_power"][np.isin(DAY, [95, 104, 113]) & (DAYS.index.hour > 7)].sum() / 3
    assert rows(built, sql) == [
        ("down", pytest.approx(day_kwh, rel=0.2)),
        ("weak", pytest.approx(0.3 * day_kwh, rel=0.05)),
        ("tripping", pytest.approx(tripped / month_kwh * day_kwh, rel=0.05)),
    ]


def test_each_plant_says_how_small_a_step_it_can_show(built):
    sql = """select plant_id, device_id, reference, smallest_step_pct from smallest_steps
        where plant_id = 'faulty' or device_id = 'sound' order by all"""
    assert rows(built, sql) == [
        ("faulty", "plant", "physics", 9),
        ("ranked", "sound", "peers", 3.5),
    ]


def test_a_verdict_that_comes_late_rebuilds_the_days_that_it_covers(built, tmp_path):
    workspace, frame = Workspace.at(tmp_path), with_sensor(0.7)
    folder = add_plant(workspace, "covered", frame[DAY >= 62], "1h", **PLAIN)
    (folder / "inbox" / "all.csv").unlink()
    write_export(folder, "spell.csv", frame[SPELL])
    run_pipeline(workspace)
    assert orders(workspace, "covered") == []
    write_export(folder, "rest.csv", frame[~SPELL])
    run_pipeline(workspace)
    names = "plant_daily", "pyranometer_status", "device_losses", "work_orders"
    found, whole = (
        {name: marts[name].query("plant_id == 'covered'").reset_index(drop=True) for name in names}
        for marts in (snapshot(workspace), snapshot(built))
    )
    assert_same_marts(found, whole)


def test_a_ledger_above_the_ceiling_is_withheld_and_the_others_are_published(tmp_path, monkeypatch):
    def with_a_wrong_fit(days: pd.DataFrame, *rest):
        found = sound_level(days, *rest)
        if found.days["wanted_kwh"].max() < 400:
            found.days[["sound_yield", "wanted_kwh"]] *= 5
        return found

    monkeypatch.setattr("dagster_project.analyses.losses.sound_level.sound_level", with_a_wrong_fit)
    workspace, week = Workspace.at(tmp_path), TILTED[DAY < 7]
    add_plant(workspace, "right", week, "1h", **PLAIN)
    add_plant(
        workspace,
        "wrong",
        week.assign(ac_power=week["ac_power"] / 2),
        "1h",
        **PLAIN,
        dc_capacity_kw=50,
    )
    assert not run_pipeline(workspace).failures
    sql = "select plant_id, status, count(expected_kwh) from energy_balance group by all order by 1"
    assert rows(workspace, sql) == [("right", "ok", 7), ("wrong", "withheld", 0)]
    assert rows(workspace, "select distinct plant_id from loss_ledger") == [("right",)]
    assert rows(workspace, "select plant_id, kind from data_warnings") == [("wrong", "ceiling")]
