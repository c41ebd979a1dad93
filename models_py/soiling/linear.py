"""Gobbo's (2022) linear method: PR(x) = PR0 − k x over the days x since a logged wash."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from models_py.arrays import Floats, Ints, known, only
from models_py.soiling.advice import Advice, Prices
from models_py.soiling.cleanings import Wash
from models_py.soiling.fit import SoilingFit
from models_py.soiling.options import SoilingOptions

# A line through fewer daily means has no useful interval.
_MIN_POINTS = 10


def fit_linear(days: pd.DataFrame, washes: Sequence[Wash], options: SoilingOptions) -> SoilingFit:
    """`days` has `local_date`, and the productive hours' corrected `pr_pct` and `theoretical_kwh`.

    The rate is k over PR0. The record is taken to start clean, and the `events` are its washes.
    """
    if (count := int(days["pr_pct"].count())) < options.min_days:
        return SoilingFit("too_few_days", count)
    metered = days["local_date"][days["theoretical_kwh"].notna()]
    ends = pd.DatetimeIndex(sorted(wash.last_day for wash in washes))
    if not (ends <= metered.max()).any():
        return SoilingFit("no_washes", 0)
    dates = pd.date_range(metered.min(), metered.max())
    days, latest = (
        days.set_index("local_date").reindex(dates),
        ends.searchsorted(dates, "right") - 1,
    )
    since, pr_pct = only((dates - ends[latest]).days.to_numpy(), latest >= 0), days["pr_pct"]
    low, high = pr_pct.quantile([0.25, 0.75])
    is_kept = pr_pct.between(low - 1.5 * (high - low), high + 1.5 * (high - low))
    is_kept &= since < options.linear_days
    means = pr_pct[is_kept].groupby(since[is_kept]).mean()
    if len(means) < _MIN_POINTS:
        return SoilingFit("too_few_days", int(is_kept.sum()))
    line = stats.linregress(means.index, means)
    margin = stats.t.ppf(0.975, len(means) - 2) * line.stderr
    rate, low, high = (
        100 * max(by - line.slope, 0) / line.intercept for by in (0, -margin, margin)
    )
    dirt_days = known(since, np.arange(len(dates), dtype=float))
    daily = days.assign(
        local_date=dates,
        dirt_days=dirt_days,
        soiling_ratio=1 - rate / 100 * dirt_days,
        clean_energy_kwh=days["theoretical_kwh"].interpolate() * line.intercept / 100,
    )
    fit = SoilingFit("fitted" if low > 0 else "no_soiling", int(is_kept.sum()), rate, low, high)
    return replace(fit, days=daily, events=pd.DataFrame({"last_day": ends[ends.isin(dates)]}))


def interval_costs(intervals: Ints, lost_kwh: Floats, days: int, prices: Prices) -> pd.DataFrame:
    """Gobbo's cost of washing every n of N `days`: floor(N / n) washes, and the lost energy."""
    return pd.DataFrame(prices.costs(np.floor(days / intervals), lost_kwh))


def advise_linear(fit: SoilingFit, prices: Prices, *, options: SoilingOptions) -> Advice:
    """The cheapest interval beside the washes made, 14 and 21 days, and washing at 5% loss."""
    daily_kwh = fit.days["clean_energy_kwh"].to_numpy() * fit.rate_pct_per_day / 100
    day, since = np.arange(len(daily_kwh)), fit.days["dirt_days"].to_numpy()
    years = len(day) / 365

    def yearly(intervals: Sequence[int]) -> pd.DataFrame:
        lost_kwh = np.array([daily_kwh @ (day % interval) for interval in intervals])
        costs = interval_costs(np.array(intervals), lost_kwh, len(day), prices) / years
        return costs.assign(interval_days=intervals)

    costs = yearly(range(1, options.linear_max_interval_days + 1))
    best = int(costs["interval_days"][costs["total_cost"].idxmin()])
    intervals = {"best": best, "every_14_days": 14, "every_21_days": 21}
    if fit.rate_pct_per_day > 0:
        intervals["at_5_pct_loss"] = int(np.ceil(5 / fit.rate_pct_per_day))
    planned = yearly(list(intervals.values())).assign(policy=list(intervals))
    actual = prices.costs(np.array([len(fit.events)]) / years, since[None] @ daily_kwh / years)
    policies = pd.concat([planned, pd.DataFrame(actual).assign(policy="actual")], ignore_index=True)
    if fit.status != "fitted":
        return Advice(None, None, np.nan, costs, policies)
    due = fit.days["local_date"].iloc[-1] + pd.Timedelta(days=max(best - since[-1], 1))
    saving = max(actual["total_cost"][0] - costs["total_cost"].min(), 0)
    return Advice(best, due.date(), saving, costs, policies)
