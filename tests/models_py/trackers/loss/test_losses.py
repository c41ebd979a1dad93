"""The loss table and the daily loss, against pvlib and against the simulator's true losses."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.tracker_loss import pvlib_loss
from benchmarks.tracker_loss_cases import Case
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site
from models_py.simulate import Design, Scenario, StuckTrackers
from models_py.trackers import loss
from models_py.trackers.loss.table import fault_losses

MOUNT = Mount("single_axis", backtrack=True, tracker_count=5)
PLAIN = Scenario(
    climate="greensboro",
    start=date(2023, 4, 1),
    days=20,
    mount=MOUNT,
    design=Design(boxes_per_inverter=1, poa_sensors=2),
)
FAULTS = (
    StuckTrackers(device_id="INV001", share=0.4),
    StuckTrackers(device_id="INV002", share=0.2, angle_deg=-37),
)


@pytest.fixture(scope="module")
def case():
    return Case.of(PLAIN.with_faults(*FAULTS))


def test_the_table_agrees_with_pvlib_and_keeps_gains(case):
    samples, _ = case.skies("ghi", "dhi")
    table = loss.loss_table(samples, MOUNT).set_index(["day_id", "angle_deg"])["loss_pct"]
    for day_id, day in list(samples.groupby("day_id"))[::7]:
        expected = pvlib_loss(day, MOUNT, np.arange(-60, 61, 5))
        assert table[day_id].tolist() == pytest.approx(expected, abs=0.01)
    assert table[case.truth["beam_pct"].idxmin(), 0] < 0


def test_a_clear_tropical_day_loses_what_was_published_for_one():
    tropical = Case.of(replace(PLAIN, days=1, site=Site(-9.0, -75.0), start=date(2023, 3, 21)))
    weather = tropical.measuring().assign(ghi=tropical.weather["clear_ghi"])
    table = loss.loss_table(loss.day_skies(weather, MOUNT)[0], MOUNT).set_index("angle_deg")
    assert table.loc[[0, -60, 60], "loss_pct"].tolist() == pytest.approx([24, 44, 44], abs=4)


@pytest.mark.parametrize(
    ("signals", "source", "most"),
    [
        (("ghi", "dhi"), "measured_diffuse", 0.02),
        (("ghi", "poa"), "matched_to_reference", 0.03),
        (("ghi",), "erbs", 0.15),
        (("poa",), "reference_only", 0.15),
    ],
)
def test_known_shares_give_the_true_loss(case, signals, source, most):
    daily = case.daily(case.outage_log(), *signals)
    assert set(case.skies(*signals)[1]["sky_source"]) == {source}
    assert case.relative_error(daily) <= most
    assert daily["energy_lost_kwh"].sum() == pytest.approx(case.truth["lost_kwh"].sum(), rel=most)


def test_minute_data_south_of_the_equator():
    south = replace(PLAIN, days=3, interval_min=1, site=Site(-33, -75.0), start=date(2023, 10, 9))
    case = Case.of(south.with_faults(*FAULTS))
    assert case.relative_error(case.daily(case.outage_log(), "ghi", "poa")) <= 0.05


@pytest.mark.parametrize(
    ("mount", "pose"),
    [(MOUNT, {"angle_deg": 42}), (Mount("dual_axis"), {"angle_deg": 40, "azimuth_deg": 120})],
)
def test_a_fault_of_some_hours_costs_only_those(mount, pose):
    fault = StuckTrackers(hours=(9, 14), **pose)
    case = Case.of(replace(PLAIN, days=4, mount=mount, faults=(fault,)))
    midnight = case.weather.groupby("day_id")["start_s"].min()
    faults = pd.DataFrame({"from_s": midnight + 9 * 3600, "to_s": midnight + 14 * 3600})
    faults = faults.reset_index().assign(share=1.0, **pose)
    found = fault_losses(case.skies("ghi", "dhi")[0], faults, mount)
    assert found.tolist() == pytest.approx(case.truth["loss_pct"].tolist(), abs=0.5)


def test_lying_flat_costs_nothing_while_the_wind_stows_all(case):
    samples, _ = case.skies("ghi", "dhi")
    table = loss.loss_table(
        samples.assign(wind_speed=20), MOUNT, loss.LossOptions(stow_wind_m_s=15)
    )
    assert table.query("angle_deg == 0")["loss_pct"].abs().max() == 0


def test_a_day_without_its_morning_has_no_sky_and_a_wrong_ghi_is_set_aside(case):
    weather, (first, second) = case.measuring("ghi"), case.truth.index[:2]
    weather["reference"] = case.plant.poa["POA1"].to_numpy()
    weather.loc[weather.eval("day_id == @first and azimuth < 170"), ["ghi", "reference"]] = np.nan
    weather.loc[weather["day_id"] == second, "ghi"] *= 0.5
    days = loss.day_skies(weather, MOUNT)[1].set_index("day_id")
    assert first not in days.index
    assert days.loc[second, "sky_source"] == "reference_only"


def test_detection_alone_finds_the_loss_within_15_percent():
    faults = (
        StuckTrackers(start=date(2023, 4, 8), days=9, share=0.4, angle_deg=-30),
        StuckTrackers(start=date(2023, 4, 28), days=6, share=0.2),
    )
    case = Case.of(replace(PLAIN, days=45, interval_min=15, faults=faults))
    found = case.daily(case.detected("ghi", "dhi"), "ghi", "dhi")["energy_lost_kwh"]
    assert found.sum() == pytest.approx(case.truth["lost_kwh"].sum(), rel=0.15)
