"""Valle's (2024) method: missing strings on one day, by k-means on the currents at noon."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints, median
from models_py.physics.mounts import Mount, tracker_angle
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.strings.counts import rounded
from models_py.strings.groups import Groups
from models_py.strings.layout import Layout
from models_py.strings.levels import (
    EVALUATED,
    STATUSES,
    Levels,
    first_status,
    idle_boxes,
    is_lit,
    valid_currents,
)
from models_py.strings.options import StringOptions


def cluster_day(
    layout: Layout,
    currents: Floats,
    sun: pd.DataFrame,
    mount: Mount,
    *,
    interval_s: float,
    is_frozen: Flags | None = None,
    clear_sky_index: float = np.nan,
    is_curtailed: bool = False,
) -> Levels:
    """Each box's level at noon against the highest cluster of its region.

    `currents` is samples by the layout's boxes, in A, with NaN for what is not valid. `sun` has
    `zenith` and `azimuth` for the middle of each sample; night may be left out. `interval_s` is the
    length of a sample in seconds. `is_frozen` marks the boxes whose reading stood still.
    `clear_sky_index` and `is_curtailed` describe the day.
    """
    options = layout.options
    currents, is_frozen = valid_currents(layout, currents, len(sun), is_frozen)
    is_dull = clear_sky_index < options.dull_clear_sky_index
    regions = layout.finest_regions if is_dull else layout.regions
    zenith, azimuth = (sun[name].to_numpy(dtype=float) for name in ("zenith", "azimuth"))
    offset = noon_offset(mount, zenith, azimuth, options)
    near = np.isfinite(offset)

    per_string = currents / layout.string_count
    is_idle, best_a = idle_boxes(layout, per_string)
    running = np.where(is_idle, np.nan, per_string)
    noon_a = _window_currents(running[near], offset[near], regions, options.window_deg)

    table = regions.table(noon_a)
    is_top = kmeans_1d(table, options.group_count) == options.group_count - 1
    healthy = median(np.where(is_top, table, np.nan))[regions.code]

    was_idle = np.isnan(noon_a) & is_idle[near].any(axis=0)
    status = first_status(
        layout,
        frozen=is_frozen,
        no_data=np.isnan(noon_a) & ~was_idle,
        curtailed=is_curtailed,
        inverter_down=was_idle & is_lit(layout, best_a[near], clear_sky_index),
        too_dark=was_idle | (healthy < options.min_healthy_current_a),
        region_too_small=regions.counts(np.isfinite(noon_a)) < options.min_region_boxes,
    )
    healthy = np.where(status == EVALUATED, healthy, np.nan)
    # Nothing is lost to a string while its inverter is off: that is the outage's loss.
    healthy_curve = regions.means(np.where(regions.per_box(is_top), running, np.nan))
    string_a = np.where(np.isnan(running), 0, np.fmax(healthy_curve, 0)[:, regions.code])
    string_ah = np.where(status == EVALUATED, string_a.sum(axis=0) * interval_s / 3600, np.nan)
    level = noon_a / healthy
    group = regions.code + is_dull * len(layout.regions.names)
    return Levels(status, group, level, level, np.full(len(level), np.nan), healthy, string_ah)


def evaluate_day(
    layout: Layout,
    currents: Floats,
    sun: pd.DataFrame,
    mount: Mount,
    *,
    interval_s: float,
    **day: Any,
) -> pd.DataFrame:
    """Valle's (2024) table for one day. The arguments are those of `cluster_day`.

    Returns a row per box: `device_id`, `status`, `region`, `measured_ah` over the day and, where
    the status is `evaluated`, `missing_strings`, its unrounded `missing_estimate`, the box's
    `current_a` at noon, one healthy string's `healthy_current_a`, `lost_current_a`, `lost_pct`
    of the box's ideal current, and `lost_ah` over the samples of `measured_ah`.
    """
    found = cluster_day(layout, currents, sun, mount, interval_s=interval_s, **day)
    strings, healthy = layout.string_count, found.healthy_current_a
    currents, _ = valid_currents(layout, currents, len(sun), day.get("is_frozen"))
    estimate = np.clip(strings * (1 - found.level), 0, strings)
    missing = rounded(estimate, layout.options)
    measured_a = np.where(np.isnan(currents).all(axis=0), np.nan, np.fmax(currents, 0).sum(axis=0))
    return pd.DataFrame(
        {
            "device_id": layout.device_ids,
            "status": pd.Index(STATUSES, dtype="str").take(found.status),
            "region": layout.group_names.take(found.group),
            "missing_strings": pd.array(missing, dtype="Int64"),
            "missing_estimate": estimate,
            "current_a": found.level * healthy * strings,
            "healthy_current_a": healthy,
            "lost_current_a": missing * healthy,
            "lost_pct": 100 * missing / strings,
            "measured_ah": measured_a * interval_s / 3600,
            "lost_ah": missing * found.string_ah,
        }
    )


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


def kmeans_1d(values: Floats, groups: int) -> Ints:
    """The k-means optimum of each row (or of one vector), as labels that rise with the values.

    NaN gets -1. The highest group is always `groups - 1`; a row with fewer distinct values than
    groups leaves the lowest labels unused. In one dimension the groups are runs of the sorted
    values, so dynamic programming finds the exact optimum. `values` may have any unit.
    """
    if groups < 1:
        raise ValueError(f"groups must be 1 or more, not {groups}")
    rows = np.atleast_2d(np.asarray(values, dtype=float))
    if not rows.size:
        return np.empty(np.shape(values), dtype=np.int64)
    order = np.argsort(rows, axis=1)
    ordered = np.take_along_axis(rows, order, axis=1)
    count, size = np.isfinite(ordered).sum(axis=1), rows.shape[1]
    sums = np.pad(np.nancumsum(ordered - ordered[:, :1], axis=1), ((0, 0), (1, 0)))
    edges, each_row = np.arange(size + 1), np.arange(len(rows))
    # Equal values stay together.
    may_start = np.pad(np.diff(ordered, axis=1) > 0, ((0, 0), (1, 1)))
    may_start[:, 0] = True

    def extend(score: Floats, ends: Ints | int) -> tuple[Floats, Ints]:
        """Best score and start of one more group. Least inertia is most sum² / length."""
        length, total = np.subtract.outer(ends, edges), sums[each_row, ends][:, None] - sums
        trials = score + total**2 / np.maximum(length, 1)
        trials[~(may_start & ((length > 0) | (edges == 0)))] = -np.inf
        return trials.max(axis=1), trials.argmax(axis=1)

    score, starts = sums**2 / np.maximum(edges, 1), []
    for _ in range(groups - 2):
        score, start = np.transpose([extend(score, end) for end in edges], (1, 2, 0))
        starts.append(start.astype(int))

    ranked = np.zeros(rows.shape, dtype=np.int64)
    if groups > 1:
        cut = extend(score, count)[1]
        ranked += edges[:-1] >= cut[:, None]
        for start in reversed(starts):
            cut = start[each_row, cut]
            ranked += edges[:-1] >= cut[:, None]
    labels = np.empty_like(ranked)
    np.put_along_axis(labels, order, ranked, axis=1)
    return np.where(np.isnan(rows), -1, labels).reshape(np.shape(values))


def _window_currents(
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
