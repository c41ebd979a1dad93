"""The physical reference: how a sound array turns the measured irradiance into power."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation

from models_py.arrays import (
    Flags,
    Floats,
    Ints,
    divide,
    highest,
    interpolated,
    known,
    median,
    only,
    quantile,
    runs,
    upper,
)
from models_py.losses.efficiency import MIN_POA_W_M2, fit_efficiency, sky_terms
from models_py.losses.record import ALIKE, HOURS, MIN_SHARE, Record, day_ratio, strong_hours
from models_py.windows import MONTH, SEASON, WEEK, YEAR, rolling_mean, rolling_quantile, settled

# Days whose sun is within this many degrees of declination share a row of the map of shade.
PATH_DEG, MIN_PATH_HOURS = 2.5, 4
# A shadow moves on within this many hours.
MAX_SHADED_HOURS = 7
# An hour is sunny with this share of beam, and overcast with less than the rest.
SUNNY = 0.8
# Shade never adds irradiance. Hours this far above the overcast ones show a wrong orientation, and
# this far above the best whole days, that power and irradiance have different clocks.
MAX_GAIN, MAX_HOUR_OVER_DAYS = 1.2, 1.13


class Response(NamedTuple):
    """Days by hours: the efficiency relative to strong irradiance, and the share lost to shade.

    `is_shaded` includes the edges of the shade. It is the same every year. On a day that
    `is_mistimed`, power and irradiance cannot be compared hour by hour.
    """

    efficiency: Floats
    shade: Floats
    is_shaded: Flags
    is_misoriented: bool
    is_mistimed: Flags


def fit_response(record: Record, yields: Floats, poa: Floats, is_stuck: Flags) -> Response:
    """Learn the efficiency, and the shade at each sun position.

    `yields` is the output per kW and kWh/m2 of each hour, over the irradiation `poa`.
    """
    sky, is_measured, none = record.sky, record.is_measured[:, None], np.zeros(yields.shape)
    plain = Response(1 + none, none, none > 0, False, none[:, 0] > 0)
    if is_stuck.mean() > 1 - MIN_SHARE:
        # An array that never tracks has the shape of its pose, which is not shade.
        return plain._replace(is_misoriented=True)
    is_lit = is_measured & (sky.poa_w_m2 >= MIN_POA_W_M2) & ~is_stuck[:, None]
    ratio = only(yields, is_lit & (yields > 0))
    efficiency = np.where(
        is_measured, fit_efficiency(settled(ratio, record.dates), poa, sky_terms(sky)), 1
    )
    if record.is_daily or record.is_turned or record.is_remote or not is_measured.any():
        return plain._replace(efficiency=efficiency)
    is_strong = sky.poa_w_m2 > 2 * MIN_POA_W_M2
    ratio = only(ratio / efficiency, strong_hours(sky.poa) | is_strong)
    is_mistimed, ratio = _mistimed_days(record, ratio), settled(ratio, record.dates)
    is_sunny, is_dull = record.beam > SUNNY, (record.beam < 1 - SUNNY) & is_strong
    paths = np.round(record.declination_deg / PATH_DEG).astype(int)

    # Each hour is held to the overcast hours of its own weeks, so that a fault is no gain.
    weeks = rolling_quantile(median(only(ratio, is_dull)), MONTH, 1 - MIN_SHARE, WEEK // 2)
    gain = median(by_path(only(ratio / interpolated(weeks)[:, None], is_sunny), paths))[paths]
    if np.nansum(only(sky.poa, gain > MAX_GAIN)) > (1 - ALIKE) * np.nansum(only(sky.poa, gain > 0)):
        pattern = known(divide(median(by_path(ratio, paths))[paths], median(ratio.ravel())), 1)
        efficiency = efficiency * np.where(is_measured, pattern, 1)
        return plain._replace(efficiency=efficiency, is_misoriented=True)

    ratio = only(ratio, ~_is_not_shade(record, ratio))
    sunny, dull = (
        by_path(only(ratio, is_kind & ~is_mistimed[:, None]), paths)
        for is_kind in (is_sunny, is_dull)
    )
    typical, better = median(sunny)[paths], (median(sunny) + upper(sunny))[paths] / 2
    best = upper(better)
    overcast = median(dull.reshape(len(dull), -1))[paths]
    level = np.fmin(np.fmax(best, overcast), (median(best) + upper(best)) / 2)[:, None]
    # A sun position is shaded where even its better hours stay low. The edge of a shadow takes a
    # part of the hours and days beside it.
    is_core = better < ALIKE * level
    is_edge = binary_dilation(is_core, np.ones((2 * WEEK + 1, 3), dtype=bool))
    is_shaded = is_core | is_edge & ~(typical >= ALIKE * level)
    is_shaded &= is_measured & ~is_mistimed[:, None]
    is_shaded &= ~_new_shade(is_core, only(ratio / level, is_sunny))
    shade = np.where(is_shaded, known(1 - divide(typical, level), 0), 0) * record.beam
    return Response(efficiency, np.clip(shade, 0, 1), is_shaded, False, is_mistimed)


def is_sudden(depth: Floats, first: int, full_depth: float) -> bool:
    """Whether shade came faster than the sun's path can bring it. `depth` is of each bright day."""
    sound, shaded = depth[:first][-2 * WEEK :], depth[first:][:WEEK]
    return bool(
        upper(sound) < MIN_SHARE * full_depth and upper(shaded) > (1 - MIN_SHARE) * full_depth
    )


