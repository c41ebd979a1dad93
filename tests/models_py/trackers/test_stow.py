from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models_py.physics.mounts import Mount, tracker_angle
from models_py.physics.sun import Site, sun_table
from models_py.trackers.angles import judge_angles
from models_py.trackers.stow import find_stow

MOUNT = Mount("single_axis", backtrack=True)
TIMES = pd.date_range("2024-05-01 05:30", "2024-05-01 18:30", freq="10min")
SUN = sun_table(Site(35, 0), TIMES).assign(start_s=600 * np.arange(len(TIMES)))
AFTERNOON = np.asarray(TIMES.hour >= 13)
NONE = np.full((len(TIMES), 4), np.nan)


def following(mount=MOUNT):
    return np.tile(
        tracker_angle(mount, SUN["zenith"].to_numpy(), SUN["azimuth"].to_numpy()), (4, 1)
    ).T


def stowed(angle_deg):
    return np.where(AFTERNOON[:, None], angle_deg, following())


@pytest.mark.parametrize("angle_deg", [-55, 0, 30, 60])
def test_a_held_set_point_off_the_path_is_a_stow_and_so_is_a_fleet_that_stands(angle_deg):
    for given in ((NONE, stowed(angle_deg)), (stowed(angle_deg), NONE)):
        found = find_stow(*given, SUN, MOUNT)
        assert found[AFTERNOON].all()
        assert not found[~AFTERNOON].any()


@pytest.mark.parametrize(
    "changed",
    [{}, {"max_angle_deg": 45}, {"gcr": 0.5}, {"backtrack": False}, {"cross_axis_tilt_deg": 5}],
)
def test_a_controller_with_other_settings_is_not_stowed(changed):
    angles = following(replace(MOUNT, **changed))
    assert not find_stow(angles, angles, SUN, MOUNT).any()


def test_a_tracker_is_judged_against_its_set_point():
    angles = stowed(-55)
    angles[:, 0] = following()[:, 0]
    found = judge_angles(angles, SUN, MOUNT, interval_s=600, setpoints=stowed(-55))
    assert found["state"].tolist() == ["failure", "stow", "stow", "stow"]


def test_half_of_a_fleet_is_stuck_and_not_stowed():
    angles = np.c_[stowed(-55)[:, :2], following()[:, :2]]
    found = judge_angles(angles, SUN, MOUNT, interval_s=600)
    assert found["state"].tolist() == ["failure", "failure", "working", "working"]
