"""Confidence intervals for figures that follow from fitted distributions, by the delta method."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from models_py.arrays import Floats
from models_py.reliability.distributions import Weibull
from models_py.reliability.weibull import WeibullFit

# In standard errors: small enough to give a slope, large enough to stand above rounding.
_NUDGE = 1e-3
# Keeps logarithms finite for figures that are as good as 0, or chances as good as 1.
_MARGIN = 1e-9
Row = dict[str, Any]


def interval(
    figure: Callable[..., Any], fits: list[WeibullFit], confidence_pct: float, *, is_chance: bool
) -> tuple[Floats, Floats]:
    """The ends of the interval of `figure(*distributions)`, for independent `fits`.

    A positive figure is taken as normal in its logarithm, and a chance in its log-odds.
    """

    def stretched(distributions: list[Weibull]) -> Floats:
        value = np.clip(figure(*distributions), _MARGIN, 1 - _MARGIN if is_chance else None)
        return special.logit(value) if is_chance else np.log(value)

    distributions = [Weibull(fit.shape, fit.scale_days) for fit in fits]
    centre = stretched(distributions)
    variance = np.zeros_like(centre)
    for at, fit in enumerate(fits):
        for by_shape, by_scale in np.exp(_NUDGE * np.linalg.cholesky(fit.covariance).T):
            nudged = distributions.copy()
            nudged[at] = Weibull(fit.shape * by_shape, fit.scale_days * by_scale)
            variance += ((stretched(nudged) - centre) / _NUDGE) ** 2
    reach = special.ndtri(0.5 + confidence_pct / 200) * np.sqrt(variance)
    restored = special.expit if is_chance else np.exp
    return restored(centre - reach), restored(centre + reach)


def with_ends(column: str, *values: Any) -> Row:
    """A figure and the ends of its interval, named after a pattern such as `reliability{}_pct`."""
    factor, ends = 100 if column.endswith("_pct") else 1, ("", "_low", "_high")
    return {column.format(end): factor * one for end, one in zip(ends, values, strict=False)}
