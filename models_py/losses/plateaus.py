"""Finding where output stays at one level although the irradiance would give more."""

import numpy as np
from scipy.ndimage import binary_dilation

from models_py.arrays import Flags, Floats, divide, highest, median, only, quantile, upper
from models_py.losses.record import strong_hours

# A controller holds its limit within this share, the meter's noise included.
LIMIT_TOLERANCE = 0.015
# A device with less of its output than this stands still.
IDLE = 0.05
# Output passes through any level by chance, but does not stay on it for an hour and this often.
MIN_INTERVALS = 3
# The top of a clear day is flat too. A limit shows as irradiance that varies, and would give more.
MIN_POA_RANGE, MIN_EXCESS = 0.07, 0.05
# A tracker's irradiance is nearly level for hours. Then output must vary this many times less.
MIN_TRACKING_RANGE, MIN_STEADINESS = 0.02, 10.0
# Against a modelled clear sky, cloud can mimic a limit unless the run is long and steady.
MIN_UNMEASURED_HOURS, MAX_UNMEASURED_SCATTER = 1.5, 0.006
# A grid operator seldom sets more levels than this in a day.
MAX_LEVELS = 3


def find_plateaus(power: Floats, poa: Floats, is_measured: Flags, hours: float) -> Flags:
    """Which intervals lie on a plateau. Each row is one day of one device.

    `power` is NaN where it is unknown or already explained. `poa` is in any unit; in rows that
    are not `is_measured` it is the clear sky's. `hours` is the length of an interval.
    """
    found = np.zeros(power.shape, dtype=bool)
    rows = np.arange(len(power) if power.shape[1] >= MIN_INTERVALS else 0)
    for _ in range(MAX_LEVELS):
        level = _one_level(only(power[rows], ~found[rows]), poa[rows], is_measured[rows], hours)
        found[rows] |= level
        rows = rows[level.any(axis=1)]
    return found


def _one_level(power: Floats, poa: Floats, is_measured: Flags, hours: float) -> Flags:
    ratio = only(divide(power, poa), strong_hours(poa) & (power > IDLE * highest(power)))
    is_short = ratio < (1 - MIN_EXCESS / 2) * upper(ratio)[:, None]
    level = _commonest(only(power, is_short))[:, None]
    is_level = np.abs(power - level) <= LIMIT_TOLERANCE * level

    # A limit is a ceiling: nothing passes it between the first and last interval that it holds.
    is_on = is_level & is_short
    is_within = (np.cumsum(is_on, axis=1) > 0) & (np.cumsum(is_on[:, ::-1], 1) > 0)[:, ::-1]
    is_passed = power > (1 + MIN_EXCESS) * level
    is_ceiling = (is_within & is_passed).sum(axis=1) <= 0.1 * is_on.sum(axis=1)
    is_beside = np.roll(is_within, 1, axis=1) | np.roll(is_within, -1, axis=1)
    is_level &= is_within | is_beside | ~is_passed.any(axis=1, keepdims=True)

    free = only(ratio, ~is_level)
    free_ratio = np.where(is_measured, (median(free) + upper(free)) / 2, upper(free))
    on_level, count = only(poa, is_level), is_level.sum(axis=1)
    low, high = (quantile(on_level, share) for share in (0.05, 0.95))
    excess = free_ratio * divide(np.nansum(on_level, axis=1), count) / level[:, 0] - 1
    scatter = np.sqrt(divide(np.nansum(only(power / level - 1, is_level) ** 2, axis=1), count))
    # Output falls to a limit in one step, and sinks gradually under cloud.
    is_near = binary_dilation(is_level, np.ones((1, 2 * MIN_INTERVALS - 1), dtype=bool))
    is_creeping = is_near & ~is_level & (power > level) & (power < (1 + 3 * MIN_EXCESS) * level)
    is_steady = (
        (count * hours >= MIN_UNMEASURED_HOURS)
        # Cloud leaves three hourly means level on a few days of every year.
        & (count > MIN_INTERVALS)
        & (2 * (is_level & is_within).sum(axis=1) > is_within.sum(axis=1))
        & (scatter < MAX_UNMEASURED_SCATTER)
        & (is_creeping.sum(axis=1) < MIN_INTERVALS - 1)
    )
    min_range = np.clip(MIN_STEADINESS * scatter, MIN_TRACKING_RANGE, MIN_POA_RANGE)
    is_plateau = (
        is_ceiling
        & (count >= max(MIN_INTERVALS, 1 / hours))
        & (divide(high - low, median(on_level)) >= np.where(is_measured, min_range, MIN_POA_RANGE))
        & (excess >= MIN_EXCESS)
        & (is_measured | is_steady)
    )
    return is_level & is_plateau[:, None]


def _commonest(values: Floats) -> Floats:
    """The middle of the band of each row that holds the most values; NaN for an empty row."""
    if not values.size:
        return np.full(len(values), np.nan)
    ordered, rows = np.sort(values, axis=1), np.arange(len(values))
    # NumPy orders complex numbers by their real part first, so one search serves all rows.
    bands = rows[:, None] + 1j * np.nan_to_num(ordered, nan=float(np.finfo(np.float32).max))
    reach = bands + 1j * bands.imag * (1.5 * LIMIT_TOLERANCE)
    ends = np.searchsorted(bands.ravel(), reach.ravel(), side="right")
    counts = (ends - np.arange(values.size)).reshape(values.shape) * ~np.isnan(ordered)
    first = counts.argmax(axis=1)
    return ordered[rows, first + counts[rows, first] // 2]
