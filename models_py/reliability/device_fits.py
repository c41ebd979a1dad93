"""Each device and their pool, with the fits of each method and the intervals that follow."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from models_py.arrays import Floats
from models_py.reliability.distributions import Weibull
from models_py.reliability.median_rank import RankFit, fit_median_rank
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import DECIDED, METHODS, STATES, find_spells
from models_py.reliability.weibull import WeibullFit, fit_weibull

# In standard errors: small enough to give a slope, large enough to stand above rounding.
_NUDGE = 1e-3
# Keeps logarithms finite for figures that are as good as 0, or chances as good as 1.
_MARGIN = 1e-9
Row = dict[str, Any]


class Subject:
    """One device, or the pool, under one method.

    Keyed by state are the `durations` of its spells, which of them `are_censored`, and `fits`.
    """

    def __init__(
        self, key: Row, days: pd.DataFrame, spells: pd.DataFrame, options: ReliabilityOptions
    ) -> None:
        self.key, self.days, self.spells, self.options = key, days, spells, options
        self.is_mle = key["method"] == "mle"
        states, lengths = spells["state"].to_numpy(), spells["days"].to_numpy()
        is_cut = spells["is_censored"].to_numpy()
        self.durations = {state: lengths[states == state] for state in STATES}
        self.are_censored = {state: is_cut[states == state] for state in STATES}
        self.fits = {state: self._fit(state) for state in STATES}
        # The observed share of the spells' days in operation.
        self.availability_pct = 100 * self.durations["operating"].sum() / (lengths.sum() or np.nan)
        self.undecided_pct = 100 * days["is_undecided"].to_numpy().mean()

    def complete(self, state: str) -> Floats:
        return self.durations[state][~self.are_censored[state]]

    def status(self, state: str) -> str:
        if self.spells.empty:
            return "no_decided_days"
        return self.fits[state].status if len(self.durations["repair"]) else "no_failures"

    def estimate(self, column: str, figure: Callable[..., Any], *states: str) -> Row:
        """A figure from the distributions of these states, as `with_ends`; nothing without them.

        Only `mle` gives an interval.
        """
        fits = [self.fits[state] for state in states]
        if not all(distributions := [fit.distribution for fit in fits]):
            return {}
        own = [fit for fit in fits if isinstance(fit, WeibullFit)]
        level = self.options.confidence_pct
        ends = interval(figure, own, level, is_chance=column.endswith("_pct")) if own else ()
        return with_ends(column, figure(*distributions), *ends)

    def _fit(self, state: str) -> WeibullFit | RankFit:
        options = self.options
        if self.is_mle:
            return fit_weibull(self.durations[state], self.are_censored[state], options=options)
        split = options.operating_split_days if state == "operating" else options.repair_split_days
        return fit_median_rank(self.complete(state), split_days=split, options=options)


def fit_subjects(days: pd.DataFrame, options: ReliabilityOptions, pooled_id: str) -> list[Subject]:
    """Fit each device of `days`, and their pool under `pooled_id`, by both methods."""
    days = days.assign(is_undecided=~days["state"].isin(DECIDED))
    subjects, records = [], dict(list(days.groupby("device_id"))) | {pooled_id: days}
    for method in METHODS if len(days) else ():
        spells = find_spells(days, method=method, options=options)
        by_device = dict(list(spells.groupby("device_id"))) | {pooled_id: spells}
        for device_id, record in records.items():
            key = {"device_id": device_id, "method": method}
            subjects.append(Subject(key, record, by_device.get(device_id, spells[:0]), options))
    return subjects


def without_double_count(days: pd.DataFrame, pooled_id: str) -> pd.DataFrame:
    """A meter of the whole plant is the pool when alone, but beside others repeats their faults."""
    is_part = days["device_id"] != pooled_id
    return days[is_part] if is_part.any() else days


def interval(
    figure: Callable[..., Any], fits: list[WeibullFit], confidence_pct: float, *, is_chance: bool
) -> tuple[Floats, Floats]:
    """The ends of the interval of `figure(*distributions)`, for independent `fits`.

    By the delta method, a positive figure is normal in its logarithm, and a chance in its log-odds.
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
