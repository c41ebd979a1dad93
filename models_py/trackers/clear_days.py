"""Finding the healthy clear days that the power model is fitted on."""

import numpy as np

from models_py.arrays import Flags, Floats, Ints, median
from models_py.trackers.options import MIN_POINTS, TrackerOptions
from models_py.trackers.samples import History, needed_hours
from models_py.windows import label_means

# Published: days whose GHI correlates with A cos(z)^B, grouped from these values up.
_CLEAR_DAY_CORRELATIONS = (0.95, 0.97, 0.99)
# A smooth overcast day correlates too; a clear one also has most of the clear sky's light.
_MIN_CLEAR_SKY_INDEX = 0.7
# Published: a healthy day's power follows the tracking irradiance this closely.
_HEALTHY_CORRELATION = 0.98
# Further under the median clear day, output is abnormally low.
_MIN_HEALTHY_SHARE = 0.9


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def clear_day_groups(history: History, typical_kw: Floats, options: TrackerOptions) -> Ints:
    """Each day's group of clearness, from 1 up; 0 where it is not both clear and healthy."""
    ghi, is_lit = history.sky.ghi, history.sky.ghi > 0

    def mean(values: Floats, rows: Flags) -> Floats:
        return label_means(values[rows], history.day[rows], len(history.dates))

    def covariance(x: Floats, y: Floats, rows: Flags) -> Floats:
        return mean(x * y, rows) - mean(x, rows) * mean(y, rows)

    def correlation(x: Floats, y: Floats, rows: Flags) -> Floats:
        return covariance(x, y, rows) / np.sqrt(covariance(x, x, rows) * covariance(y, y, rows))

    # GHI = A cos(z)^B is a line in logarithms, and A drops out of a correlation.
    log_cos = np.log(np.cos(np.radians(history.sky.zenith)))
    exponent = covariance(log_cos, np.log(ghi), is_lit) / covariance(log_cos, log_cos, is_lit)
    clearness = correlation(ghi, np.exp(exponent[history.day] * log_cos), is_lit)
    is_dull = mean(ghi, is_lit) < _MIN_CLEAR_SKY_INDEX * mean(history.clear_ghi, is_lit)
    group = np.searchsorted(_CLEAR_DAY_CORRELATIONS, np.nan_to_num(clearness), "right")

    # The whole day counts here: its ends are where a stuck array parts from a tracking one.
    is_on = ~np.isnan(history.power_kw + history.poa) & ~history.is_clipped
    is_healthy = (
        (group > 0)
        & ~is_dull
        & ~history.is_curtailed
        & (history.running_hours >= needed_hours(history.dates, history.daylight_hours, options))
        & (np.bincount(history.day[is_on], minlength=len(group)) >= MIN_POINTS)
        & (correlation(history.power_kw, history.poa, is_on) > _HEALTHY_CORRELATION)
    )
    output = mean(history.power_kw, is_on) / mean(typical_kw, is_on)
    is_healthy &= output >= _MIN_HEALTHY_SHARE * median(output[is_healthy])
    return np.where(is_healthy, group, 0)
