"""The other inverters as a measure of what sound trackers give, which needs no sky model."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, only, quantile
from models_py.trackers.options import CLIPPING_SHARE
from models_py.trackers.samples import CEILING_QUANTILE

# With fewer, nothing tells which of two signals is the odd one.
MIN_SIGNALS = 3
# Less than this, on every inverter at once, is likelier the sky's error than a common fault.
_MIN_COMMON_PCT = 50


class PeerScales(NamedTuple):
    """For each signal, its highest power, and its usual output for that of the middle signal."""

    ceiling: Floats
    usual: Floats


class Peers:
    """Each day's better half of the signals, in which a stuck tracker is seldom found.

    `power_kw` is intervals by signals, and `dates` has the day of each interval. Unless
    `scales` are given, they are taken from the intervals that are `in_window`, or from all.
    """

    def __init__(
        self,
        power_kw: pd.DataFrame,
        dates: pd.Series,
        scales: PeerScales | None = None,
        in_window: Flags | slice = slice(None),
    ) -> None:
        self._index, self._signals = power_kw.index, power_kw.columns
        day = pd.factorize(dates)[0]
        power = power_kw.to_numpy(np.float32)
        ceiling = scales.ceiling if scales else quantile(power[in_window], CEILING_QUANTILE, 0)
        middle = quantile(divide(power, ceiling), 0.5)[:, None]
        seen = pd.DataFrame(only(middle + 0 * power, middle > 0)).groupby(day).sum().to_numpy()
        made = divide(pd.DataFrame(only(power, middle > 0)).groupby(day).sum().to_numpy(), seen)
        taught = made[np.unique(day[in_window])]
        usual = scales.usual if scales else quantile(only(taught, taught > 0), 0.7, axis=0)
        self.scales = PeerScales(ceiling, usual)
        # A signal that missed a part of the day would change the mean when it comes and goes.
        ratio = only(divide(made, usual), seen >= 0.9 * seen.max(axis=1, keepdims=True))
        is_chosen = (ratio >= quantile(ratio, 0.5)[:, None]) & (ratio > 0)
        is_chosen &= (ratio > 0).sum(axis=1, keepdims=True) >= MIN_SIGNALS
        is_used = is_chosen[day] & (power > 0)
        self._shares = only(divide(power, (usual * ratio)[day]), is_used).astype(np.float32)
        self._sum, self._count = np.nansum(self._shares, axis=1, dtype=float), is_used.sum(axis=1)
        self._level = quantile(only(ratio, is_chosen), 0.5)[day]
        is_clipped = is_used & (power >= CLIPPING_SHARE * ceiling)
        self._is_clipped = is_clipped.sum(axis=1) > 0.2 * self._count

    def power(self, without: str | None = None) -> pd.Series:
        """The mean curve of the sound signals, by interval and in no unit; NaN while they clip."""
        total, count = self._sum, self._count
        if without is not None:
            own = self._shares[:, self._signals.get_loc(without)]
            total, count = total - np.nan_to_num(own), count - ~np.isnan(own)
        return pd.Series(only(divide(total, count) * self._level, ~self._is_clipped), self._index)


def common_stuck_days(states: pd.DataFrame) -> pd.Series:
    """The dates on which the peers cannot be followed, from the states of their mean curve.

    Only the sky shows that all are stuck.
    """
    return states["local_date"][states["stuck_pct"] >= _MIN_COMMON_PCT]
