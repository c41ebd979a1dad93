"""Reliability, maintainability, their rates and A(t), beside Kaplan-Meier estimates."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

from models_py.arrays import Flags, Floats
from models_py.reliability.confidence import with_ends
from models_py.reliability.device_fits import Subject
from models_py.reliability.distributions import survival
from models_py.reliability.renewal import YEAR_DAYS, point_availability
from models_py.reliability.spells import STATES

# Daily through the first month, in which most repairs end.
ELAPSED_DAYS = np.r_[1:30, 30 : YEAR_DAYS + 1 : 5].astype(float)


def kaplan_meier(
    days: Floats, is_censored: Flags, at_days: Floats, confidence_pct: float = 95.0
) -> Floats:
    """The share of spells that outlast `at_days`, and its log-log interval, as three rows.

    Beyond the longest spell it is NaN, unless all spells are known to have ended. `days` and
    `is_censored` are as for `fit_weibull`. `confidence_pct` is the interval's level.
    """
    found = stats.ecdf(stats.CensoredData.right_censored(days, is_censored)).sf
    with warnings.catch_warnings():
        # At a share of 0 or 1 there is no interval, which NaN says well enough.
        warnings.simplefilter("ignore", RuntimeWarning)
        ends = found.confidence_interval(confidence_pct / 100, method="log-log")
    rows = np.array([curve.evaluate(at_days) for curve in (found, ends.low, ends.high)])
    rows[1:, (rows[0] == 0) | (rows[0] == 1)] = np.nan
    return np.where((at_days > days.max()) & (rows[0] > 0), np.nan, rows)


def curve_table(subject: Subject) -> pd.DataFrame:
    """A row for each of `ELAPSED_DAYS` with the curves that the subject has; empty with none."""
    days, estimate = ELAPSED_DAYS, subject.estimate
    columns = {
        **estimate("reliability{}_pct", lambda up: survival(up, days), "operating"),
        **estimate("failure_rate{}_per_day", lambda up: up.hazard(days), "operating"),
        **estimate("maintainability{}_pct", lambda down: 1 - survival(down, days), "repair"),
        **estimate("repair_rate{}_per_day", lambda down: down.hazard(days), "repair"),
        **estimate("point_availability{}_pct", partial(point_availability, days=days), *STATES),
    }
    for state in STATES:
        if subject.is_mle and len(subject.complete(state)):
            spells = subject.durations[state], subject.are_censored[state]
            share, low, high = kaplan_meier(*spells, days, subject.options.confidence_pct)
            if state == "operating":
                columns |= with_ends("km_reliability{}_pct", share, low, high)
            else:
                columns |= with_ends("km_maintainability{}_pct", 1 - share, 1 - high, 1 - low)
    return pd.DataFrame(columns and {**subject.key, "elapsed_days": days.astype(int), **columns})
