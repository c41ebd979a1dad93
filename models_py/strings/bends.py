"""Bounds on the level of a box whose ratio to its neighbours bends over the day.

A stuck tracker matches its neighbours as they pass its angle, and in sunshine it gets less at any
other time. So the ratio's peak in bright light is at most the box's true level, and its peak over
the whole of the trackers' travel at least that. Passing shade works alike.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pvlib.shading import projected_solar_zenith_angle

from models_py.arrays import Flags, Floats, median
from models_py.physics.mounts import Mount

# Long enough to drop a spike, short enough to keep the peak.
_SMOOTHING_S = 1800
# With more of the day unseen, the peak may have been missed.
_MIN_SEEN_SHARE = 0.9
# Keeps the bounds apart, which is what marks a day as bent.
_MIN_WIDTH = 1e-4


def facing_the_sun(mount: Mount, zenith: Floats, azimuth: Floats) -> Flags:
    """Samples without backtracking, during which a stuck tracker can beat a working one."""
    if mount.type != "single_axis" or not mount.backtrack:
        return np.ones(len(zenith), dtype=bool)
    ideal = projected_solar_zenith_angle(
        zenith, azimuth, mount.axis_tilt_deg, mount.axis_azimuth_deg
    )
    return np.cos(np.radians(ideal)) >= mount.gcr


def seen_span(is_valid: Flags, is_facing: Flags) -> Floats:
    """The share of the trackers' travel between each box's first and last sample."""
    if not is_facing.any():
        return np.zeros(len(is_valid))
    seen = is_valid[:, is_facing]
    unseen = seen.argmax(axis=1) + seen[:, ::-1].argmax(axis=1)
    return seen.any(axis=1) * (1 - unseen / seen.shape[1])


def level_bounds(
    ratio: Floats,
    is_bright: Flags,
    is_facing: Flags,
    mount: Mount,
    interval_s: float,
) -> tuple[Floats, Floats]:
    """Least and most level. `ratio` and `is_bright` are boxes by samples."""
    reach = int(_SMOOTHING_S / interval_s) // 2
    padded = np.pad(ratio, ((0, 0), (reach, reach)), constant_values=np.nan)
    smooth = median(sliding_window_view(padded, 2 * reach + 1, axis=1))

    def peak(where: Flags) -> Floats:
        return np.fmax.reduce(np.where(where, smooth, np.nan), axis=1)

    least = peak(is_facing & is_bright)
    least = np.where(np.isnan(least), np.fmin.reduce(smooth, axis=1), least)
    # The widest angle is reached between two samples.
    travel = np.convolve(is_facing, np.ones(3))[1:-1] > 0
    is_seen = np.isfinite(smooth[:, is_facing]).sum(axis=1) >= _MIN_SEEN_SHARE * is_facing.sum()
    # The sun need never pass in front of a stuck dual-axis tracker.
    most = np.where(is_seen & (mount.type != "dual_axis"), np.fmax(peak(travel), least), np.inf)
    return least, np.maximum(most, least + _MIN_WIDTH)
