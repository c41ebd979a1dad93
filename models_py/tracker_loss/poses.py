"""The plane of a tracker that stands still."""

import numpy as np

from models_py.arrays import Floats
from models_py.mounts import Mount, rotated_surface


def held_surface(
    mount: Mount, angle_deg: Floats, azimuth_deg: Floats | float = np.nan
) -> tuple[Floats, Floats]:
    """Tilt and azimuth of modules held at `angle_deg`.

    That is the rotation of a single-axis tracker, negative to the east. For a dual-axis tracker
    it is the tilt towards `azimuth_deg`, by default the mount's own; a negative one tilts away.
    """
    if mount.type == "single_axis":
        return rotated_surface(mount, angle_deg)
    heading = np.where(np.isnan(azimuth_deg), mount.azimuth_deg, azimuth_deg)
    return np.abs(angle_deg), (heading + 180 * (angle_deg < 0)) % 360


def angle_range(mount_type: str, limit_deg: float) -> tuple[float, float]:
    """The least and the greatest angle at which a tracker can stand."""
    return 0.0 if mount_type == "dual_axis" else -limit_deg, limit_deg
