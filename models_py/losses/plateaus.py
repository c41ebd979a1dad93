"""Finding where output stays at one level although the light would give more."""

import numpy as np

from models_py.arrays import Flags, Floats, divide, only, quantile

# A controller holds its level within this share, the meter's noise included.
LEVEL_TOLERANCE = 0.015
# Output passes through any level by chance, but does not stay on it for this long.
MIN_HOURS, MIN_INTERVALS = 1.0, 3
# The top of a clear day is flat too. A limit shows as light that varies, and would give more.
MIN_LIGHT_RANGE, MIN_EXCESS = 0.07, 0.05
# A tracker's light is nearly level for hours. Then output must vary this many times less.
MIN_TRACKING_RANGE, MIN_STEADINESS = 0.02, 10.0
# Against a modelled clear sky, cloud can mimic a limit unless the run is long and steady.
MIN_UNMEASURED_HOURS, MAX_UNMEASURED_SCATTER = 1.5, 0.006
# A grid operator seldom sets more levels than this in a day.
MAX_LEVELS = 3
# Weaker light than this share of the day's peak says little about the yield.
MIN_LIGHT_SHARE = 0.2


def find_plateaus(power: Floats, light: Floats, is_measured: Flags, hours: float) -> Flags:
    """Which intervals lie on a plateau. Each row is one day of one device.

    `power` is NaN where it is unknown or already explained. `light` is in any unit; in rows that
    are not `is_measured` it is the clear sky's. `hours` is the length of an interval.
    """
    found = np.zeros(power.shape, dtype=bool)
    rows = np.arange(len(power))
    for _ in range(MAX_LEVELS):
        level = _one_level(only(power[rows], ~found[rows]), light[rows], is_measured[rows], hours)
        found[rows] |= level
        rows = rows[level.any(axis=1)]
    return found


def _one_level(power: Floats, light: Floats, is_measured: Flags, hours: float) -> Flags:
    is_lit = light > MIN_LIGHT_SHARE * np.fmax.reduce(light, axis=1, keepdims=True, initial=0)
    peak = np.fmax.reduce(power, axis=1, keepdims=True, initial=0)
    ratio = only(divide(power, light), is_lit & (power > 0.05 * peak))
    is_short = ratio < (1 - MIN_EXCESS / 2) * quantile(ratio, 0.85)[:, None]
    level = _commonest(only(power, is_short))[:, None]
    is_level = np.abs(power - level) <= LEVEL_TOLERANCE * level

    # A limit is a ceiling: nothing passes it between the first and last interval that it holds.
    is_held = is_level & is_short
    is_within = (np.cumsum(is_held, axis=1) > 0) & (np.cumsum(is_held[:, ::-1], 1) > 0)[:, ::-1]
    is_passed = power > (1 + 3 * LEVEL_TOLERANCE) * level
    is_ceiling = (is_within & is_passed).sum(axis=1) <= 0.1 * is_held.sum(axis=1)
    is_level &= is_within | ~is_passed.any(axis=1, keepdims=True) | _beside(is_within)

    free = only(ratio, ~is_level)
    free_ratio = np.where(is_measured, quantile(free, 0.6), quantile(free, 0.8))
    on_level, count = only(light, is_level), is_level.sum(axis=1)
    middle = quantile(on_level, 0.5)
    light_range = divide(quantile(on_level, 0.95) - quantile(on_level, 0.05), middle)
    excess = free_ratio * divide(np.nansum(on_level, axis=1), count) / level[:, 0] - 1
    scatter = np.sqrt(divide(np.nansum(only(power / level - 1, is_level) ** 2, axis=1), count))
    is_steady = (
        (count * hours >= MIN_UNMEASURED_HOURS)
        & ((is_level & is_within).sum(axis=1) >= 0.7 * is_within.sum(axis=1))
        & (scatter < MAX_UNMEASURED_SCATTER)
    )
    min_range = np.clip(MIN_STEADINESS * scatter, MIN_TRACKING_RANGE, MIN_LIGHT_RANGE)
    is_plateau = (
        is_ceiling
        & (count >= max(MIN_INTERVALS, MIN_HOURS / hours))
        & (light_range >= np.where(is_measured, min_range, MIN_LIGHT_RANGE))
        & (excess >= MIN_EXCESS)
        & (is_measured | is_steady)
    )
    return is_level & is_plateau[:, None]


def _commonest(values: Floats) -> Floats:
    """The middle of the band of each row that holds the most values; NaN for an empty row."""
    if not values.size:
        return np.full(len(values), np.nan)
    ordered = np.sort(values, axis=1)
    # Whole numbers, moved apart row by row, let one search serve all rows.
    steps = np.round(np.log(np.clip(ordered, 1e-12, 1e12)) * 1e5)
    keys = (np.nan_to_num(steps, nan=4e6) + 1e7 * np.arange(len(values))[:, None]).ravel()
    ends = np.searchsorted(keys, keys + 1.5 * LEVEL_TOLERANCE * 1e5, side="right")
    counts = (ends - np.arange(len(keys))).reshape(values.shape) * ~np.isnan(ordered)
    first, rows = counts.argmax(axis=1), np.arange(len(values))
    return ordered[rows, first + counts[rows, first] // 2]


def _beside(is_set: Flags) -> Flags:
    padded = np.pad(is_set, ((0, 0), (1, 1)))
    return padded[:, :-2] | padded[:, 2:]