def deepened_on(depth: Floats, full_depth: float) -> int:
    """The day from which the rest have most of the full depth, whatever came and went before."""
    over_half = known(depth - full_depth / 2, 0)
    return len(depth) - 1 - int(np.cumsum(over_half[::-1]).argmax())


def _new_shade(is_core: Flags, ratio: Floats) -> Flags:
    """Shade that began suddenly, which the map of a first year would take for seasonal."""
    found = np.zeros(is_core.shape, dtype=bool)
    for first, end in runs(is_core.sum(axis=1) > 0) if len(ratio) < YEAR + SEASON else ():
        hours = 2 * is_core[first:end].sum(axis=0) > end - first
        depth = 1 - median(only(ratio, hours))
        full_depth = float(upper(depth[first:end]))
        start = max(first - 2 * WEEK, 0)
        start += int((depth[start:end] > full_depth / 2).argmax())
        if not is_sudden(depth, start, full_depth):
            start = first + deepened_on(depth[first:end], full_depth)
        is_shadow = full_depth > 2 * (1 - ALIKE) and hours.sum() < MAX_SHADED_HOURS - 1
        if is_shadow and is_sudden(depth, start, full_depth):
            found[max(start - 2 * WEEK, 0) : end + 2 * WEEK] |= binary_dilation(hours, iterations=2)
    return found


def _is_not_shade(record: Record, ratio: Floats) -> Flags:
    """The hours of a day that is evenly low, and of a top that is cut off between sound flanks."""
    poa, best = record.sky.poa, upper(ratio)
    usual = rolling_quantile(median(ratio), SEASON, 1 - MIN_SHARE)
    is_even = (quantile(ratio, 1 - ALIKE) > ALIKE * best) & (best < ALIKE**2 * usual)
    # A real day is seldom even, but no shadow takes so much from its best hours too.
    is_even |= best < (1 - MIN_SHARE) * usual
    is_top = poa > ALIKE**2 * highest(poa)
    flanks = np.minimum(*map(upper, np.split(only(ratio, ~is_top), 2, axis=1)))
    is_held = ratio * poa > ALIKE**2 * highest(ratio * poa)
    is_cut = (median(only(ratio, is_top)) < ALIKE * flanks) & (flanks > ALIKE * usual)
    is_cut &= (is_held | ~is_top).all(axis=1)
    return np.asarray(is_even[:, None] | is_cut[:, None] & is_held)


def by_path(ratio: Floats, paths: Ints) -> Floats:
    """The ratios as sun paths by hours by days, for those hours of a path that have enough.

    The rows wrap around, so that `paths`, which may be negative, indexes them.
    """
    order = np.argsort(paths, kind="stable")
    turns = np.arange(len(paths)) - np.searchsorted(paths[order], paths[order])
    laid = np.full((2 * np.abs(paths).max() + 1, HOURS, turns.max() + 1), np.nan)
    laid[paths[order], :, turns] = ratio[order]
    return only(laid, (~np.isnan(laid)).sum(axis=-1, keepdims=True) >= MIN_PATH_HOURS)


def _mistimed_days(record: Record, ratio: Floats) -> Flags:
    """The days around which some hours are far above the best whole days."""
    poa = record.sky.poa
    whole = day_ratio(ratio * poa, poa)
    best = np.fmax(whole, rolling_quantile(whole, SEASON, ALIKE))
    is_over = upper(only(ratio, strong_hours(poa))) > MAX_HOUR_OVER_DAYS * best
    is_usable, votes = record.is_bright & ~np.isnan(whole), np.full(len(whole), np.nan)
    votes[is_usable] = rolling_mean(is_over[is_usable].astype(float), record.options.min_fault_days)
    return interpolated(votes) > 0.5
