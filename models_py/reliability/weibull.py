"""The Weibull distribution F(t) = 1 − exp(−(t/scale)^shape), by censored maximum likelihood."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy import optimize, special

from models_py.arrays import Flags, Floats
from models_py.reliability.distributions import SHAPE_RANGE, Weibull
from models_py.reliability.options import ReliabilityOptions


@dataclass(frozen=True)
class WeibullFit:
    """Estimates with the ends of their confidence intervals; all NaN unless `fitted`."""

    status: Literal["fitted", "too_few_spells", "no_spread"]
    shape: float = np.nan
    shape_low: float = np.nan
    shape_high: float = np.nan
    scale_days: float = np.nan
    scale_low_days: float = np.nan
    scale_high_days: float = np.nan
    mean_days: float = np.nan
    mean_low_days: float = np.nan
    mean_high_days: float = np.nan
    # Of the logarithms of shape and scale.
    covariance: Floats = field(default_factory=lambda: np.full((2, 2), np.nan), compare=False)

    @property
    def distribution(self) -> Weibull | None:
        return Weibull(self.shape, self.scale_days) if self.status == "fitted" else None


def checked_durations(days: Floats) -> Floats:
    days = np.asarray(days, dtype=float)
    if not (np.isfinite(days) & (days > 0)).all():
        raise ValueError("durations must be positive numbers of days")
    return days


def fit_weibull(
    days: Floats, is_censored: Flags | None = None, *, options: ReliabilityOptions | None = None
) -> WeibullFit:
    """Fit durations, of which the censored ones are lower bounds.

    Intervals are normal in the logarithm of each figure, from the observed information. `days` has
    the length of each spell, and `is_censored` marks those that had not ended.
    """
    options = options or ReliabilityOptions()
    days = checked_durations(days)
    is_censored = np.zeros(len(days), bool) if is_censored is None else is_censored
    is_complete = np.logical_not(is_censored)
    complete, log_days = int(is_complete.sum()), np.log(days)
    if complete < options.min_complete_spells:
        return WeibullFit(status="too_few_spells")
    mean, longest = log_days[is_complete].mean(), log_days.max()

    # With the scale profiled out the likelihood has one falling slope, so its root is the maximum.
    def slope(shape: float) -> float:
        weights = np.exp(shape * (log_days - longest))
        return float(1 / shape + mean - weights @ log_days / weights.sum())

    if not slope(SHAPE_RANGE[0]) > 0 > slope(SHAPE_RANGE[1]):
        return WeibullFit(status="no_spread")
    shape = optimize.brentq(slope, *SHAPE_RANGE)
    log_scale = (special.logsumexp(shape * log_days) - np.log(complete)) / shape

    # Information in (log shape, log scale), simplified by the two conditions of the maximum.
    z = shape * (log_days - log_scale)
    cross = -shape * (z @ np.exp(z))
    covariance = np.linalg.inv([[complete + z**2 @ np.exp(z), cross], [cross, complete * shape**2]])

    # The shape, the scale and the mean, each with its gradient.
    logs = np.array([np.log(shape), log_scale, log_scale + special.gammaln(1 + 1 / shape)])
    gradients = np.array([[1, 0], [0, 1], [-special.digamma(1 + 1 / shape) / shape, 1]])
    errors = np.sqrt(np.diag(gradients @ covariance @ gradients.T))
    reach = special.ndtri(0.5 + options.confidence_pct / 200) * np.outer(errors, [0, -1, 1])
    fields: list[Any] = [*np.exp(logs[:, None] + reach).ravel().tolist(), covariance]
    return WeibullFit("fitted", *fields)
