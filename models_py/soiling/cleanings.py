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
from models_py.compiled import compiled

# Dirt older than this is not told apart.
MAX_DAYS = 300
# The chance of a cleaning on each day before the record.
_FIRST_CHANCE = 0.03
# Smaller numbers would soon be subnormal, with which arithmetic is a hundred times slower.
_NEVER = 1e-250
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
        edges_mm = (min(0.05, threshold_mm), threshold_mm / 5, threshold_mm)
        own = np.where(
            np.isnan(rain_mm),
            UNKNOWN,
            np.array([DRY, DRIZZLE, SHOWER, RAIN])[np.digitize(rain_mm, edges_mm)],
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


@compiled
def age_chances(likelihood: Floats, usual: Floats, if_clean: Floats) -> tuple[Floats, float]:
    """The chance of each age of the dirt on each day, and the log likelihood of all days.

    `likelihood` is days by ages. The chance of a cleaning is `usual`, or `if_clean` after a clean
    day, since yesterday's rain cannot clean what it has already cleaned.
    """
    count, ages = likelihood.shape
    chances, totals, before = np.empty((count, ages)), np.empty(count), np.empty(ages)
    log_likelihood = 0.0
    for age in range(ages):
        before[age] = _FIRST_CHANCE * (1 - _FIRST_CHANCE) ** age
    for day in range(count):
        now, own, staying = chances[day], likelihood[day], 1 - usual[day]
        for age in range(ages - 1):
            now[age + 1] = before[age] * staying * own[age + 1]
        now[0] = (usual[day] + (if_clean[day] - usual[day]) * before[0]) * own[0]
        now[1] = before[0] * (1 - if_clean[day]) * own[1]
        now[-1] += before[-1] * staying * own[-1]
        totals[day] = now.sum()
        log_likelihood += np.log(totals[day])
        scale = 1 / totals[day]
        for age in range(ages):
            before[age] = now[age] = max(now[age] * scale, _NEVER)
    after, reached = np.ones(ages), np.empty(ages)
    for day in range(count - 1, -1, -1):
        now, own, staying, scale = chances[day], likelihood[day], 1 - usual[day], 1 / totals[day]
        for age in range(ages):
            now[age] *= after[age]
            reached[age] = after[age] * own[age] * scale
        cleaned = usual[day] * reached[0]
        for age in range(ages - 1):
            after[age] = staying * reached[age + 1] + cleaned
        after[-1] = after[-2]
        after[0] = (1 - if_clean[day]) * reached[1] + if_clean[day] * reached[0]
    return chances, log_likelihood
