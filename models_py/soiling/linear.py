"""Gobbo's (2022) linear method: PR(x) = PR0 − k x over the days x since a logged wash."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import stats

from models_py.arrays import Floats
from models_py.soiling.advice import Prices
from models_py.soiling.cleanings import Wash
from models_py.soiling.options import SoilingOptions

# A line through fewer daily means has no useful interval.
_MIN_POINTS = 10


@dataclass(frozen=True)
class LinearFit:
    """`k` is in points of PR a day. `since_wash` gives each of the days its x, NaN before any."""

    status: Literal["fitted", "no_soiling", "no_washes", "too_few_days"]
    day_count: int
    since_wash: Floats
    pr0_pct: float = np.nan
    k: float = np.nan
    k_low: float = np.nan
    k_high: float = np.nan

    @property
    def days_dirty(self) -> Floats:
        """Like `since_wash` for consecutive days, with the record taken to start clean."""
        return np.where(np.isnan(self.since_wash), np.arange(len(self.since_wash)), self.since_wash)


def fit_linear(
    days: pd.DataFrame, washes: Sequence[Wash], *, options: SoilingOptions | None = None
) -> LinearFit:
    """Fit `days`, which has `local_date` and the corrected `pr_pct` of the productive hours."""
    options = options or SoilingOptions()
    dates = pd.to_datetime(days["local_date"]).to_numpy("datetime64[D]")
    ends = np.sort(np.array([wash.last_day for wash in washes], "datetime64[D]"))
    latest = np.searchsorted(ends, dates, side="right") - 1
    if (latest < 0).all():
        return LinearFit("no_washes", 0, np.full(len(days), np.nan))
    since = np.where(latest >= 0, (dates - ends[latest]).astype(float), np.nan)
    low, high = days["pr_pct"].quantile([0.25, 0.75])
    is_kept = days["pr_pct"].between(low - 1.5 * (high - low), high + 1.5 * (high - low)).to_numpy()
    is_kept = is_kept & (since < options.linear_days)
    means = days["pr_pct"][is_kept].groupby(since[is_kept]).mean()
    if len(means) < _MIN_POINTS:
        return LinearFit("too_few_days", int(is_kept.sum()), since)
    line = stats.linregress(means.index, means)
    margin = stats.t.ppf(0.975, len(means) - 2) * line.stderr
    k, k_low, k_high = (max(-line.slope + shift, 0.0) for shift in (0, -margin, margin))
    status: Literal["fitted", "no_soiling"] = "fitted" if k_low > 0 else "no_soiling"
    return LinearFit(status, int(is_kept.sum()), since, line.intercept, k, k_low, k_high)


def interval_costs(
    intervals: Sequence[int], energy_lost_kwh: Sequence[float], day_count: int, prices: Prices
) -> pd.DataFrame:
    """Gobbo's cost over N days: floor(N / n) washes, and the lost energy at the tariff.

    `intervals` are the n in days, each with its `energy_lost_kwh`, and `day_count` is N.
    """
    costs = pd.DataFrame({"interval_days": intervals, "energy_lost_kwh": energy_lost_kwh})
    washes = day_count // costs["interval_days"]
    return costs.assign(
        wash_count=washes,
        total_cost=washes * prices.cleaning_cost + costs["energy_lost_kwh"] * prices.tariff_per_kwh,
    )


def linear_costs(
    theoretical_kwh: Floats, k: float, prices: Prices, intervals: Sequence[int]
) -> pd.DataFrame:
    """The cost of washing every n of the consecutive days, for each n of `intervals`.

    `theoretical_kwh` is each day's energy when clean, and `k` the percentage that each day of dirt
    takes.
    """
    day = np.arange(len(theoretical_kwh))
    lost = [float(theoretical_kwh @ (day % interval)) * k / 100 for interval in intervals]
    return interval_costs(intervals, lost, len(day), prices)


def linear_policies(
    theoretical_kwh: Floats, fit: LinearFit, wash_count: int, best: int, prices: Prices
) -> pd.DataFrame:
    """The best interval beside the washes made, 14 and 21 days, and washing at 5% loss.

    `theoretical_kwh` is as for `linear_costs`, `wash_count` the washes made, and `best` in days.
    """
    intervals = {"best": best, "every_14_days": 14, "every_21_days": 21}
    if fit.k > 0:
        intervals["at_5_pct_loss"] = int(np.ceil(0.05 * fit.pr0_pct / fit.k))
    planned = linear_costs(theoretical_kwh, fit.k, prices, list(intervals.values()))
    lost = theoretical_kwh @ fit.days_dirty * fit.k / 100
    actual = {
        "policy": "actual",
        "wash_count": wash_count,
        "energy_lost_kwh": lost,
        "total_cost": wash_count * prices.cleaning_cost + lost * prices.tariff_per_kwh,
    }
    return pd.concat(
        [planned.assign(policy=list(intervals)), pd.DataFrame([actual])], ignore_index=True
    )
