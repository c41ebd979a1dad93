"""Whether the irradiance sensor is fading, which would hide ageing or show a gain."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import theilslopes

from models_py.performance.degradation import YEAR_DAYS, year_on_year

# Below these rates, in percent a year, the reference is no steadier than the sensor.
MIN_RATE_AGAINST_GHI, MIN_RATE_AGAINST_CLEAR_SKY = 0.2, 0.7
# A year and a season give enough fortnights that were seen twice.
MIN_SPAN_DAYS = 480
# In a shorter record, the model of the sky can be out by this much between its ends.
MIN_SHORT_CHANGE, MIN_SHORT_DAYS = 0.07, 20
# Two witnesses of one drift differ by less than this share of it.
MAX_WITNESS_GAP = 0.4


class SensorDrift(NamedTuple):
    """The sensor gains this share of its first reading a year, `compared_with` another."""

    rate_pct_per_year: float
    margin_pct_per_year: float
    compared_with: str

    def gain(self, dates: pd.DatetimeIndex, start: pd.Timestamp) -> np.ndarray:
        years = (dates - start).days.to_numpy() / YEAR_DAYS
        return np.maximum(1 + self.rate_pct_per_year / 100 * years, 0.3)


def sensor_drift(
    over_ghi: pd.Series, over_clear_sky: pd.Series, output: pd.Series | None = None
) -> SensorDrift | None:
    """The sensor's drift, if there is proof of one. The series are indexed by date.

    `over_ghi` is its reading over what GHI gives for its plane, on bright days, and
    `over_clear_sky` its reading over the modelled clear sky, on clear days. Pyranometers fade and
    seldom gain, so a ratio to GHI that rises is laid to the other sensor, unless the plant's
    `output` over the tilted sensor falls by as much.
    """
    ratio = over_ghi.dropna()
    line, fall = _line(ratio), None
    rise = _short_drift(line, +1)
    if rise and output is not None:
        fall = _short_drift(_line(1 / output[output > 0].reindex(ratio.index).dropna()), +1)
    if rise and fall and abs(fall.rate_pct_per_year / rise.rate_pct_per_year - 1) < MAX_WITNESS_GAP:
        return rise
    if trend := year_on_year(over_ghi, min_span_days=MIN_SPAN_DAYS):
        compared_with, min_rate = "the horizontal sensor", MIN_RATE_AGAINST_GHI
    elif trend := year_on_year(over_clear_sky):
        compared_with, min_rate = "the clear sky", MIN_RATE_AGAINST_CLEAR_SKY
    else:
        return _short_drift(line, -1)
    if trend.high_pct_per_year < 0 and trend.rate_pct_per_year < -min_rate:
        margin = trend.high_pct_per_year - trend.rate_pct_per_year
        return SensorDrift(trend.rate_pct_per_year, margin, compared_with)
    return None


class _Line(NamedTuple):
    """Slopes are by the year, and `years` is the length of the record."""

    slope: float
    intercept: float
    low_slope: float
    high_slope: float
    years: float


def _line(ratio: pd.Series) -> _Line | None:
    if len(ratio) < MIN_SHORT_DAYS:
        return None
    years = (ratio.index - ratio.index.min()).days.to_numpy() / YEAR_DAYS
    return _Line._make([*theilslopes(ratio.to_numpy(), years, method="joint"), years.max()])


def _short_drift(line: _Line | None, sign: int) -> SensorDrift | None:
    if line is None:
        return None
    least = min(sign * line.high_slope, sign * line.low_slope)
    if least * line.years < MIN_SHORT_CHANGE * line.intercept:
        return None
    rate, margin = (
        100 * one / line.intercept for one in (line.slope, line.high_slope - line.slope)
    )
    return SensorDrift(rate, margin, "the horizontal sensor")
