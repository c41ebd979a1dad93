"""The samples near noon on which boxes are compared."""

from dataclasses import replace

import numpy as np

from models_py.arrays import Floats
from models_py.physics.mounts import Mount, tracker_angle
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.strings.groups import Groups, median
from models_py.strings.options import StringOptions


def noon_offset(mount: Mount, zenith: Floats, azimuth: Floats, options: StringOptions) -> Floats:
    """Degrees from flat (single-axis) or from solar noon; infinite beyond the widest window."""
    if mount.type == "single_axis":
        # Without backtracking, which passes through flat again at dawn and dusk.
        free = replace(mount, backtrack=False, step_deg=0.0, max_angle_deg=90.0)
        offset = np.abs(tracker_angle(free, zenith, azimuth))
    else:
        # The sun's angle from the meridian's plane: the hour angle, to within 9% near noon.
        eastward = np.sin(np.radians(zenith)) * np.sin(np.radians(azimuth))
        offset = np.abs(np.degrees(np.arcsin(eastward)))
    is_fixed = mount.type == "fixed"
    widest = options.widest_fixed_window_deg if is_fixed else options.widest_tracker_window_deg
    # A low sun brings shade, and in a polar summer it crosses the meridian at midnight too.
    height = np.nan_to_num(np.cos(np.radians(zenith)))
    is_high = (zenith < DAYLIGHT_ZENITH_DEG) & (height >= height.max(initial=0) / 2)
    return np.where(is_high & (offset <= max(widest, options.window_deg)), offset, np.inf)


def window_currents(
    per_string: Floats, offset: Floats, regions: Groups, window_deg: float
) -> Floats:
    """Each box's median in its region's window, which moves out from noon until it has data."""
    reporting = regions.sums(~np.isnan(per_string))
    is_usable = (reporting > 0) & (reporting >= reporting.max(axis=0, initial=0) / 2)
    distance = np.where(is_usable, offset[:, None], np.inf)
    nearest = distance.min(axis=0, initial=np.inf)
    is_inside = is_usable & (distance <= window_deg + np.where(nearest > window_deg, nearest, 0))
    rows = is_inside.any(axis=1)
    inside = np.where(is_inside[rows][:, regions.code], per_string[rows], np.nan)

    # A box that lacks some samples saw other clouds, so scale it by what its region did in them.
    typical = median(regions.table(inside))[:, regions.code]
    seen = median(np.where(np.isnan(inside), np.nan, typical).T)
    correction = np.divide(median(typical.T), seen, out=np.ones(seen.shape), where=seen > 0)
    return median(inside.T) * correction
