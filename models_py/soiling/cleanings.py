"""When the modules were cleaned: a hidden Markov chain over the days since they last were.

Each day the dirt is either a day older or gone. The log and the rain gauge set the chance of the
second, and the day's performance weighs the two.
"""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints

# Dirt older than this is not told apart.
MAX_DAYS = 300
# Kinds of day, with the chance of a cleaning that each starts from and how many days' worth of
# evidence that guess has. Rain may fall after the day's sun, and then shows only on the next.
DRY, UNKNOWN, DRIZZLE, SHOWER, RAIN, AFTER_SHOWER, AFTER_RAIN, WASH, AFTER_WASH = range(9)
_PRIORS = np.array(
    [
        (0.002, 200),
        (0.03, 60),
        (0.02, 10),
        (0.2, 3),
        (0.5, 2),
        (0.2, 3),
        (0.95, 4),
        (0.7, 3),
        (0.99, 10),
    ]
)


class Wash(NamedTuple):
    first_day: dt.date
    last_day: dt.date
    cost: float | None = None


class Calendar:
    """What the log and the rain gauge say of each of a run of days."""

    def __init__(
        self, dates: pd.DatetimeIndex, rain_mm: Floats, washes: Sequence[Wash], threshold_mm: float
    ) -> None:
        light = (min(0.05, threshold_mm), threshold_mm / 5, threshold_mm)
        own = np.where(
            np.isnan(rain_mm),
            UNKNOWN,
            np.array([DRY, DRIZZLE, SHOWER, RAIN])[np.digitize(rain_mm, light)],
        )
        # A long wash is taken as done at its middle, which is the mean age of the dirt after it.
        self.is_washing: Flags = np.zeros(len(dates), dtype=bool)
        for wash in washes:
            first, last = ((pd.Timestamp(day) - dates[0]).days for day in wash[:2])
            if last > first:
                self.is_washing[max(first, 0) : max(last + 1, 0)] = True
            if 0 <= (middle := (first + last) // 2) < len(dates):
                own[middle] = WASH
        before = np.r_[DRY, own[:-1]]
        late = np.select(
            [before == WASH, before == RAIN, before == SHOWER],
            [AFTER_WASH, AFTER_RAIN, AFTER_SHOWER],
            DRY,
        )
        self.own: Ints = own
        self.kind: Ints = np.where(_PRIORS[late, 0] > _PRIORS[own, 0], late, own)
        # The days on which the modules are expected to be clean.
        self.is_expected: Flags = np.isin(own, (RAIN, WASH))

    def days_since_expected(self) -> Ints:
        """The age of the dirt if the log and the gauge are the whole truth, from a clean start."""
        day = np.arange(len(self.own))
        return day - np.maximum.accumulate(np.where(self.is_expected, day, 0))

    @staticmethod
    def first_chances() -> Floats:
        """Each kind of day's chance of a cleaning, before any evidence."""
        return _PRIORS[:, 0]

    def learned_chances(self, is_clean: Floats, chances: Floats) -> Floats:
        """Each kind's chance, from how often it cleaned modules that were dirty."""
        was_clean = np.r_[0, is_clean[:-1]]
        cleaned = np.clip(is_clean - was_clean * chances[self.own], 0, None)
        hits, days = (
            np.bincount(self.kind, part, len(_PRIORS)) for part in (cleaned, 1 - was_clean)
        )
        return np.clip((hits + _PRIORS.prod(axis=1)) / (days + _PRIORS[:, 1]), 1e-5, 0.999)

    def posterior(self, likelihood: np.ndarray, chances: Floats) -> tuple[np.ndarray, float]:
        """The chance of each age on each day, and the log likelihood of all days.

        `likelihood` is days by ages. Both passes slide a window along one array, in which an
        age's place is the day on which it began, so that growing older moves nothing.
        """
        count, ages = likelihood.shape
        # Yesterday's rain cannot clean what it has already cleaned.
        usual, if_clean = chances[self.kind], chances[self.own]
        staying = likelihood * (1 - usual)[:, None]
        staying[:, 1] = likelihood[:, 1] * (1 - if_clean)
        staying[:, 0] = likelihood[:, 0]
        track = np.zeros(count + ages)
        track[count:] = 0.97 ** np.arange(ages) * 0.03
        forward, backward, totals = np.empty_like(staying), np.empty_like(staying), []
        for day, (fresh, other) in enumerate(zip(if_clean.tolist(), usual.tolist(), strict=True)):
            at = count - 1 - day
            window = track[at : at + ages]
            window[0] = other + (fresh - other) * window[1]
            window[-1] += track[at + ages]
            window *= staying[day]
            totals.append(window.sum())
            window /= totals[-1]
            forward[day] = window
        staying /= np.array(totals)[:, None]
        track[:] = 1
        for day in reversed(range(count)):
            at = count - 1 - day
            window = track[at : at + ages]
            backward[day] = window
            window *= staying[day]
            track[at + ages] = window[-1]
            track[at + 2 : at + ages + 1] += usual[day] * window[0]
            window[1] += if_clean[day] * window[0]
        return (forward * backward).astype(np.float32), float(np.log(totals).sum())
