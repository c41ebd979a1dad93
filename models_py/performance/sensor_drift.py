"""Whether the irradiance sensor is fading, which would hide ageing or show a gain."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.stats import theilslopes

from models_py.arrays import Floats
from models_py.lessons import learned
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
    short = _short_drift(ratio)
    if short and short.rate_pct_per_year > 0 and output is not None:
        fall = _short_drift(1 / output[output > 0].reindex(ratio.index).dropna())
        if fall and abs(fall.rate_pct_per_year / short.rate_pct_per_year - 1) < MAX_WITNESS_GAP:
            return short
    if trend := year_on_year(over_ghi, min_span_days=MIN_SPAN_DAYS):
        compared_with, min_rate = "the horizontal sensor", MIN_RATE_AGAINST_GHI
    elif trend := year_on_year(over_clear_sky):
        compared_with, min_rate = "the clear sky", MIN_RATE_AGAINST_CLEAR_SKY
    else:
        return short if short and short.rate_pct_per_year < 0 else None
    if trend.high_pct_per_year < 0 and trend.rate_pct_per_year < -min_rate:
        margin = trend.high_pct_per_year - trend.rate_pct_per_year
        return SensorDrift(trend.rate_pct_per_year, margin, compared_with)
    return None


def _short_drift(ratio: pd.Series) -> SensorDrift | None:
    """A straight line's, if that surely moves by more than the model of the sky can err."""
    if len(ratio) < MIN_SHORT_DAYS:
        return None
    years = (ratio.index - ratio.index.min()).days.to_numpy() / YEAR_DAYS
    slope, intercept, low, high = _line(ratio.to_numpy(), years)
    if max(low, -high) * years.max() < MIN_SHORT_CHANGE * intercept:
        return None
    rate, margin = 100 * slope / intercept, 100 * (high - slope) / intercept
    return SensorDrift(rate, margin, "the horizontal sensor")


@learned
def _line(ratio: Floats, years: Floats) -> Floats:
    return np.array(theilslopes(ratio, years, method="joint"))
