"""How a mount points its modules."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pvlib

from models_py.arrays import Floats

MountType = Literal["fixed", "single_axis", "dual_axis"]


@dataclass(frozen=True)
class Mount:
    """A fixed rack or a tracker. Angles are in degrees, azimuths east of north.

    `tilt_deg` and `azimuth_deg` describe a fixed rack. `max_angle_deg` limits the rotation of a
    single-axis tracker or the tilt of a dual-axis one, whose heading stays within
    `max_azimuth_deg` of `azimuth_deg`. `tracker_count` trackers share each power signal.
    `cross_axis_tilt_deg` is the ground's slope across the axis, as pvlib has it: with the axis
    pointing south, it is positive where the ground falls to the west. `bifaciality` is the rear's
    efficiency over the front's.
    """

    type: MountType
    tilt_deg: float = 0.0
    azimuth_deg: float = 180.0
    max_angle_deg: float = 60.0
    backtrack: bool = False
    gcr: float = 0.35
    step_deg: float = 0.0
    axis_tilt_deg: float = 0.0
    axis_azimuth_deg: float = 180.0
    max_azimuth_deg: float = 180.0
    tracker_count: int = 1
    cross_axis_tilt_deg: float = 0.0
    bifaciality: float = 0.0


def tracker_angle(mount: Mount, zenith: Floats, azimuth: Floats) -> Floats:
    """Ideal rotation of a single-axis tracker: negative faces east, zero at night.

    The sun's `zenith` and `azimuth` (east of north) and the result are in degrees.
    """
    ideal = pvlib.tracking.singleaxis(
        zenith,
        azimuth,
        axis_tilt=mount.axis_tilt_deg,
        axis_azimuth=mount.axis_azimuth_deg,
        max_angle=mount.max_angle_deg,
        backtrack=mount.backtrack,
        gcr=mount.gcr,
        cross_axis_tilt=mount.cross_axis_tilt_deg,
    )
    angle = np.nan_to_num(np.asarray(ideal["tracker_theta"], dtype=float)) * _handedness(mount)
    if mount.step_deg:
        angle = np.round(angle / mount.step_deg) * mount.step_deg
    return np.clip(angle, -mount.max_angle_deg, mount.max_angle_deg)


def rotated_surface(mount: Mount, angle: Floats) -> tuple[Floats, Floats]:
    """Tilt and azimuth of a single-axis tracker's modules at the given rotations.

    `angle` and the results are in degrees. A negative angle faces east.
    """
    angle = np.asarray(angle, dtype=float)
    surface = pvlib.tracking.calc_surface_orientation(
        angle.ravel() * _handedness(mount), mount.axis_tilt_deg, mount.axis_azimuth_deg
    )
    return (
        np.asarray(surface["surface_tilt"]).reshape(angle.shape),
        np.asarray(surface["surface_azimuth"]).reshape(angle.shape),
    )


def held_surface(
    mount: Mount, angle_deg: Floats, azimuth_deg: Floats | float = np.nan
) -> tuple[Floats, Floats]:
    """Tilt and azimuth of modules held at `angle_deg`.

    That is the rotation of a single-axis tracker, negative to the east. For a dual-axis tracker
    it is the tilt towards `azimuth_deg`, by default the mount's own; a negative one tilts away.
    With an azimuth, a single-axis array is likewise taken for a fixed rack.
    """
    if mount.type == "single_axis":
        tilt, facing = rotated_surface(mount, angle_deg)
        is_rack = ~np.isnan(azimuth_deg)
        return np.where(is_rack, angle_deg, tilt), np.where(is_rack, azimuth_deg, facing)
    heading = np.where(np.isnan(azimuth_deg), mount.azimuth_deg, azimuth_deg)
    return np.abs(angle_deg), (heading + 180 * (angle_deg < 0)) % 360


def surface(mount: Mount, zenith: Floats, azimuth: Floats) -> tuple[Floats, Floats]:
    """Tilt and azimuth of the modules of a healthy mount.

    The sun's `zenith` and `azimuth` (east of north) and the results are in degrees.
    """
    if mount.type == "fixed":
        return np.full(zenith.shape, mount.tilt_deg), np.full(zenith.shape, mount.azimuth_deg)
    if mount.type == "single_axis":
        return rotated_surface(mount, tracker_angle(mount, zenith, azimuth))
    turn = (azimuth - mount.azimuth_deg + 180) % 360 - 180
    heading = mount.azimuth_deg + np.clip(turn, -mount.max_azimuth_deg, mount.max_azimuth_deg)
    return np.where(zenith < 90, np.minimum(zenith, mount.max_angle_deg), 0.0), heading % 360


def _handedness(mount: Mount) -> float:
    # pvlib's rotation is right-handed about the axis, so a north-pointing axis flips its sign.
    return 1.0 if 90 <= mount.axis_azimuth_deg <= 270 else -1.0


def angle_range(mount_type: str, limit_deg: float) -> tuple[float, float]:
    """The least and the greatest angle at which a tracker can stand."""
    return 0.0 if mount_type == "dual_axis" else -limit_deg, limit_deg
