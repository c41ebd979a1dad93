"""The other inverters as a measure of what sound trackers give, which needs no sky model."""

import numpy as np
import pandas as pd

from models_py.arrays import divide, only, quantile
from models_py.physics.mounts import Mount
from models_py.trackers.label_free.classify import classify_days
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power_model import Ratings

# With fewer, nothing tells which of two signals is the odd one.
MIN_SIGNALS = 3
# Power this near a signal's highest may be clipped.
_CLIPPED, _CEILING_QUANTILE = 0.98, 0.995
# Less than this, on every inverter at once, is likelier the sky's error than a common fault.
_MIN_COMMON_PCT = 50


class Peers:
    """Each day's better half of the signals, in which a stuck tracker is seldom found.

    `power_kw` is intervals by signals, and `dates` has the day of each interval.
    """

    def __init__(self, power_kw: pd.DataFrame, dates: pd.Series) -> None:
        self._index, self._signals = power_kw.index, power_kw.columns
        day = pd.factorize(dates)[0]
        power = power_kw.to_numpy(np.float32)
        ceiling = quantile(power, _CEILING_QUANTILE, axis=0)
        middle = quantile(divide(power, ceiling), 0.5)[:, None]
        seen = pd.DataFrame(only(middle + 0 * power, middle > 0)).groupby(day).sum().to_numpy()
        made = divide(pd.DataFrame(only(power, middle > 0)).groupby(day).sum().to_numpy(), seen)
        usual = quantile(only(made, made > 0), 0.7, axis=0)
        # A signal that missed a part of the day would change the mean when it comes and goes.
        ratio = only(divide(made, usual), seen >= 0.9 * seen.max(axis=1, keepdims=True))
        is_chosen = (ratio >= quantile(ratio, 0.5)[:, None]) & (ratio > 0)
        is_chosen &= (ratio > 0).sum(axis=1, keepdims=True) >= MIN_SIGNALS
        is_used = is_chosen[day] & (power > 0)
        self._shares = only(divide(power, (usual * ratio)[day]), is_used).astype(np.float32)
        self._sum, self._count = np.nansum(self._shares, axis=1, dtype=float), is_used.sum(axis=1)
        self._levels, self._day = only(ratio, is_chosen), day
        self._is_clipped = (is_used & (power >= _CLIPPED * ceiling)).sum(axis=1) > 0.2 * self._count

    def power(self, without: str | None = None) -> pd.Series:
        """The mean curve of the sound signals, by interval and in no unit; NaN while they clip."""
        total, count = self._sum, self._count
        if without is not None:
            own = self._shares[:, self._signals.get_loc(without)]
            total, count = total - np.nan_to_num(own), count - ~np.isnan(own)
        level = quantile(self._levels, 0.5)[self._day]
        return pd.Series(only(divide(total, count) * level, ~self._is_clipped), self._index)


def are_tracking(
    peers: Peers, weather: pd.DataFrame, mount: Mount, interval_s: float, options: TrackerOptions
) -> pd.Series:
    """By interval, whether the peers can be followed. Only the sky shows that all are stuck.

    `weather` is as the samples of `classify_days`, with `start_s` as its index.
    """
    samples = weather.assign(power_kw=peers.power()).reset_index()
    days = classify_days(samples, mount, Ratings(), interval_s=interval_s, options=options)
    is_stuck = days["stuck_pct"] >= _MIN_COMMON_PCT
    return ~weather["local_date"].isin(days["local_date"][is_stuck])
