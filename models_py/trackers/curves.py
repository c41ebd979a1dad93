"""Each day's measured curve beside the simulated ones, on a coarser clock."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.irradiance import Sky, plane_irradiance
from models_py.mounts import Mount, rotated_surface
from models_py.trackers.history import History
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power import PowerModel

# Points times positions simulated at once, which bounds memory whatever the length of the record.
_BLOCK_CELLS = 250_000
_SHADE_DEPTHS = 7


@dataclass(frozen=True)
class Positions:
    """Where an array may be stuck. `angle_deg` is a rotation (single-axis) or a tilt."""

    angle_deg: Floats
    tilt_deg: Floats
    azimuth_deg: Floats


@dataclass(frozen=True)
class DayCurves:
    """Power in kW at each point of one day. Simulated curves are not clipped.

    `stuck` has a row per position, and `shaded` one per depth of shade on a tracking array.
    """

    day: int
    time_s: Floats
    measured: Floats
    is_clipped: Flags
    tracking: Floats
    shaded: Floats
    stuck: Floats


def stuck_positions(mount: Mount, options: TrackerOptions) -> Positions:
    """Positions spread evenly over everything the mount can reach."""
    if mount.type == "single_axis":
        angles = _either_side(mount.max_angle_deg, options.angle_step_deg)
        return Positions(angles, *rotated_surface(mount, angles))
    step = options.dual_axis_step_deg
    tilts = _either_side(min(mount.max_angle_deg, 90), step)
    poses = [(0.0, 0.0)] + [
        (tilt, turn)
        for tilt in tilts[tilts > 0]
        for turn in _either_side(mount.max_azimuth_deg, step / np.sin(np.radians(tilt)))
    ]
    tilt, turn = np.array(poses).T
    return Positions(tilt, tilt, (mount.azimuth_deg + turn) % 360)


def day_curves(
    history: History,
    is_wanted: Flags,
    model: PowerModel,
    positions: Positions,
    options: TrackerOptions,
) -> Iterator[DayCurves]:
    """The curves of the wanted days that have enough points."""
    rows = np.flatnonzero(history.is_usable & is_wanted[history.day])
    if not len(rows):
        return
    bin_s = history.interval_s * max(1, round(60 * options.bin_minutes / history.interval_s))
    is_new = np.diff(history.start_s[rows] // bin_s, prepend=-np.inf) != 0
    firsts = np.flatnonzero(is_new | (np.diff(history.day[rows], prepend=-1) != 0))
    sizes = np.diff(firsts, append=len(rows))

    def mean(values: Floats) -> Floats:
        return np.add.reduceat(values[rows], firsts) / sizes

    # Tracking is simulated before averaging because it may move in steps; a stuck array cannot.
    tracking = mean(model.ac_power(history.poa, history.temp_air, clip=False))
    measured, time_s, temp_air = map(mean, (history.power_kw, history.start_s, history.temp_air))
    is_clipped = mean(history.is_clipped.astype(float)) > 0
    sky, day = _mean_sky(history.sky, rows, firsts, sizes), history.day[rows[firsts]]
    shaded = tracking * _unshaded_share(sky, options.max_shade_elevation_deg)

    edges = np.append(np.flatnonzero(np.diff(day, prepend=-1)), len(day))
    days_per_block = max(1, _BLOCK_CELLS // (len(positions.tilt_deg) * np.diff(edges).max()))
    for start in range(0, len(edges) - 1, days_per_block):
        cuts = edges[start : start + days_per_block + 1]
        block = slice(cuts[0], cuts[-1])
        poa = plane_irradiance(
            Sky(*(part[block] for part in sky)),
            positions.tilt_deg[:, None],
            positions.azimuth_deg[:, None],
            behind_glass=True,
        )
        stuck = model.ac_power(poa, temp_air[block], clip=False)
        for first, end in pairwise(cuts):
            points = slice(first, end)
            if (~is_clipped[points]).any() and end - first >= options.min_points:
                yield DayCurves(
                    day=int(day[first]),
                    time_s=time_s[points],
                    measured=measured[points],
                    is_clipped=is_clipped[points],
                    tracking=tracking[points],
                    shaded=shaded[:, points],
                    stuck=stuck[:, first - cuts[0] : end - cuts[0]],
                )


def _mean_sky(sky: Sky, rows: Ints, firsts: Ints, sizes: Ints) -> Sky:
    """Means of runs of samples. The sun is averaged as a direction, since azimuth wraps."""
    zenith, azimuth = np.radians(sky.zenith), np.radians(sky.azimuth)
    parts = np.sin(zenith) * np.sin(azimuth), np.sin(zenith) * np.cos(azimuth), np.cos(zenith)
    east, north, up, *light = (
        np.add.reduceat(part[rows], firsts) / sizes
        for part in (*parts, sky.dni_extra, sky.ghi, sky.dni, sky.dhi)
    )
    return Sky(
        np.degrees(np.arctan2(np.hypot(east, north), up)),
        np.degrees(np.arctan2(east, north)) % 360,
        *light,
    )


def _unshaded_share(sky: Sky, max_elevation_deg: float) -> Floats:
    """Light left when, below each of several elevations, the beam fades with the sun's height."""
    heights = np.sin(np.radians(np.linspace(0, max_elevation_deg, _SHADE_DEPTHS + 1)[1:, None]))
    height = np.cos(np.radians(sky.zenith))
    hidden = 1 - height / np.maximum(heights, height)
    return 1 - hidden * sky.dni / np.maximum(sky.dni + sky.dhi, 1)


def _either_side(limit: float, step: float) -> Floats:
    return np.linspace(-limit, limit, 2 * int(np.ceil(limit / step)) + 1)
