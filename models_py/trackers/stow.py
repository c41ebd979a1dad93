"""When single-axis trackers left the sun's path on purpose."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, median
from models_py.physics.mounts import Mount, tracker_angle
from models_py.trackers.options import TrackerOptions

# A device's output shows the stow of this share of its trackers.
MIN_STOWED_SHARE = 0.2
# A majority needs three.
MIN_FLEET = 3
# No tracker turns less far than this.
_LEAST_LIMIT_DEG = 40.0
_STILL_DEG = 0.5
# Below this zenith no row shades its neighbour, so no controller backtracks.
_UNSHADED_ZENITH_DEG = 55.0


def course(sun: pd.DataFrame, mount: Mount, limits: TrackerOptions) -> tuple[Floats, Floats, float]:
    """Columns of the ideal angle with and without backtracking, and the tolerance around it."""
    zenith, azimuth = sun[["zenith", "azimuth"]].to_numpy(float).T
    ideal, free = (
        tracker_angle(replace(mount, step_deg=0.0, backtrack=backtrack), zenith, azimuth)[:, None]
        for backtrack in (mount.backtrack, False)
    )
    return ideal, free, limits.max_angle_error_deg + mount.step_deg / 2


def at_both_ends(steps: Flags) -> Flags:
    """The samples before and after each flagged step."""
    return np.pad(steps, ((1, 0), (0, 0))) | np.pad(steps, ((0, 1), (0, 0)))


def find_stow(
    angles: Floats,
    setpoints: Floats,
    sun: pd.DataFrame,
    mount: Mount,
    *,
    options: TrackerOptions | None = None,
) -> Flags:
    """Which samples of one day are stowed. Both arrays are samples by trackers in degrees, or NaN.

    A tracker is stowed if its set-point is off the sun's path. Without one, it is if it stands off
    that path together with most of the others. `sun` has each sample's `zenith` and `azimuth`.
    """
    options = options or TrackerOptions()
    zenith = sun["zenith"].to_numpy(float)[:, None]
    ideal, free, slack = course(sun, mount, options)
    # Under a low sun, controllers take any angle between the sun's and the ground's.
    flat = np.where(zenith > _UNSHADED_ZENITH_DEG, 0, free)
    lowest, highest = np.minimum.reduce([flat, free, ideal]), np.maximum.reduce([flat, free, ideal])
    fleet = median(angles)[:, None]
    count = (~np.isnan(angles)).sum(axis=1, keepdims=True)
    is_with_fleet = np.abs(angles - fleet) <= slack
    is_with_fleet &= (count >= MIN_FLEET) & (2 * is_with_fleet.sum(axis=1, keepdims=True) > count)
    aim = np.where(np.isnan(setpoints), np.where(is_with_fleet, fleet, np.nan), setpoints)
    # A stow is held. An aim that moves follows some plan, whatever the settings say.
    holds = np.abs(np.diff(aim, axis=0)) < _STILL_DEG
    # A limit of rotation below the declared one is held every day, on the sun's side.
    is_at_limit = (abs(free) >= abs(aim)) & (aim * free > 0) & (abs(aim) >= _LEAST_LIMIT_DEG)
    is_proof = at_both_ends(holds) & ((aim < lowest - slack) | (aim > highest + slack))
    is_proof &= ~is_at_limit & (zenith <= options.max_zenith_deg)
    # A log whose sign is the wrong way round is off the path all day.
    is_proof &= (np.abs(aim + ideal) <= slack).mean(axis=0) < 0.5
    # A stow also lasts while the sun's path passes by it, or the sun is low.
    spell = np.cumsum(~np.pad(holds, ((1, 0), (0, 0))), axis=0).astype(int)
    spell += np.arange(aim.shape[1]) * (len(aim) + 1)
    return np.asarray(np.isin(spell, spell[is_proof]) & ~np.isnan(aim))
