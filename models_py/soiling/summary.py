"""The rate, the loss and the advice by each method, as the rows that are published."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from models_py.soiling import Prices, SoilingOptions, Wash, advise
from models_py.soiling.fit import SoilingFit, fit_rate
from models_py.soiling.linear import fit_linear, linear_costs, linear_policies

# Beyond these, the sensor, the rating or a unit is wrong, even for bifacial modules.
POSSIBLE_PR_PCT = 30.0, 120.0
_RATE_COLUMNS = [
    "device_id", "status", "soiling_rate_pct_per_day", "rate_low_pct_per_day",
    "rate_high_pct_per_day", "day_count",
]  # fmt: skip


@dataclass
class Summary:
    """One method's figures, and its yearly costs by interval and by policy."""

    summary: dict[str, Any]
    costs: list[pd.DataFrame] = field(default_factory=list)


def is_possible_pr(performance_pct: pd.Series) -> bool:
    """Whether a working plant can have this performance ratio on most of its days."""
    low, high = POSSIBLE_PR_PCT
    return not (performance_pct.median() < low or performance_pct.median() > high)


def robust_summary(fit: SoilingFit, prices: Prices | None, options: SoilingOptions) -> Summary:
    summary: dict[str, Any] = {"status": fit.status, "day_count": fit.day_count}
    if fit.days.empty:
        return Summary(summary)
    ratio_now = 1 if fit.is_just_cleaned else fit.days["soiling_ratio"].iloc[-1]
    summary |= {
        "soiling_rate_pct_per_day": fit.rate_pct_per_day,
        "rate_low_pct_per_day": fit.rate_low_pct_per_day,
        "rate_high_pct_per_day": fit.rate_high_pct_per_day,
        "soiling_loss_pct": fit.loss_pct,
        "current_loss_pct": 100 * (1 - ratio_now),
        "advice": "needs_prices" if fit.status == "fitted" else "do_not_wash",
    }
    if prices is None:
        return Summary(summary)
    advice = advise(fit, prices, options=options)
    summary |= {
        "advice": "wash" if advice.best_interval_days else "do_not_wash",
        "best_interval_days": advice.best_interval_days,
        "next_wash_date": advice.next_wash,
        "saving_per_year": advice.saving,
    }
    return Summary(summary, [advice.costs, advice.policies])


def linear_summary(
    days: pd.DataFrame, washes: list[Wash], prices: Prices | None, options: SoilingOptions
) -> Summary:
    if (count := days["pr_pct"].count()) < options.min_days:
        return Summary({"status": "too_few_days", "day_count": count})
    metered = days.set_index("local_date").loc[lambda frame: frame["theoretical_kwh"].notna()]
    days = metered.asfreq("D").reset_index()
    fit = fit_linear(days, washes, options=options)
    summary: dict[str, Any] = {"status": fit.status, "day_count": fit.day_count}
    if np.isnan(fit.k):
        return Summary(summary)
    theoretical = days["theoretical_kwh"].interpolate().to_numpy()
    rate, since = 100 * fit.k / fit.pr0_pct, fit.days_dirty
    summary |= {
        "soiling_rate_pct_per_day": rate,
        "rate_low_pct_per_day": 100 * fit.k_low / fit.pr0_pct,
        "rate_high_pct_per_day": 100 * fit.k_high / fit.pr0_pct,
        "soiling_loss_pct": rate * np.average(since, weights=theoretical),
        "current_loss_pct": rate * since[-1],
        "advice": "needs_prices" if fit.status == "fitted" else "do_not_wash",
    }
    if prices is None:
        return Summary(summary)
    costs = linear_costs(theoretical, fit.k, prices, range(1, options.linear_max_interval_days + 1))
    best = int(costs["interval_days"][costs["total_cost"].idxmin()])
    first, last = (day.date() for day in days["local_date"].iloc[[0, -1]])
    made = sum(first <= wash.last_day <= last for wash in washes)
    policies = linear_policies(theoretical, fit, made, best, prices)
    amounts, a_year = ["wash_count", "energy_lost_kwh", "total_cost"], 365 / len(days)
    costs, policies = (one.assign(**one[amounts] * a_year) for one in (costs, policies))
    if fit.status == "fitted":
        total = policies.set_index("policy")["total_cost"]
        summary |= {
            "advice": "wash",
            "best_interval_days": best,
            "next_wash_date": last + pd.Timedelta(days=max(best - since[-1], 1)),
            "saving_per_year": max(total["actual"] - total["best"], 0),
        }
    return Summary(summary, [costs, policies])


def inverter_rates(
    inverter_days: pd.DataFrame, fit: SoilingFit, options: SoilingOptions
) -> pd.DataFrame:
    def row(inverter: tuple[str, pd.DataFrame]) -> tuple[object, ...]:
        device_id, days = inverter
        if found := fit_rate(days, fit, options=options):
            return device_id, fit.status, *found
        return device_id, "too_few_days", np.nan, np.nan, np.nan, days["performance"].count()

    rows = list(map(row, inverter_days.groupby("device_id")))
    return pd.DataFrame(rows, columns=_RATE_COLUMNS)
