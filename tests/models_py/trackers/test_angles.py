from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from models_py.physics.mounts import Mount
from models_py.physics.sun import sun_table
from models_py.simulate import Design, Scenario, StuckTrackers, simulate
from models_py.trackers.angles import judge_angles

MOUNT = Mount("single_axis", backtrack=True, tracker_count=4)


def logged(*faults, mount=MOUNT, interval_min=10):
    scenario = Scenario(
        start=date(2023, 4, 1), days=1, interval_min=interval_min, mount=mount, faults=faults,
        design=Design(inverters_per_station=1), log_tracker_angles=True,
    )  # fmt: skip
    angles = simulate(scenario).tracker_angles
    sun = sun_table(scenario.location, angles.index + pd.Timedelta(minutes=interval_min / 2))
    is_day = sun["zenith"].to_numpy() <= 87
    return angles.to_numpy()[is_day], sun.assign(start_s=angles.index.as_unit("s").asi8)[is_day]


@pytest.mark.parametrize("interval_min", [1, 10, 60])
@pytest.mark.parametrize("mount", [MOUNT, replace(MOUNT, backtrack=False, step_deg=15)])
@pytest.mark.parametrize("count", [1, 4])
def test_only_the_stuck_tracker_fails(mount, interval_min, count):
    fault = StuckTrackers(device_id="TR0001", angle_deg=-20, hours=(13, 24))
    angles, sun = logged(fault, mount=mount, interval_min=interval_min)
    found = judge_angles(angles[:, :count], sun, mount, interval_s=60 * interval_min)
    assert found["state"].tolist() == ["failure", "working", "working", "working"][:count]
    assert found["stuck_angle_deg"][0] == pytest.approx(-20)
    assert pd.Timestamp(found["stuck_from_s"][0], unit="s").hour == 13 + 4


def test_a_whole_fleet_that_is_parked_is_stowed_and_a_lone_tracker_only_in_wind():
    angles, sun = logged(StuckTrackers(angle_deg=0))
    assert set(judge_angles(angles, sun, MOUNT, interval_s=600)["state"]) == {"stow"}
    angles = angles[:, :1]
    assert set(judge_angles(angles, sun, MOUNT, interval_s=600)["state"]) == {"failure"}
    windy = sun.assign(wind_speed=20)
    assert set(judge_angles(angles, windy, MOUNT, interval_s=600)["state"]) == {"stow"}


@pytest.mark.parametrize(
    ("change", "mount", "state"),
    [
        (np.negative, MOUNT, "mirrored"),
        (lambda angles: angles * np.nan, MOUNT, "missing_data"),
        (np.array, replace(MOUNT, gcr=0.25), "working"),
    ],
)
def test_wrong_settings_and_empty_logs_raise_no_alarm(change, mount, state):
    angles, sun = logged()
    assert set(judge_angles(change(angles), sun, mount, interval_s=600)["state"]) == {state}
