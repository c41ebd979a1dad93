"""The clock of a simulation."""

import math
from datetime import date, timedelta

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints
from models_py.simulate.faults import Span
from models_py.simulate.scenario import Scenario

# Longer intervals are means of steps this short, as a logger's are of a sun that keeps moving.
_LONGEST_STEP_MIN = 15


class Timeline:
    """Logging intervals, each made of `steps_per_interval` simulated steps."""

    def __init__(self, scenario: Scenario) -> None:
        self.dates: list[date] = [scenario.start + timedelta(n) for n in range(scenario.days)]
        first, end = (
            pd.Timestamp(scenario.start + timedelta(n))
            .tz_localize(scenario.zone, ambiguous=True, nonexistent="shift_forward")
            .tz_convert("UTC")
            for n in (0, scenario.days)
        )
        self.starts = pd.date_range(
            first, end, freq=f"{scenario.interval_min}min", inclusive="left", name="ts_utc"
        ).as_unit("us")
        self.steps_per_interval = math.ceil(scenario.interval_min / _LONGEST_STEP_MIN)
        self.step_s = 60 * scenario.interval_min / self.steps_per_interval
        self.elapsed_s = (np.arange(len(self.starts) * self.steps_per_interval) + 0.5) * self.step_s
        self.middles = first + pd.to_timedelta(self.elapsed_s, unit="s")

        local = self.starts.tz_convert(scenario.zone).tz_localize(None)
        days = ((local - pd.Timestamp(scenario.start)) // pd.Timedelta(days=1)).to_numpy()
        self._interval_day = np.maximum.accumulate(days)
        self._interval_hour = (local.hour + local.minute / 60).to_numpy()
        self.day: Ints = np.repeat(self._interval_day, self.steps_per_interval)

    def intervals_in(self, span: Span) -> Ints:
        """The intervals that start within the span."""
        first_day = 0 if span.start is None else (span.start - self.dates[0]).days
        end_day = len(self.dates) if span.days is None else first_day + span.days
        first, end = np.searchsorted(self._interval_day, [first_day, end_day])
        hour = self._interval_hour[first:end]
        return first + np.flatnonzero((hour >= span.hours[0]) & (hour < span.hours[1]))

    def steps_in(self, span: Span) -> Ints:
        """The steps of the intervals that start within the span."""
        count = self.steps_per_interval
        return (self.intervals_in(span)[:, None] * count + np.arange(count)).ravel()

    def interval_means(self, values: Floats) -> Floats:
        """From a row per step to a row per interval."""
        count = self.steps_per_interval
        if count == 1:
            return values
        return values.reshape(len(values) // count, count, *values.shape[1:]).mean(axis=1)

    def day_sums(self, values: Floats) -> Floats:
        """From a value per step to a sum per day."""
        return np.bincount(self.day, values, minlength=len(self.dates)).astype(float)
