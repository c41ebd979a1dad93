"""Each device and their pool, with the spells and fits of each method."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from models_py.reliability.distributions import Distribution
from models_py.reliability.median_rank import RankFit, fit_median_rank
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import DECIDED, METHODS, STATES, Method, find_spells
from models_py.reliability.weibull import WeibullFit, fit_weibull


@dataclass(frozen=True)
class Subject:
    """One device, or the pool, under one method. `fits` is keyed by state."""

    device_id: str
    method: Method
    days: pd.DataFrame
    spells: pd.DataFrame
    by_state: dict[str, pd.DataFrame]
    fits: dict[str, WeibullFit | RankFit]

    @property
    def key(self) -> dict[str, str]:
        return {"device_id": self.device_id, "method": self.method}

    @cached_property
    def availability_pct(self) -> float:
        """The observed share of the spells' days in operation."""
        if self.spells.empty:
            return np.nan
        return 100 * self.spells_of("operating")["days"].sum() / self.spells["days"].sum()

    @cached_property
    def undecided_pct(self) -> float:
        return 100 * (~self.days["state"].isin(DECIDED)).mean()

    def spells_of(self, state: str) -> pd.DataFrame:
        return self.by_state[state]

    def distribution(self, state: str) -> Distribution | None:
        return self.fits[state].distribution

    def status(self, state: str) -> str:
        if self.spells.empty:
            return "no_decided_days"
        return "no_failures" if self.spells_of("repair").empty else self.fits[state].status


def fit_subjects(days: pd.DataFrame, options: ReliabilityOptions, pooled_id: str) -> list[Subject]:
    """Fit each device of `days`, and their pool under `pooled_id`, by both methods."""
    subjects, by_device = [], list(days.groupby("device_id"))
    for method in METHODS if len(days) else ():
        spells = find_spells(days, method=method, options=options)
        records = [
            (device_id, record, spells[spells["device_id"] == device_id])
            for device_id, record in by_device
            if device_id != pooled_id
        ]
        for device_id, record, own in [*records, (pooled_id, days, spells)]:
            by_state = {state: own[own["state"].to_numpy() == state] for state in STATES}
            fits = {state: _fit(by_state[state], state, method, options) for state in STATES}
            subjects.append(Subject(device_id, method, record, own, by_state, fits))
    return subjects


def without_double_count(days: pd.DataFrame, pooled_id: str) -> pd.DataFrame:
    """A meter of the whole plant is the pool when alone, but beside others repeats their faults."""
    is_part = days["device_id"] != pooled_id
    return days[is_part] if is_part.any() else days


def _fit(
    spells: pd.DataFrame, state: str, method: Method, options: ReliabilityOptions
) -> WeibullFit | RankFit:
    days, is_censored = spells["days"].to_numpy(), spells["is_censored"].to_numpy()
    if method == "mle":
        return fit_weibull(days, is_censored, options=options)
    return fit_median_rank(
        days[~is_censored], split_days=options.split_days(state), options=options
    )
