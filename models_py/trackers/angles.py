"""Stuck single-axis trackers, from their logged angles."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, median, only
from models_py.physics.mounts import Mount
from models_py.trackers.options import FULL_DAY_HOURS, TrackerOptions
from models_py.trackers.stow import MIN_FLEET, at_both_ends, course, find_stow

# A tracker has stood still if it moved less than this while it should have moved much more.
_STILL_DEG = 1.0
# Trackers lag, or go to a cleaning position, for less than this.
_MIN_OFF_HOURS = 1.0


def judge_angles(
    angles: Floats,
    sun: pd.DataFrame,
    mount: Mount,
    *,
    interval_s: float,
    options: TrackerOptions | None = None,
    setpoints: Floats | None = None,
) -> pd.DataFrame:
    """Judge one day. `angles` is daylight samples by trackers in degrees, NaN where not valid.

    `sun` has `zenith`, `azimuth` and `start_s` for each sample, and may have `wind_speed`. Returns
    a row per tracker: `state` (`working`, `failure`, `stow`, `missing_data`, or `mirrored` when the
    log's sign is the wrong way round), `off_hours`, and on a failure `stuck_angle_deg`,
    `stuck_from_s` and `stuck_to_s`. `interval_s` is the length of a sample in seconds. A tracker is
    judged against its `setpoints`, shaped as `angles`, where it has any.
    """
    options, hours = options or TrackerOptions(), interval_s / 3600
    zenith, start_s = (sun[[name]].to_numpy(float) for name in ("zenith", "start_s"))
    is_windy = sun.reindex(columns=["wind_speed"]).to_numpy(float) > options.stow_limit(mount)
    ideal, free, slack = course(sun, mount, options)
    is_judged = ~np.isnan(angles) & ~is_windy & (zenith <= options.max_zenith_deg)
    # Controllers backtrack by rules of their own, fastest near the turn, and a mean over a long
    # interval is not the angle at its middle.
    is_free = np.abs(ideal - free) < 1
    if interval_s > 900:
        is_free &= np.roll(is_free, 1, axis=0) & np.roll(is_free, -1, axis=0)
    aims = np.full(angles.shape, np.nan) if setpoints is None else setpoints
    is_stowed, now = find_stow(angles, aims, sun, mount, options=options), np.arange(len(aims))
    before = np.maximum(now - 1, 0)
    is_reversed = is_judged & (np.abs(angles + ideal) <= slack)
    is_mirrored = is_reversed.sum(axis=0) > 0.8 * (is_judged & is_free).sum(axis=0)
    is_astray = (np.abs(angles - ideal) > slack) & (is_free | _is_still(angles, ideal))
    # A fleet that moves together follows some plan, whatever the settings say.
    fleet = median(angles)[:, None]
    has_fleet = (~np.isnan(angles)).sum(axis=1, keepdims=True) >= MIN_FLEET
    moves = has_fleet.any() and np.nanstd(fleet) > slack
    follows_fleet = has_fleet & (np.abs(angles - fleet) <= slack) & moves
    is_astray &= is_judged & ~(follows_fleet & ~_is_still(fleet, ideal))
    # An angle lags a set-point that jumps, so it must be off the one before as well.
    is_off_aim = np.fmin(*(np.abs(angles - aims[one]) for one in (now, before))) > slack
    is_astray = np.where(np.isnan(aims), is_astray & ~is_stowed, is_off_aim & is_judged)
    stuck_angle = median(only(angles, is_astray), axis=0)
    off_hours = is_astray.sum(axis=0) * hours
    needed = options.min_valid_hours * min(len(sun) * hours / FULL_DAY_HOURS, 1)
    state = np.select(
        [
            is_mirrored & (off_hours > 0) & ((is_judged & is_free).sum(axis=0) * hours > 2),
            np.full(angles.shape[1], is_windy.sum() * hours > options.stow_hours),
            (off_hours >= _MIN_OFF_HOURS) & (is_astray.sum(axis=0) > 1),
            is_stowed.sum(axis=0) * hours > options.stow_hours,
            (~np.isnan(angles)).sum(axis=0) * hours < needed,
        ],
        ["mirrored", "stow", "failure", "stow", "missing_data"],
        "working",
    )
    # A stuck tracker is also stuck while the ideal angle passes by it.
    is_stuck = is_astray | (np.abs(angles - stuck_angle) <= _STILL_DEG) & _is_still(angles, ideal)
    times = pd.DataFrame(only(start_s, is_stuck))
    span = {"stuck_from_s": times.min(), "stuck_to_s": times.max() + interval_s}
    found = pd.DataFrame({"stuck_angle_deg": stuck_angle, **span})
    return found.where(pd.Series(state == "failure")).assign(state=state, off_hours=off_hours)


def _is_still(angles: Floats, ideal: Floats) -> Flags:
    """Where an angle holds, from the sample before or to the one after, while it should not."""
    holds = np.abs(np.diff(angles, axis=0)) < np.maximum(0.2 * np.abs(np.diff(ideal, axis=0)), 0.05)
    return at_both_ends(holds)
