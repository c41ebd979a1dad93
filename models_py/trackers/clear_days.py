"""Finding the healthy clear days that the power model is fitted on."""

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.trackers.options import MIN_POINTS, TrackerOptions
from models_py.trackers.samples import History, needed_hours

# Published: days whose GHI correlates with A cos(z)^B, grouped from these values up.
_CLEAR_DAY_CORRELATIONS = (0.95, 0.97, 0.99)
# A smooth overcast day correlates too; a clear one also has most of the clear sky's light.
_MIN_CLEAR_SKY_INDEX = 0.7
# Published: a healthy day's power follows the tracking irradiance this closely.
_HEALTHY_CORRELATION = 0.98
# Further under the median clear day, output is abnormally low.
_MIN_HEALTHY_SHARE = 0.9


class _Days:
    """Statistics of each day's chosen samples. A day without any gets NaN."""

    def __init__(self, history: History, chosen: Flags) -> None:
        self._chosen, self._day = chosen, history.day[chosen]
        self.count = np.bincount(self._day, minlength=len(history.dates))

    def mean(self, values: Floats) -> Floats:
        return np.bincount(self._day, values[self._chosen], len(self.count)) / self.count

    def covariance(self, x: Floats, y: Floats) -> Floats:
        return self.mean(x * y) - self.mean(x) * self.mean(y)

    def correlation(self, x: Floats, y: Floats) -> Floats:
        return self.covariance(x, y) / np.sqrt(self.covariance(x, x) * self.covariance(y, y))


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def clear_day_groups(history: History, typical_kw: Floats, options: TrackerOptions) -> Ints:
    """Each day's group of clearness, from 1 up; 0 where it is not both clear and healthy."""
    ghi = history.sky.ghi
    lit = _Days(history, ghi > 0)
    # GHI = A cos(z)^B is a line in logarithms, and A drops out of a correlation.
    log_cos = np.log(np.cos(np.radians(history.sky.zenith)))
    exponent = lit.covariance(log_cos, np.log(ghi)) / lit.covariance(log_cos, log_cos)
    clearness = lit.correlation(ghi, np.exp(exponent[history.day] * log_cos))
    is_dull = lit.mean(ghi) < _MIN_CLEAR_SKY_INDEX * lit.mean(history.clear_ghi)
    group = np.searchsorted(sorted(_CLEAR_DAY_CORRELATIONS), np.nan_to_num(clearness), "right")

    # The whole day counts here: its ends are where a stuck array parts from a tracking one.
    running = _Days(history, ~np.isnan(history.power_kw + history.poa) & ~history.is_clipped)
    is_healthy = (
        (group > 0)
        & ~is_dull
        & ~history.is_curtailed
        & (history.running_hours >= needed_hours(history.dates, history.daylight_hours, options))
        & (running.count >= MIN_POINTS)
        & (running.correlation(history.power_kw, history.poa) > _HEALTHY_CORRELATION)
    )
    output = running.mean(history.power_kw) / running.mean(typical_kw)
    if is_healthy.any():
        is_healthy &= output >= _MIN_HEALTHY_SHARE * np.median(output[is_healthy])
    return np.where(is_healthy, group, 0)
