"""The reference of last resort: the plant's own clear days."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, only, quantile, runs
from models_py.losses.peers import strong_hours
from models_py.losses.steps import Steps, find_steps

# On a clear day the hours follow the clear sky within this range. Cloud never does for long.
MAX_CLEAR_RANGE, MIN_CLEAR_HOURS = 0.07, 5
# Haze and smoke move a clear day by up to this much.
MIN_DROP = 0.12
# A drop must outlast any spell of weather.
MIN_DROP_DAYS = 14


def clear_day_ratio(hourly: Floats, clear_sky: Floats) -> Floats:
    """Each clear day's output over the clear sky, from that of its hours; NaN on other days."""
    hourly = only(hourly, strong_hours(clear_sky) & (hourly > 0))
    low, middle, high = (quantile(hourly, share) for share in (0.25, 0.5, 0.75))
    is_clear = (divide(high - low, middle) < MAX_CLEAR_RANGE) & (
        (~np.isnan(hourly)).sum(axis=1) >= MIN_CLEAR_HOURS
    )
    # An even overcast is far below the best hours of the days just before or just after it.
    best = pd.Series(quantile(hourly, 0.75)).rolling(7, min_periods=1).max()
    nearby = np.fmin(best, best.shift(-6)).to_numpy()
    return only(middle, is_clear & (middle > 0.85 * nearby))


def envelope_steps(clear_days: Floats, hourly: Floats, clear_sky: Floats) -> Steps:
    """The drops in clear days that the brightest hours of all other days bear out."""
    steps = find_steps(clear_days, MIN_DROP)
    brightest = quantile(only(hourly, strong_hours(clear_sky)), 0.9)
    for first, end in runs(steps.lost_share > 0):
        before, during = (
            quantile(brightest[days], 0.9) for days in np.s_[max(first - 30, 0) : first, first:end]
        )
        is_borne_out: Flags = during < before * (1 - 0.7 * steps.lost_share[first])
        if end - first < MIN_DROP_DAYS or not is_borne_out:
            steps.lost_share[first:end] = 0
    return steps
