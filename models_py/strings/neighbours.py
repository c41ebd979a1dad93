"""Each box against its neighbours, sample by sample, over one whole day."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, median
from models_py.physics.mounts import Mount
from models_py.strings.bends import facing_the_sun, level_bounds, seen_span
from models_py.strings.groups import Groups, count_valid, quantiles
from models_py.strings.layout import Layout
from models_py.strings.levels import (
    EVALUATED,
    Levels,
    first_status,
    healthy_level,
    idle_boxes,
    is_lit,
    valid_currents,
)

# Under this share of the best neighbour's current, a box is too faint to lend its shape.
_LIVE_SHARE = 0.25
# A ratio that spreads this many times as widely as the plant's usual one is not just noisy.
_NOISE_MULTIPLE = 2.5
# A cloud stays about this long, so closer samples are not independent.
_INDEPENDENT_S = 1800
# Trackers of one box stuck at two angles never match their neighbours, so a deep bend is unsure.
_BEND_ERROR = 0.1
# The share of a tracker plant's shortfall that is in doubt on such days. At a half, a new fault
# needs several of them in a row.
_PARTIAL_DAY_ERROR, _DULL_DAY_ERROR = 0.5, 0.25
# With fewer boxes, an inverter on trackers often has none that is both whole and tracking.
_MIN_TRACKER_BOXES = 4
# A box that spans several trackers may have them stuck at opposite angles, which lowers its ratio
# by more than it bends it. Its error is this many times the bend.
_MIXED_ERROR = 1.4
# The sun turns a degree in four minutes.
_SECONDS_PER_DEGREE = 240


class _Day(NamedTuple):
    # Boxes by samples, in A per string, with NaN while the inverter was off.
    running: Floats
    is_idle: Flags
    # The boxes that ran for `min_samples`.
    has_run: Flags
    min_samples: float
    is_facing: Flags
    seconds_from_noon: Floats
    mount: Mount
    interval_s: float


def compare_day(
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
    """Each box's level in the nearest neighbourhood that has enough boxes with data.

    `currents` is evenly spaced samples by the layout's boxes, in A, with NaN for what is not valid.
    `sun` has `zenith` and `azimuth` for the middle of each sample; night may be left out.
    `interval_s` is the length of a sample in seconds. `is_frozen` marks the boxes whose reading
    stood still. `clear_sky_index` and `is_curtailed` describe the day.
    """
    currents, is_frozen = valid_currents(layout, currents, len(sun), is_frozen)
    # Single precision is ample for measured currents, and halves the time of each sort.
    per_string: Floats = np.divide(currents, layout.string_count, dtype=np.float32)
    is_idle, best_a = idle_boxes(layout, per_string)
    running = per_string.T.copy()
    logged = count_valid(running)
    running[is_idle.T] = np.nan
    ran = count_valid(running)
    needed = max(2, layout.options.min_hours * 3600 / interval_s)
    has_run = ran >= needed

    found = np.full((5, len(running)), np.nan)
    group = np.full(len(running), -1)
    is_waiting = has_run & (not is_curtailed)
    if is_waiting.any():
        zenith, azimuth = (sun[name].to_numpy(dtype=float) for name in ("zenith", "azimuth"))
        from_noon = np.abs(np.arange(len(sun)) - zenith.argmin()) * float(interval_s)
        is_facing = facing_the_sun(mount, zenith, azimuth)
        day = _Day(running, is_idle.T, has_run, needed, is_facing, from_noon, mount, interval_s)
        for groups, first_name in layout.neighbourhoods():
            if (is_waiting & groups.is_named).any():
                values, is_alone = _compare(layout, groups, day)
                is_settled = is_waiting & groups.is_named & ~is_alone
                found[:, is_settled] = values[:, is_settled]
                group[is_settled] = first_name + groups.code[is_settled]
                is_waiting &= ~is_settled

    is_unjudged = np.isnan(found[0]) & ~is_waiting
    was_off = is_idle[best_a >= best_a[np.isfinite(best_a)].max(initial=0) / 2].any(axis=0)
    was_off |= (logged > 0) & (ran == 0)
    is_bright = (best_a >= layout.options.min_healthy_current_a).any()
    could_run = is_lit(layout, best_a, clear_sky_index) & (is_bright | (group < 0))
    status = first_status(
        layout,
        frozen=is_frozen,
        no_data=logged < needed,
        curtailed=is_curtailed,
        inverter_down=is_unjudged & was_off & could_run,
        too_dark=is_unjudged,
        region_too_small=is_waiting,
    )
    return Levels(status, group, *np.where(status == EVALUATED, found, np.nan))


@np.errstate(divide="ignore", invalid="ignore")
def _compare(layout: Layout, groups: Groups, day: _Day) -> tuple[Floats, Flags]:
    """The float fields of `Levels` as rows, and which boxes have too few neighbours."""
    options, strings, is_nearest = layout.options, layout.string_count, groups is layout.circles[0]
    curves, is_live = _reference_curves(layout, groups, day)
    peak_a = np.fmax.reduce(curves, axis=1, keepdims=True)
    brightness = curves / peak_a
    is_usable = (brightness >= options.dim_share) & (peak_a >= options.min_healthy_current_a)
    ratio = day.running / np.where(is_usable, curves, np.nan)[groups.code]
    samples = count_valid(ratio)
    lower, level, upper = quantiles(ratio, (0.25, 0.5, 0.75))
    level[samples < day.min_samples] = np.nan

    spread = np.where(np.isnan(level), np.nan, upper - lower)
    is_bent = spread > _widest_flat_spread(layout, spread)
    error = spread / np.sqrt(samples * min(day.interval_s / _INDEPENDENT_S, 1))
    if not is_nearest:
        # Other inverters clip and track on their own, which does not average out over a day.
        error = spread.copy()
    ceiling = level.copy()
    is_mixed = day.mount.tracker_count > layout.inverters.counts(layout.is_listed)
    is_mixed &= day.mount.type != "fixed"
    if is_bent.any():
        code = groups.code[is_bent]
        is_bright = brightness >= options.bright_share
        if day.mount.type != "fixed":
            is_bright &= curves >= options.sunny_current_a
        faint = np.where(curves > options.idle_current_a, curves, np.nan)
        level[is_bent], ceiling[is_bent] = level_bounds(
            day.running[is_bent] / faint[code],
            is_bright[code],
            day.is_facing,
            day.mount,
            day.interval_s,
        )
        error[is_bent] = np.hypot(options.bent_error_pct / 100, _BEND_ERROR * spread[is_bent])
    error = np.where(is_mixed, np.fmax(error, _MIXED_ERROR * spread), error)

    healthy, highest = _healthy_range(layout, groups, level, is_bent, is_live)
    curves = np.maximum(curves * healthy[:, None], 0)
    scale = healthy[groups.code]
    sensor_error = options.sensor_error_a / (strings * peak_a[groups.code, 0])
    distance = np.where(np.isnan(curves), np.inf, day.seconds_from_noon)
    nearest = distance.min(axis=1, keepdims=True)
    at_noon = distance <= nearest + options.window_deg * _SECONDS_PER_DEGREE
    # Nothing is lost to a string while its inverter is off: that is the outage's loss.
    charge = np.einsum("ij,ij->i", np.nan_to_num(curves)[groups.code], ~day.is_idle)
    level, ceiling = level / highest[groups.code], ceiling / scale
    error = np.hypot(error, sensor_error) / scale
    shown = level
    if day.mount.type != "fixed":
        # Over part of the day, or without sun, a stuck tracker's ratio can look flat.
        is_partial = seen_span(np.isfinite(day.running), day.is_facing) < options.min_day_share
        is_dull = peak_a[groups.code, 0] < options.sunny_current_a
        extra_error = np.select([is_partial, is_dull], [_PARTIAL_DAY_ERROR, _DULL_DAY_ERROR], 0)
        error = np.fmax(error, extra_error * (1 - ceiling))
        # What is left of a day of outage cannot tell such a box's strings from its trackers.
        was_down = (day.is_idle & is_usable[groups.code]).any(axis=1)
        shown = np.where(is_mixed & was_down & (level < 1 - 0.5 / strings), np.nan, level)
    noon_a = median(np.where(at_noon, curves, np.nan))[groups.code]
    reporting = groups.counts(day.has_run)
    compared = np.where(np.isnan(level), reporting, groups.counts(~np.isnan(level)))
    is_alone = compared < options.min_region_boxes
    if is_nearest and day.mount.type != "fixed":
        has_more = layout.circles[-1].counts(day.has_run) >= 2 * _MIN_TRACKER_BOXES
        is_alone |= (reporting < _MIN_TRACKER_BOXES) & has_more
    return np.array([shown, ceiling, error, noon_a, charge * day.interval_s / 3600]), is_alone


def _healthy_range(
    layout: Layout, groups: Groups, level: Floats, is_bent: Flags, is_live: Flags
) -> tuple[Floats, Floats]:
    """Each group's healthy level, and the highest that it could be.

    Flat boxes set it, since under cloud a stuck tracker can beat a working one. But if they are
    few they may all be faulty, and a bent box may hold the true level.
    """
    flat, can_lead = groups.table(np.where(is_bent, np.nan, level)), groups.table(is_live) == 1
    healthy = healthy_level(flat, groups.table(layout.string_count), can_lead, layout.options)
    top = np.fmax.reduce(groups.table(np.where(is_bent, level, np.nan)), axis=1)
    healthy = np.where(np.isnan(healthy), top, healthy)
    is_few = (np.isfinite(flat) & can_lead).sum(axis=1) < layout.options.min_region_boxes
    return healthy, np.where(is_few, np.fmax(healthy, top), healthy)


def _widest_flat_spread(layout: Layout, spread: Floats) -> Floats:
    options = layout.options
    allowed = np.minimum(options.bend_strings / layout.string_count, options.bend_pct / 100)
    # Where each box spans many trackers, most boxes are bent, so the straighter ones set the noise.
    return np.fmax(allowed, _NOISE_MULTIPLE * quantiles(spread[None], (0.25,))[0])


def _reference_curves(layout: Layout, groups: Groups, day: _Day) -> tuple[Floats, Flags]:
    """Groups by samples: the median of the boxes that follow the sun. Also, which boxes are live.

    Most of a group may be dead or stuck. So its leader is the live box whose day has most nearly
    the plant's shape, and the median is taken of the boxes that keep step with the leader.
    """
    running, each = day.running, np.arange(len(groups.names))
    best = np.fmax.reduce(groups.stack(running), axis=1)
    usual = median(best, axis=0).astype(running.dtype)
    is_day = usual >= layout.options.dim_share * np.fmax.reduce(usual)
    lit = running.compress(is_day, axis=1)
    best_a = np.einsum("ij,ij->i", np.fmax(best[:, is_day], 0)[groups.code], ~np.isnan(lit))
    is_live = np.fmax(lit, 0).sum(axis=1) > _LIVE_SHARE * best_a
    lit[~is_live] = np.nan

    lower, middle, upper = quantiles(lit / usual[is_day], (0.15, 0.5, 0.85))
    # Any misfit weighs less than missing half the day.
    unseen = 2 * (1 - count_valid(lit) / is_day.sum())
    misfit = groups.table(np.minimum((upper - lower) / middle, 1) + unseen)
    leader = groups.members[each, np.where(np.isnan(misfit), np.inf, misfit).argmin(axis=1)]
    lead = lit.take(leader[groups.code], axis=0, mode="clip")
    lower, gain, upper = quantiles(lit / lead, (0.25, 0.5, 0.75))
    spread = (upper - lower) / gain
    gain[(spread > _widest_flat_spread(layout, spread)) | (gain <= 0)] = np.nan
    curves = median(groups.stack(running / gain[:, None]), axis=1).astype(running.dtype)
    # In A of the best box that keeps step, so that a faulty leader does not dim its group.
    top = np.fmax.reduce(groups.table(gain), axis=1).astype(curves.dtype)
    return curves * top[:, None], is_live
