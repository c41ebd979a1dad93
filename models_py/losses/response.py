"""The physical reference: how a sound array turns the measured light into power."""

from typing import NamedTuple

import numpy as np
import pvlib
from scipy.ndimage import binary_dilation

from models_py.arrays import Flags, Floats, Ints, divide, interpolated, known, only, quantile
from models_py.losses.peers import Peers, day_ratio, strong_hours
from models_py.losses.record import HOURS, Record
from models_py.windows import rolling_mean, rolling_quantile

# Each block of days has a level of its own, so that dirt, ageing and faults cannot bend the fit.
BLOCK_DAYS = 10
# How far each term of `_terms` is expected to lie from zero.
_SPREADS = np.array([0.1, 0.03, 0.05, 1.0, 0.2, 0.2, 0.15])
MIN_POA_W_M2 = 40.0
# Days whose sun is within this many degrees of declination share a row of the map of shade.
PATH_DEG = 2.5
MIN_PATH_HOURS = 4
# A sun position is shaded where even its better hours stay this far below the unshaded level.
MIN_SHADE = 0.1
# Shade never adds light. Hours this far above the overcast level show a wrong orientation.
MAX_GAIN, MAX_GAINING_SHARE = 1.25, 0.1
# Hours this far above the best whole days around show that power and light have different clocks.
MAX_HOUR_OVER_DAYS = 1.15
# With more of the days stuck, too few are left to learn the response of sound trackers.
MOSTLY_STUCK = 0.7


class Response(NamedTuple):
    """Days by hours: the efficiency relative to strong light, and the share lost to shade.

    `is_shaded` includes the edges of the shade. It is the same every year. On a day that
    `is_mistimed`, power and light cannot be compared hour by hour.
    """

    efficiency: Floats
    shade: Floats
    is_shaded: Flags
    is_misoriented: bool
    is_mistimed: Flags


def fit_response(record: Record, peers: Peers, members: Ints) -> Response:
    """Learn the losses to weak light, reflection and heat, and the shade at each sun position."""
    ratio = only(peers.per_light, record.is_measured[:, None] & (record.sky.poa >= MIN_POA_W_M2))
    is_stuck = np.asarray(record.is_stuck[:, members].all(axis=1))
    ratio = only(ratio, (ratio > 0) & (~is_stuck[:, None] | (is_stuck.mean() > MOSTLY_STUCK)))
    efficiency = _efficiency(record, ratio, peers.light)
    paths = np.round(record.declination_deg / PATH_DEG).astype(int)
    ratio = only(ratio / efficiency, strong_hours(record.sky.light) | (record.sky.poa > 100))
    dull = only(ratio, (record.beam < 0.2) & (record.sky.poa > 100))

    # Each hour is held to the overcast hours of its own weeks, so that a fault is no gain.
    weeks = rolling_quantile(quantile(dull, 0.5), 31, 0.7, min_count=3)
    relative = ratio / interpolated(weeks)[:, None]
    gain = _by_path(only(relative, record.beam > 0.8), paths, 0.5)
    light = only(record.sky.light, ~np.isnan(gain))
    if is_stuck.mean() > MOSTLY_STUCK:
        # An array that never tracks has the shape of its pose, which is not shade.
        nothing = np.zeros(ratio.shape)
        return Response(1 + nothing, nothing, nothing > 0, True, nothing[:, 0] > 0)
    if np.nansum(only(light, gain > MAX_GAIN)) > MAX_GAINING_SHARE * np.nansum(light):
        pattern = known(divide(_by_path(ratio, paths, 0.5), quantile(ratio.ravel(), 0.5)), 1)
        nothing = np.zeros(ratio.shape)
        efficiency = efficiency * np.where(record.is_measured[:, None], pattern, 1)
        return Response(efficiency, nothing, nothing > 0, True, nothing[:, 0] > 0)

    is_mistimed = _mistimed_days(record, ratio)
    ratio, dull = (only(one, ~is_mistimed[:, None]) for one in (ratio, dull))
    sunny = _by_path(only(ratio, record.beam > 0.8), paths, 0.75)
    overcast = quantile(_by_path(dull, paths, 0.5, pools_hours=True), 0.5)[:, None]
    best = quantile(sunny, 0.85)[:, None]
    level = np.fmin(np.fmax(best, overcast), quantile(best[:, 0], 0.75))
    is_core = sunny < (1 - MIN_SHADE) * level
    typical = _by_path(only(ratio, record.beam > 0.8), paths, 0.5)
    # The edge of a shadow takes a part of the hours and days beside it.
    is_edge = binary_dilation(is_core, np.ones((15, 3), dtype=bool))
    is_shaded = is_core | is_edge & ~(typical >= (1 - MIN_SHADE) * level)
    is_shaded &= (record.is_measured & ~is_mistimed)[:, None]
    shade = np.where(is_shaded, known(1 - divide(typical, level), 0), 0) * record.beam
    return Response(efficiency, np.clip(shade, 0, 1), is_shaded, False, is_mistimed)


