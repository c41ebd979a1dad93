"""Reliability, maintainability, their rates and A(t), beside Kaplan-Meier estimates."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from models_py.arrays import Flags, Floats
from models_py.reliability.confidence import interval
from models_py.reliability.device_fits import Subject
from models_py.reliability.distributions import survival
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.renewal import YEAR_DAYS, point_availability
from models_py.reliability.spells import STATES
from models_py.reliability.weibull import WeibullFit

# Daily through the first month, in which most repairs end.
ELAPSED_DAYS = np.r_[1:30, 30 : YEAR_DAYS + 1 : 5].astype(float)

# Name, unit, the states whose distributions it needs, and the curve from those distributions.
_CURVES: tuple[tuple[str, str, tuple[str, ...], Callable[..., Floats]], ...] = (
    (
        "reliability",
        "pct",
        ("operating",),
        lambda distribution: survival(distribution, ELAPSED_DAYS),
    ),
    (
        "failure_rate",
        "per_day",
        ("operating",),
        lambda distribution: distribution.hazard(ELAPSED_DAYS),
    ),
    (
        "maintainability",
        "pct",
        ("repair",),
        lambda distribution: 1 - survival(distribution, ELAPSED_DAYS),
    ),
    ("repair_rate", "per_day", ("repair",), lambda distribution: distribution.hazard(ELAPSED_DAYS)),
    (
        "point_availability",
        "pct",
        STATES,
        lambda up, down: point_availability(up, down, ELAPSED_DAYS),
    ),
)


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


def curve_table(subject: Subject, options: ReliabilityOptions) -> pd.DataFrame:
    """A row for each of `ELAPSED_DAYS` with the curves that the subject has; empty with none."""
    columns: dict[str, Floats] = {}

    def add(name: str, unit: str, *values: Floats) -> None:
        for end, value in zip(("", "_low", "_high"), values, strict=False):
            columns[f"{name}{end}_{unit}"] = 100 * value if unit == "pct" else value

    for name, unit, states, curve in _CURVES:
        if all(distributions := [subject.distribution(state) for state in states]):
            fits = [fit for state in states if isinstance(fit := subject.fits[state], WeibullFit)]
            is_chance = unit == "pct"
            ends = (
                interval(curve, fits, options.confidence_pct, is_chance=is_chance) if fits else ()
            )
            add(name, unit, curve(*distributions), *ends)
    for state in STATES if subject.method == "mle" else ():
        own = subject.spells_of(state)
        days, is_censored = own["days"].to_numpy(), own["is_censored"].to_numpy()
        if is_censored.all():
            continue
        share, low, high = kaplan_meier(days, is_censored, ELAPSED_DAYS, options.confidence_pct)
        if state == "operating":
            add("km_reliability", "pct", share, low, high)
        else:
            add("km_maintainability", "pct", 1 - share, 1 - high, 1 - low)
    if not columns:
        return pd.DataFrame()
    return pd.DataFrame({**subject.key, "elapsed_days": ELAPSED_DAYS.astype(int), **columns})
