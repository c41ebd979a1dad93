"""When single-axis trackers left the sun's path on purpose."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats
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
    zenith, azimuth = (sun[name].to_numpy(float) for name in ("zenith", "azimuth"))
    smooth = replace(mount, step_deg=0.0)
    ideal = tracker_angle(smooth, zenith, azimuth)[:, None]
    free = tracker_angle(replace(smooth, backtrack=False), zenith, azimuth)[:, None]
    slack = options.max_angle_error_deg + mount.step_deg / 2
    # Under a low sun, controllers take any angle between the sun's and the ground's.
    flat = np.where(zenith[:, None] > _UNSHADED_ZENITH_DEG, 0, free)
    lowest, highest = np.minimum.reduce([flat, free, ideal]), np.maximum.reduce([flat, free, ideal])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        fleet = np.nanmedian(angles, axis=1, keepdims=True)
    count = (~np.isnan(angles)).sum(axis=1, keepdims=True)
    is_with_fleet = np.abs(angles - fleet) <= slack
    is_with_fleet &= (count >= MIN_FLEET) & (2 * is_with_fleet.sum(axis=1, keepdims=True) > count)
    aim = np.where(np.isnan(setpoints), np.where(is_with_fleet, fleet, np.nan), setpoints)
    # A stow is held. An aim that moves follows some plan, whatever the settings say.
    holds = np.abs(np.diff(aim, axis=0)) < _STILL_DEG
    edge = np.zeros((1, aim.shape[1]), dtype=bool)
    is_held = np.r_[edge, holds] | np.r_[holds, edge]
    # A limit of rotation below the declared one is held every day, on the sun's side.
    is_at_limit = (
        (np.abs(free) >= np.abs(aim)) & (aim * free > 0) & (np.abs(aim) >= _LEAST_LIMIT_DEG)
    )
    is_proof = is_held & ((aim < lowest - slack) | (aim > highest + slack))
    is_proof &= ~is_at_limit
    is_proof &= zenith[:, None] <= options.max_zenith_deg
    # A log whose sign is the wrong way round is off the path all day.
    is_proof &= (np.abs(aim + ideal) <= slack).mean(axis=0) < 0.5
    # A stow also lasts while the sun's path passes by it, or the sun is low.
    spell = np.cumsum(~np.r_[edge, holds], axis=0)
    spell += np.arange(aim.shape[1]) * (len(aim) + 1)
    return np.asarray(np.isin(spell, spell[is_proof]) & ~np.isnan(aim))
