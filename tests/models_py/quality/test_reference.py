"""Pyranometer status and the reference, against sensor faults put into simulated plants."""

from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest

from benchmarks.tracker_loss_cases import Case
from models_py.physics.irradiance import measured_sky, plane_irradiance
from models_py.physics.mounts import Mount
from models_py.simulate import BadSensor, Design, Scenario
from models_py.trackers.loss import reference_irradiance

TRACKER = Mount("single_axis", backtrack=True)
RACK = Mount("fixed", tilt_deg=35)
SOUND, FLAT, DEAD, LOW = ("POA1", "POA2", "POA3"), "POA4", "POA5", "POA6"


@cache
def case_of(mount):
    kinds = {FLAT: "flat", DEAD: "dead", LOW: "low"}
    return Case.of(
        Scenario(
            climate="greensboro",
            start=date(2023, 10, 5),
            days=12,
            interval_min=15,
            mount=mount,
            design=Design(boxes_per_inverter=1, poa_sensors=6),
            faults=tuple(BadSensor(kind=kind, device_id=name) for name, kind in kinds.items()),
        )
    )


def judged(mount, sensors, signals=("ghi",)):
    case = case_of(mount)
    return reference_irradiance(case.measuring(*signals), case.readings(*sensors), mount)


def on_sunny_days(mount, found, column="status"):
    sunny = case_of(mount).truth.query("beam_pct > 65").index
    assert len(sunny) >= 4
    rows = found.statuses[found.statuses["day_id"].isin(sunny)]
    return rows.groupby("device_id")[column].agg(set).to_dict()


@pytest.mark.parametrize("signals", [("ghi",), ("ghi", "dhi"), ()])
@pytest.mark.parametrize("mount", [TRACKER, Mount("dual_axis")])
def test_flat_dead_and_low_sensors_are_recognised_and_bend_nothing(mount, signals):
    case, found = case_of(mount), judged(mount, (*SOUND, FLAT, DEAD, LOW), signals)
    states = on_sunny_days(mount, found)
    # Without GHI, a passing cloud can hide why the flat sensor is apart from the others.
    assert states.pop(FLAT) - (set() if signals else {"unavailable"}) == {"stow"}
    assert states == {name: {"available"} for name in SOUND} | {
        DEAD: {"unavailable"},
        LOW: {"unavailable"},
    }
    sums = pd.Series(found.poa).groupby(case.weather["day_id"]).sum() / 4000
    assert sums.tolist() == pytest.approx(case.truth["poa_kwh_m2"].tolist(), rel=0.015)


@pytest.mark.parametrize("signals", [("ghi",), ()])
@pytest.mark.parametrize("faulty", [FLAT, DEAD, LOW])
def test_of_two_sensors_the_sound_one_is_kept(faulty, signals):
    states = on_sunny_days(TRACKER, judged(TRACKER, ("POA1", faulty), signals))
    assert states["POA1"] == {"available"}
    assert "available" not in states[faulty]


@pytest.mark.parametrize(
    ("sensor", "reason"),
    [("POA1", "sound"), (FLAT, "lies_flat"), (DEAD, "no_variation"), (LOW, "too_low")],
)
def test_a_lone_sensor_is_judged_by_ghi(sensor, reason):
    assert on_sunny_days(TRACKER, judged(TRACKER, [sensor]), "reason") == {sensor: {reason}}


def test_a_flat_majority_does_not_outvote_the_tracking_sensor():
    case = case_of(TRACKER)
    readings = pd.concat([case.readings("POA1", FLAT), case.readings(FLAT).assign(device_id="B")])
    for weather in (case.measuring("ghi"), case.measuring()):
        states = on_sunny_days(TRACKER, reference_irradiance(weather, readings, TRACKER))
        assert states == {"POA1": {"available"}, FLAT: {"stow"}, "B": {"stow"}}


def test_a_sensor_stuck_facing_west_is_found_in_the_morning():
    case = case_of(TRACKER)
    west = plane_irradiance(measured_sky(case.weather), np.array(30.0), np.array(270.0))
    readings = case.readings("POA1").assign(value=west)
    found = reference_irradiance(case.measuring("ghi", "dhi"), readings, TRACKER)
    mornings = found._replace(statuses=found.statuses.query("half_day == 'morning'"))
    assert on_sunny_days(TRACKER, mornings, "reason") == {"POA1": {"stuck_tilted"}}


def test_a_low_ghi_sensor_discredits_no_tilted_one():
    case = case_of(TRACKER)
    weather = case.measuring("ghi").assign(ghi=0.55 * case.weather["ghi"])
    found = reference_irradiance(weather, case.readings("POA1"), TRACKER)
    assert set(found.statuses["status"]) == {"available"}


@pytest.mark.parametrize("signals", [("ghi",), ()])
def test_nothing_stows_on_a_fixed_rack(signals):
    found = judged(RACK, (*SOUND, FLAT, DEAD, LOW), signals)
    assert on_sunny_days(RACK, found) == {name: {"available"} for name in SOUND} | {
        name: {"unavailable"} for name in (FLAT, DEAD, LOW)
    }


def test_a_level_sensor_is_right_for_a_level_roof():
    roof = Mount("fixed", tilt_deg=3)
    assert set(judged(roof, ["POA1", FLAT]).statuses["status"]) == {"available"}


def test_each_half_day_is_judged_on_its_own():
    case = case_of(TRACKER)
    readings = case.readings("POA1")
    readings["value"] = readings["value"].where(case.weather["azimuth"] < 180, 0.0)
    found = reference_irradiance(case.measuring("ghi"), readings, TRACKER)
    by_half = found.statuses.groupby("half_day")["status"].agg(set).to_dict()
    assert by_half == {"morning": {"available"}, "afternoon": {"unavailable"}}
    assert np.isnan(found.poa[case.weather["azimuth"] >= 180]).all()


def test_an_hourly_sensor_keeps_its_sums_on_a_finer_grid():
    case = case_of(RACK)
    fine = case.readings("POA1")
    hourly = fine.groupby(fine["start_s"].to_numpy() // 3600).agg(
        {"day_id": "first", "start_s": "first", "value": "mean"}
    )
    hourly = hourly.assign(interval_s=3600, device_id="POA1", is_filled=False)
    found = reference_irradiance(case.measuring(), hourly, RACK)
    assert found.poa.reshape(-1, 4).mean(axis=1) == pytest.approx(hourly["value"].to_numpy())


def test_a_day_does_not_depend_on_the_days_beside_it():
    case = case_of(TRACKER)
    weather, readings = case.measuring("ghi"), case.readings()
    is_day = (weather["day_id"] == case.truth.index[3]).to_numpy()
    whole = reference_irradiance(weather, readings, TRACKER)
    alone = reference_irradiance(weather[is_day], readings[::-1], TRACKER)
    np.testing.assert_array_equal(alone.poa, whole.poa[is_day])


def test_a_plant_without_tilted_sensors_has_no_reference():
    found = reference_irradiance(case_of(RACK).weather, pd.DataFrame(), RACK)
    assert np.isnan(found.poa).all()
    assert found.statuses.empty
