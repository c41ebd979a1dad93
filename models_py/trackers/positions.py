"""Where trackers may be stuck."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats
from models_py.physics.mounts import Mount, rotated_surface
from models_py.trackers.options import ANGLE_STEP_DEG, DUAL_AXIS_STEP_DEG

# What is known of a day's failure.
STUCK_COLUMNS = [
    "stuck_angle_deg", "stuck_azimuth_deg", "stuck_pct", "second_angle_deg", "second_azimuth_deg",
    "second_pct", "stuck_from_s", "stuck_to_s",
]  # fmt: skip
# Racks that face the equator, for an array that is declared a tracker and is none.
_RACK_TILTS_DEG = (10.0, 20.0, 30.0, 40.0)


class Positions(NamedTuple):
    """Where an array may be stuck. `angle_deg` is a tilt where `is_tilt`, and else a rotation."""

    angle_deg: Floats
    tilt_deg: Floats
    azimuth_deg: Floats
    is_tilt: Flags


def stuck_positions(mount: Mount, sun_azimuth: Floats) -> Positions:
    """Positions spread evenly over everything the mount can reach."""
    if mount.type == "single_axis":
        angles = _either_side(mount.max_angle_deg, ANGLE_STEP_DEG)
        tilt, azimuth = rotated_surface(mount, angles)
        equator = 0.0 if np.cos(np.radians(sun_azimuth)).sum() > 0 else 180.0
        racks = np.ones(len(_RACK_TILTS_DEG))
        return Positions(
            np.r_[angles, _RACK_TILTS_DEG],
            np.r_[tilt, _RACK_TILTS_DEG],
            np.r_[azimuth, equator * racks],
            np.r_[0 * angles, racks] > 0,
        )
    step = DUAL_AXIS_STEP_DEG
    tilts = _either_side(min(mount.max_angle_deg, 90), step)
    poses = [(0.0, 0.0)] + [
        (tilt, turn)
        for tilt in tilts[tilts > 0]
        for turn in _either_side(mount.max_azimuth_deg, step / np.sin(np.radians(tilt)))
    ]
    tilt, turn = np.array(poses).T
    return Positions(tilt, tilt, (mount.azimuth_deg + turn) % 360, tilt >= 0)


def _either_side(limit: float, step: float) -> Floats:
    return np.linspace(-limit, limit, 2 * int(np.ceil(limit / step)) + 1)
