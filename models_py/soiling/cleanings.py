"""When the modules were cleaned: a hidden Markov chain over the days since they last were.

Each day the dirt is a day older, or is cleaned off, wholly or in part. The log and the rain gauge
set the chance of a cleaning, and the day's performance weighs the three.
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
# A partial cleaning leaves any share of the dirt up to this. Less of a step could not be seen.
_MOST_LEFT = 0.85
# Smaller numbers would soon be subnormal, with which arithmetic is a hundred times slower.
_NEVER = 1e-250
# Kinds of day. Rain may fall after the day's sun, and then shows only on the next.
DRY, UNKNOWN, DRIZZLE, SHOWER, RAIN, AFTER_SHOWER, AFTER_RAIN, WASH, AFTER_WASH = range(9)
# The chance of a cleaning that each starts from, and how many days' worth of evidence that has.
FIRST_CHANCES = np.array([0.002, 0.03, 0.02, 0.2, 0.5, 0.2, 0.95, 0.7, 0.99])
_EVIDENCE = np.array([200, 60, 10, 3, 2, 3, 4, 3, 10])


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
        self.washes: list[tuple[int, int, float | None]] = []
        for wash in washes:
            first, last = ((pd.Timestamp(day) - dates[0]).days for day in wash[:2])
            if last >= 0 and first < len(dates):
                self.washes.append((first, last, wash.cost))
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
        self.rain_mm = rain_mm
        self.own: Ints = own
        self.kind: Ints = np.where(FIRST_CHANCES[late] > FIRST_CHANCES[own], late, own)
        # The days on which the modules are expected to be clean.
        self.is_expected: Flags = np.isin(own, (RAIN, WASH))

    def days_since_expected(self) -> Ints:
        """The age of the dirt if the log and the gauge are the whole truth, from a clean start."""
        day = np.arange(len(self.own))
        return day - np.maximum.accumulate(np.where(self.is_expected, day, 0))

    def learned_chances(self, is_clean: Floats, chances: Floats) -> Floats:
        """Each kind's chance, from how often it cleaned modules that were dirty."""
        was_clean = np.r_[0, is_clean[:-1]]
        cleaned = np.clip(is_clean - was_clean * chances[self.own], 0, None)
        hits, days = (
            np.bincount(self.kind, part, len(chances)) for part in (cleaned, 1 - was_clean)
        )
        return np.clip((hits + FIRST_CHANCES * _EVIDENCE) / (days + _EVIDENCE), 1e-5, 0.999)


@compiled
def age_chances(
    likelihood: Floats, usual: Floats, if_clean: Floats, partial_share: float
) -> tuple[Floats, Floats, float]:
    """By day, the chance of each age of the dirt and of a partial cleaning; and the log likelihood.

    `likelihood` is days by ages. The chance of a cleaning is `usual`, or `if_clean` after a clean
    day, since yesterday's rain cannot clean what it has already cleaned.
    """
    count, ages = likelihood.shape
    chances, totals, before = np.empty((count, ages)), np.empty(count), np.empty(ages)
    oldest_left = (_MOST_LEFT * np.arange(ages)).astype(np.int64)
    # The chance that a cleaning at each age leaves one of the ages from 1 to that, and any of them.
    each_left = partial_share / np.maximum(oldest_left, 1) * (oldest_left > 0)
    any_left, left = each_left * oldest_left, np.zeros((count, ages))
    log_likelihood = 0.0
    for age in range(ages):
        before[age] = _FIRST_CHANCE * (1 - _FIRST_CHANCE) ** age
    before /= before.sum()
    for day in range(count):
        now, own, staying = chances[day], likelihood[day], 1 - usual[day]
        now[0] = usual[day] + (if_clean[day] - usual[day]) * before[0]
        for age in range(2, ages):
            now[age] = before[age - 1] * staying
        now[1] = before[0] * (1 - if_clean[day])
        now[-1] += before[-1] * staying
        if partial_share:
            now[0] -= usual[day] * (before * any_left).sum()
            for age in range(ages):
                left[day, oldest_left[age]] += usual[day] * before[age] * each_left[age]
            for age in range(ages - 2, 0, -1):
                left[day, age] += left[day, age + 1]
            now += left[day]
        now *= own
        totals[day] = now.sum()
        log_likelihood += np.log(totals[day])
        scale = 1 / totals[day]
        for age in range(ages):
            before[age] = now[age] = max(now[age] * scale, _NEVER)
    after, reached, is_partial = np.ones(ages), np.empty(ages), np.zeros(count)
    up_to = np.empty(ages)
    for day in range(count - 1, -1, -1):
        now, own, staying, scale = chances[day], likelihood[day], 1 - usual[day], 1 / totals[day]
        for age in range(ages):
            now[age] *= after[age]
            reached[age] = after[age] * own[age] * scale
        for age in range(ages - 1):
            after[age] = staying * reached[age + 1] + usual[day] * reached[0]
        after[-1] = after[-2]
        if partial_share:
            up_to[0] = 0
            for age in range(1, ages):
                is_partial[day] += left[day, age] * reached[age]
                up_to[age] = up_to[age - 1] + reached[age]
            for age in range(ages):
                partly = each_left[age] * up_to[oldest_left[age]] - any_left[age] * reached[0]
                after[age] += usual[day] * partly
        after[0] = (1 - if_clean[day]) * reached[1] + if_clean[day] * reached[0]
    return chances, is_partial, log_likelihood
