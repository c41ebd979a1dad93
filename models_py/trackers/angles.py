"""Stuck single-axis trackers, from their logged angles."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats
from models_py.physics.mounts import Mount, tracker_angle
from models_py.trackers.options import FULL_DAY_HOURS, TrackerOptions
from models_py.trackers.stow import MIN_FLEET, find_stow

# A tracker has stood still if it moved less than this while it should have moved much more.
_STILL_DEG = 1.0
_KEYS = ["device_id", "local_date"]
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
    zenith, azimuth, start_s = (
        sun[name].to_numpy(float) for name in ("zenith", "azimuth", "start_s")
    )
    is_windy = sun.reindex(columns=["wind_speed"]).to_numpy(float) > options.stow_limit(mount)
    smooth = replace(mount, step_deg=0.0)
    ideal = tracker_angle(smooth, zenith, azimuth)[:, None]
    free = tracker_angle(replace(smooth, backtrack=False), zenith, azimuth)[:, None]
    is_judged = ~np.isnan(angles) & ~is_windy & (zenith[:, None] <= options.max_zenith_deg)
    # Controllers backtrack by rules of their own, fastest near the turn, and a mean over a long
    # interval is not the angle at its middle.
    is_free = np.abs(ideal - free) < 1
    if interval_s > 900:
        is_free &= np.roll(is_free, 1, axis=0) & np.roll(is_free, -1, axis=0)
    aims = np.full(angles.shape, np.nan) if setpoints is None else setpoints
    is_stowed, now = find_stow(angles, aims, sun, mount, options=options), np.arange(len(aims))
    before = np.maximum(now - 1, 0)
    slack = options.max_angle_error_deg + mount.step_deg / 2
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        fleet = np.nanmedian(angles, axis=1, keepdims=True)
        is_off = np.abs(angles - ideal) > slack
        is_mirrored = (is_judged & (np.abs(angles + ideal) <= slack)).sum(axis=0) > 0.8 * (
            is_judged & is_free
        ).sum(axis=0)
        is_astray = is_off & (is_free | _is_still(angles, ideal))
        # A fleet that moves together follows some plan, whatever the settings say.
        has_fleet = (~np.isnan(angles)).sum(axis=1, keepdims=True) >= MIN_FLEET
        follows_fleet = has_fleet & (np.abs(angles - fleet) <= slack) & (np.nanstd(fleet) > slack)
        is_astray &= is_judged & ~(follows_fleet & ~_is_still(fleet, ideal))
        # An angle lags a set-point that jumps, so it must be off the one before as well.
        is_off_aim = np.fmin(*(np.abs(angles - aims[one]) for one in (now, before))) > slack
        is_astray = np.where(np.isnan(aims), is_astray & ~is_stowed, is_off_aim & is_judged)
        stuck_angle = np.nanmedian(np.where(is_astray, angles, np.nan), axis=0)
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
    times = pd.DataFrame(np.where(is_stuck, start_s[:, None], np.nan))
    found = pd.DataFrame(
        {
            "stuck_angle_deg": stuck_angle,
            "stuck_from_s": times.min(),
            "stuck_to_s": times.max() + interval_s,
        }
    )
    return found.where(pd.Series(state == "failure")).assign(state=state, off_hours=off_hours)


def with_logged_angles(
    days: pd.DataFrame, angles: pd.DataFrame, tracker_count: int
) -> pd.DataFrame:
    """Join the states from power with those from angles, by `device_id` and `local_date`.

    `angles` has a row per tracker, as from `judge_angles`, under its power signal's id. Either
    source can show a failure. Angles clear a day that power left open if all trackers log one.
    `days` is from `classify_days`, and `tracker_count` the trackers behind one power signal.
    """
    if angles.empty:
        return days
    is_stuck = angles["state"] == "failure"
    counts = angles.assign(
        stuck=is_stuck, working=angles["state"] == "working", stow=angles["state"] == "stow"
    )
    logged = counts.groupby(_KEYS).agg(
        trackers=("state", "size"),
        stuck=("stuck", "sum"),
        working=("working", "sum"),
        stow=("stow", "sum"),
        stuck_angle_deg=("stuck_angle_deg", "median"),
        stuck_from_s=("stuck_from_s", "min"),
        stuck_to_s=("stuck_to_s", "max"),
    )
    joined = (days.set_index(_KEYS) if len(days) else logged[[]]).reindex(
        logged.index.union(days.set_index(_KEYS).index) if len(days) else logged.index
    )
    joined = joined.reindex(columns=joined.columns.union(["state", "reason"], sort=False)).astype(
        {"state": object, "reason": object}
    )
    logged = logged.reindex(joined.index)
    # Without power, the logged trackers are all that the row stands for.
    expected = np.maximum(logged["trackers"], np.where(joined["state"].isna(), 1, tracker_count))
    is_inferred = joined.reindex(columns=["is_inferred"])["is_inferred"].eq(True)
    joined["is_inferred"] = is_inferred
    is_open = ~joined["state"].isin(["working", "failure"]) | is_inferred
    failed = logged["stuck"] > 0
    for rows, state, reason in (
        (joined["state"].isna(), "missing_data", "too few hours of valid angles"),
        (is_open & (logged["stow"] > 0), "stow", "the trackers were stowed"),
        (is_open & (logged["working"] == expected), "working", "the logged angles follow the sun"),
        (failed, "failure", "a logged angle is off its course"),
    ):
        joined.loc[rows, ["state", "reason"]] = state, reason
        joined.loc[rows, "is_inferred"] = False
    pose = [
        name for name in joined if name.startswith(("stuck_", "second_")) and "misfit" not in name
    ]
    joined.loc[joined["state"] != "failure", pose] = np.nan
    joined.loc[failed, "stuck_pct"] = 100 * logged["stuck"] / expected
    for name in ("stuck_angle_deg", "stuck_from_s", "stuck_to_s"):
        joined.loc[failed, name] = logged[name]
    joined.loc[failed, "second_pct"] = 0.0
    joined.loc[failed, "second_angle_deg"] = np.nan
    return joined.reset_index()


def _is_still(angles: Floats, ideal: Floats) -> Flags:
    """Where an angle holds, from the sample before or to the one after, while it should not."""
    holds = np.abs(np.diff(angles, axis=0)) < np.maximum(0.2 * np.abs(np.diff(ideal, axis=0)), 0.05)
    edge = np.zeros((1, angles.shape[1]), dtype=bool)
    return np.r_[edge, holds] | np.r_[holds, edge]