def clear_day_shape(record: Record, peers: Peers) -> Floats:
    """How the best hours of unmeasured days depart from the modelled clear sky, within a day."""
    ratio = only(peers.per_light, ~record.is_measured[:, None] & strong_hours(record.sky.light))
    paths = np.round(record.declination_deg / (2 * PATH_DEG)).astype(int)
    envelope = _by_path(only(ratio, ratio > 0), paths, 0.85)
    return known(divide(envelope, quantile(envelope, 0.5)[:, None]), 1)


def _mistimed_days(record: Record, ratio: Floats) -> Flags:
    light = record.sky.light
    whole = day_ratio(ratio * light, light)
    best = np.fmax(whole, rolling_quantile(whole, 121, 0.9))
    top = quantile(only(ratio, strong_hours(light)), 0.8)
    is_over, votes = top > MAX_HOUR_OVER_DAYS * best, np.full(len(whole), np.nan)
    is_telling = record.is_bright & ~np.isnan(whole)
    votes[is_telling] = rolling_mean(is_over[is_telling].astype(float), 5)
    return interpolated(votes) > 0.5


def _efficiency(record: Record, ratio: Floats, light: Floats) -> Floats:
    terms = _terms(record)
    day, hour = np.nonzero(~np.isnan(ratio))
    if not len(day):
        return np.ones(ratio.shape)
    x, y, block = terms[day, hour], np.log(ratio[day, hour]), day // BLOCK_DAYS
    trust = np.clip(light[day, hour] / 0.5, 0.02, 1)
    start = np.full((len(ratio) + BLOCK_DAYS - len(ratio) % BLOCK_DAYS, HOURS), np.nan)
    start[day, hour] = y
    errors = y - quantile(start.reshape(-1, BLOCK_DAYS * HOURS), 0.6)[block]
    # The rows of a block follow each other.
    _, firsts, sizes = np.unique(block, return_index=True, return_counts=True)
    given, root = np.vstack([x.T, y]), np.sqrt(trust)
    for _ in range(8):
        scaled = errors * root
        noise = max(1.48 * float(quantile(np.abs(scaled), 0.5)), 1e-4)
        # Tukey's weights: a fault or a shadow then has no say at all.
        weight = trust * np.maximum(1 - (scaled / (4 * noise)) ** 2, 0) ** 2 + 1e-12
        means = np.add.reduceat(given * weight, firsts, axis=1) / np.add.reduceat(weight, firsts)
        both = given - np.repeat(means, sizes, axis=1)
        sums = both @ (both * weight).T
        # The errors of a day's hours go together, so they count as fewer.
        coefficients = np.linalg.solve(
            sums[:-1, :-1] + np.diag(8 * (noise / _SPREADS) ** 2), sums[:-1, -1]
        )
        errors = both[-1] - coefficients @ both[:-1]
    fitted = terms @ coefficients
    fitted = np.exp(np.clip(fitted - np.average(fitted[day, hour], weights=trust), -1.5, 0.7))
    return np.where(record.is_measured[:, None], fitted, 1)


def _terms(record: Record) -> Floats:
    """Weak light, diffuse light, reflection, a sensor out of the array's plane, and heat."""
    sky, beam = record.sky, record.beam
    weakness = np.log(np.clip(known(sky.poa, 0), MIN_POA_W_M2, 1200) / 800)
    facing = np.clip(known(sky.facing, 1), 0.25, 1)
    reflected = 1 - pvlib.iam.physical(np.degrees(np.arccos(facing)))
    askew = [beam * known(part, 0) / facing for part in (sky.east, sky.north)]
    heat = (known(sky.temp_module, 25) - 25) / 100
    return np.stack([weakness, weakness**2, beam, beam * reflected, *askew, heat], axis=-1)


def _by_path(
    ratio: Floats, paths: np.ndarray, share: float, *, pools_hours: bool = False
) -> Floats:
    """For each day and hour, a quantile over the days on which the sun takes the same path."""
    places, order = paths - paths.min() + 1, np.argsort(paths, kind="stable")
    turns = np.arange(len(paths)) - np.searchsorted(paths[order], paths[order])
    laid = np.full((places.max() + 2, HOURS, turns.max() + 1), np.nan)
    laid[places[order], :, turns] = ratio[order]
    if pools_hours:
        near = [np.roll(laid, shift, axis=0) for shift in (-1, 0, 1)]
        laid = np.concatenate(near, axis=-1).reshape(len(laid), 1, -1)
    is_enough = (~np.isnan(laid)).sum(axis=-1) >= MIN_PATH_HOURS * (1 + 2 * pools_hours)
    return np.broadcast_to(only(quantile(laid, share), is_enough)[places], ratio.shape)
