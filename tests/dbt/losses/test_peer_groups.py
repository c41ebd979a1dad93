"""Simulated roofs that face different ways, with their own clocks, intervals and clouds."""

import datetime as dt
import shutil

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    built_once,
    rows,
    snapshot,
    source,
    write_export,
    write_settings,
)

pytestmark = pytest.mark.system
START, DAYS = dt.date(2023, 3, 1), 200
BEGINS = START + dt.timedelta(days=110)
FAULTS = {
    "town_0": sim.LostCapacity(start=BEGINS, share=0.15),
    "town_1": sim.Outage(start=BEGINS, days=3),
    "daily_0": sim.LostCapacity(start=BEGINS, share=0.3),
    "sky_0": sim.LostCapacity(start=BEGINS, share=0.25),
    "sky_town_0": sim.LostCapacity(start=BEGINS, share=0.12),
}
COUNTS = {"town": 6, "daily": 4, "sky": 4, "sky_town": 4, "pair": 2}
NAMES = [f"{group}_{at}" for group, count in COUNTS.items() for at in range(count)]


def roof(name):
    """Its power, the weather and its settings."""
    number = NAMES.index(name)
    mount = Mount("fixed", tilt_deg=10 + 7 * number % 30, azimuth_deg=100 + 53 * number % 160)
    scenario = sim.Scenario(
        climate="greensboro",
        start=START,
        days=DAYS,
        interval_min=(15, 60, 30)[number % 3],
        timezone="UTC",
        mount=mount,
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, box_sizes=(2, 3, 5)),
        faults=(FAULTS[name],) if name in FAULTS else (),
        seed=number,
    )
    found = sim.simulate(scenario)
    # Kilometres apart, each day's sunshine differs by a few percent.
    day = np.arange(len(found.plant)) * DAYS // len(found.plant)
    local = np.random.default_rng(number).normal(1, 0.015, DAYS)[day]
    settings = {
        "interval": f"{scenario.interval_min}min",
        "latitude": scenario.location.latitude,
        "longitude": scenario.location.longitude,
        "timezone": "America/New_York",
        "dc_capacity_kw": found.dc_capacity_kw,
        "ac_capacity_kw": found.ac_capacity_kw,
        "mount": {"type": "fixed", "tilt_deg": mount.tilt_deg, "azimuth_deg": mount.azimuth_deg},
        "quality": {"stale_after_days": 0},
        "peer_group": None if name[:-2] == "sky" else name[:-2],
    }
    power = (found.plant["ac_power"] * local).clip(upper=found.ac_capacity_kw).round(3)
    return power.to_frame(), found.weather[["ghi", "temp_air"]], settings


def write(workspace, names=NAMES, until=None):
    for name in names:
        power, weather, settings = roof(name)
        power = power.tz_localize(None)[:until]
        if name == "town_4":
            # A logger in the wrong unit for a month, and then silent.
            power["2023-05-01":"2023-05-31"] *= 1000
            power = power[:"2023-08-15"]
        if name == "town_5":
            power = power["2023-04-10":]
        if name.startswith("daily"):
            days = power.shift(freq="-5h").resample("D").mean()[1:-1]
            add_plant(workspace, name, days, **settings | {"interval": "1d"})
        elif name.startswith("sky"):
            sky = weather.tz_localize(None).resample("1h").mean()
            sky["ghi"] *= np.random.default_rng(1).normal(1, 0.1, len(sky))
            far = source(sky, "1h", name="sky", files="inbox/sky*", origin="satellite")
            own = source(power, settings.pop("interval"), files="inbox/all*")
            folder = write_settings(workspace, name, own, far, **settings)
            write_export(folder, "all.csv", power)
            write_export(folder, "sky.csv", sky.round(1))
        else:
            add_plant(workspace, name, power, **settings)


@pytest.fixture(scope="module")
def roofs(tmp_path_factory):
    return built_once(tmp_path_factory, "peer_groups", write)


def test_each_fault_has_one_order_and_no_sound_roof_has_any(roofs):
    orders = rows(roofs, "select plant_id, cause, opened_on from work_orders order by 1")
    causes = dict.fromkeys(FAULTS, "lost_capacity") | {"town_1": "plant_down"}
    assert [one[:2] for one in orders] == sorted(causes.items())
    assert all(abs((opened.date() - BEGINS).days) <= 3 for *_, opened in orders)


@pytest.mark.parametrize("name", sorted(set(FAULTS) - {"town_1"}))
def test_the_booked_loss_is_near_the_share_that_was_taken(roofs, name):
    share = FAULTS[name].share
    made = roof(name)[0][str(BEGINS) :]["ac_power"].resample("1h").mean().sum()
    query = "select sum(energy_lost_kwh) from loss_ledger where plant_id = ? and cause = 'capacity'"
    assert rows(roofs, query, name)[0][0] == pytest.approx(made * share / (1 - share), rel=0.25)


def test_an_outage_is_priced_by_the_neighbours_weather(roofs, monkeypatch):
    monkeypatch.delitem(FAULTS, "town_1")
    hours = roof("town_1")[0]["ac_power"].resample("1h").mean()
    truth = hours[pd.Timestamp(BEGINS, tz="UTC") :][:72].sum()
    query = "select sum(energy_lost_kwh) from loss_ledger where plant_id = ? and cause = 'outage'"
    assert rows(roofs, query, "town_1")[0][0] == pytest.approx(truth, rel=0.08)


def test_a_satellites_error_is_no_limit_shade_or_derating(roofs):
    assert not rows(roofs, "select plant_id, message from data_warnings where plant_id like 'sky%'")
    [(share,)] = rows(
        roofs,
        """select sum(energy_lost_kwh) filter (cause in ('curtailment', 'shading', 'derating'))
            / (select sum(energy_kwh) from plant_daily where plant_id like 'sky%')
        from loss_ledger where plant_id like 'sky%'""",
    )
    assert share < 0.002


def test_a_group_that_is_too_small_says_so(roofs):
    found = rows(roofs, "select plant_id, message from data_warnings where kind = 'peer_group'")
    assert sorted(name for name, _ in found) == ["pair_0", "pair_1"]
    assert "this store has 2" in found[0][1]


def test_any_order_of_arrival_gives_the_marts_of_a_full_build(tmp_path):
    names = ["town_0", "town_1", "town_2", "town_3"]
    whole, late = Workspace.at(tmp_path / "whole"), Workspace.at(tmp_path / "late")
    write(whole, names)
    run_pipeline(whole)
    write(late, ["town_5", *names[:0:-1]])
    write(late, names[1:2], until="2023-05-20")
    run_pipeline(late)
    # One joins, one catches up and one leaves. The other two have nothing new.
    write(late, names[:2])
    shutil.rmtree(late.plants / "town_5")
    run_pipeline(late)
    skipped = ("file_versions", "source_files")
    assert_same_marts(snapshot(late, skipped), snapshot(whole, skipped))
