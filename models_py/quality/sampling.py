"""How a logger chooses when to write, from the steps between its readings."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Columns, Floats, known, quantile

# Fewer steps than this tell nothing.
MIN_STEPS = 60
# A historian that writes on change skips intervals at least this often.
MIN_SKIPPING_SHARE = 0.1
# Its smallest step is this share of its usual one. Other logs have far smaller steps every day.
MIN_FLOOR_SHARE = 0.25
# Stamps that scatter by this share of the interval follow no grid.
MIN_UNEVEN_JITTER = 0.1
# A level this far above the rating, on this many days, shows that the rating is too low.
MIN_OVER_RATING, MIN_DAYS_OVER = 1.1, 5
MIN_PLATEAU_DAYS = 3


class Sampling(NamedTuple):
    """`deadband` is the change at which a reading is written; NaN if each interval has one."""

    deadband: float
    is_uneven: bool


def find_sampling(days: Columns, interval_s: int, on_change: bool | None) -> Sampling:
    """`days` has `step_count`, `skip_count`, `least_step`, `usual_step` and `jitter_s`.

    A step is the change between two readings that are not zero, and a skip is one that passes over
    an interval. `on_change` is what the settings say, if they do.
    """
    least, usual, jitter_s = (
        np.asarray(days[name], dtype=float) for name in ("least_step", "usual_step", "jitter_s")
    )
    floor = float(known(quantile(least, 0.2), 0))
    if on_change is None:
        steps = days["step_count"].sum()
        on_change = bool(
            steps >= MIN_STEPS
            and days["skip_count"].sum() > MIN_SKIPPING_SHARE * steps
            and floor > MIN_FLOOR_SHARE * quantile(usual, 0.5)
        )
    # Two digits, so that one more day seldom changes it.
    deadband = float(f"{floor:.2g}") if on_change else np.nan
    is_sparse = days["skip_count"].sum() > 0
    return Sampling(
        deadband, bool(is_sparse and quantile(jitter_s, 0.5) > MIN_UNEVEN_JITTER * interval_s)
    )


def rating_factor(levels: Floats, rating: float) -> float:
    """By how much to raise the limit on power that lastingly passes its rating, in halves."""
    ratios = np.asarray(levels, dtype=float) / rating
    over = np.sort(ratios[ratios > MIN_OVER_RATING])
    return float(np.ceil(2 * over[-MIN_DAYS_OVER]) / 2) if len(over) >= MIN_DAYS_OVER else 1.0


def lasting_plateau(plateaus: Floats) -> float:
    """The value at which the days level off again and again, from each day's flat top, or NaN.

    A logger that sticks does so at another value each time.
    """
    values, counts = np.unique(plateaus, return_counts=True)
    return float(quantile(values[counts >= MIN_PLATEAU_DAYS], 1))
