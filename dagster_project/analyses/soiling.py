"""Soiling: the rate, the loss and the advice, by both methods."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.base import Analysis, Outcome
from dagster_project.analyses.soiling_days import soiling_days
from dagster_project.settings.plant import Economics
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py import soiling
from models_py.soiling import Prices, SoilingFit, SoilingOptions, Wash

_RATE = """soiling_rate_pct_per_day double, rate_low_pct_per_day double,
    rate_high_pct_per_day double, day_count integer"""
_COSTS = "interval_days integer, wash_count double, energy_lost_kwh double, total_cost double"
SUMMARY = Table(
    "soiling_methods",
    f"""plant_id varchar, method varchar, is_chosen boolean, status varchar, {_RATE},
    soiling_loss_pct double, current_loss_pct double, advice varchar, best_interval_days integer,
    next_wash_date date, saving_per_year double, message varchar""",
)
DAYS = Table(
    "soiling_daily",
    """plant_id varchar, local_date date, soiling_ratio double, dirt_days double,
    performance double, clean_performance double, energy_lost_kwh double""",
)
EVENTS = Table(
    "cleaning_events",
    """plant_id varchar, first_day date, last_day date, source varchar, rain_mm double,
    cost double, recovered_pct double""",
)
COSTS = Table("soiling_costs", f"plant_id varchar, method varchar, policy varchar, {_COSTS}")
INVERTERS = Table(
    "soiling_inverters", f"plant_id varchar, device_id varchar, status varchar, {_RATE}"
)

_MESSAGES = {
    "missing_input": "Needs ac_power, and poa or else ghi with a mount.",
    "too_few_days": "Too few sunny days with power and irradiance. Load a longer record.",
    "no_washes": "The linear method needs washes within or before the record, in cleanings.csv.",
    "no_soiling": "No soiling shows, so washing would not pay.",
    "uncertain": "Dirt cannot be told from weather. Add a rain signal or cleanings.csv.",
}


@dataclass
class _Result:
    summary: dict[str, Any]
    costs: list[pd.DataFrame] = field(default_factory=list)


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    settings = stored.plant.settings
    options = SoilingOptions(**settings.soiling.model_dump(exclude={"method"}, exclude_none=True))
    logged = {
        (row.date, row.end_date or row.date): row.cost
        for row in (stored.plant.logs.cleanings or {}).values()
    }
    washes = [Wash(*span, cost) for span, cost in sorted(logged.items())]
    days, inverter_days = soiling_days(connection, stored)
    has_input = bool(days["has_input"].any())
    fit = soiling.fit_soiling(days, washes, options=options)
    results = {
        "robust": _robust(fit, settings.economics, options),
        "linear": _linear(days, washes, settings.economics, options),
    }
    rows = []
    for method, result in results.items():
        status = result.summary["status"] if has_input else "missing_input"
        notes = _notes(status, result.summary.get("advice"), settings.economics, washes, days)
        is_chosen = method == settings.soiling.method
        rows.append(
            result.summary
            | {"method": method, "is_chosen": is_chosen, "status": status, "message": notes}
        )
    SUMMARY.replace_plant(connection, stored, pd.DataFrame(rows))
    costs = (part.assign(method=method) for method, one in results.items() for part in one.costs)
    COSTS.replace_plant(connection, stored, stacked(costs))
    DAYS.replace_plant(connection, stored, fit.days)
    EVENTS.replace_plant(connection, stored, fit.events)
    INVERTERS.replace_plant(connection, stored, _inverters(inverter_days, fit, options))
    # The summary keeps its row whatever is lacking, so the reason is given there and here.
    chosen = next(row for row in rows if row["is_chosen"])
    has_rate = chosen["status"] in ("fitted", "no_soiling", "uncertain")
    return Outcome("ok" if has_rate else "missing_input", chosen["message"], keeps_rows=True)


def _prices(economics: Economics) -> Prices | None:
    tariff, cost = economics.tariff_per_kwh, economics.cleaning_cost
    return None if tariff is None or cost is None else Prices(tariff, cost)


def _robust(fit: SoilingFit, economics: Economics, options: SoilingOptions) -> _Result:
    summary: dict[str, Any] = {"status": fit.status, "day_count": fit.day_count}
    if fit.days.empty:
        return _Result(summary)
    summary |= {
        "soiling_rate_pct_per_day": fit.rate_pct_per_day,
        "rate_low_pct_per_day": fit.rate_low_pct_per_day,
        "rate_high_pct_per_day": fit.rate_high_pct_per_day,
        "soiling_loss_pct": fit.loss_pct,
        "current_loss_pct": 100 * (1 - fit.days["soiling_ratio"].iloc[-1]),
        "advice": "needs_prices" if fit.status == "fitted" else "do_not_wash",
    }
    if (prices := _prices(economics)) is None:
        return _Result(summary)
    advice = soiling.advise(fit, prices, options=options)
    summary |= {
        "advice": "wash" if advice.best_interval_days else "do_not_wash",
        "best_interval_days": advice.best_interval_days,
        "next_wash_date": advice.next_wash,
        "saving_per_year": advice.saving,
    }
    return _Result(summary, [advice.costs, advice.policies])


def _linear(
    days: pd.DataFrame, washes: list[Wash], economics: Economics, options: SoilingOptions
) -> _Result:
    if days["pr_pct"].count() < options.min_days:
        return _Result({"status": "too_few_days", "day_count": days["pr_pct"].count()})
    metered = days.set_index("local_date").loc[lambda frame: frame["theoretical_kwh"].notna()]
    days = metered.asfreq("D").reset_index()
    fit = soiling.fit_linear(days, washes, options=options)
    summary: dict[str, Any] = {"status": fit.status, "day_count": fit.day_count}
    if np.isnan(fit.k):
        return _Result(summary)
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
    if (prices := _prices(economics)) is None:
        return _Result(summary)
    costs = soiling.linear_costs(
        theoretical, fit.k, prices, range(1, options.linear_max_interval_days + 1)
    )
    best = int(costs["interval_days"][costs["total_cost"].idxmin()])
    first, last = (day.date() for day in days["local_date"].iloc[[0, -1]])
    made = sum(first <= wash.last_day <= last for wash in washes)
    policies = soiling.linear_policies(theoretical, fit, made, best, prices)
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
    return _Result(summary, [costs, policies])


def _notes(
    status: str, advice: str | None, economics: Economics, washes: list[Wash], days: pd.DataFrame
) -> str | None:
    notes = [_MESSAGES[status]] if status in _MESSAGES else []
    if advice == "needs_prices":
        lacking = [name for name in Prices._fields if getattr(economics, name) is None]
        notes.append(f"For advice on washing, set {' and '.join(lacking)} under economics.")
    elif advice == "do_not_wash" and status == "fitted":
        notes.append("A wash costs more than the dirt does before rain removes it.")
    if len(days):
        first, last = (day.date() for day in days["local_date"].iloc[[0, -1]])
        if outside := sum(wash.last_day < first or wash.first_day > last for wash in washes):
            notes.append(f"Washes in cleanings.csv that lie outside the record: {outside}.")
    return " ".join(notes) or None


def _inverters(
    inverter_days: pd.DataFrame, fit: SoilingFit, options: SoilingOptions
) -> pd.DataFrame:
    rows = []
    for device_id, days in inverter_days.groupby("device_id"):
        found = soiling.fit_rate(days, fit, options=options)
        status = "too_few_days" if found is None else fit.status
        rows.append(
            (device_id, status, *(found or (np.nan, np.nan, np.nan, days["performance"].count())))
        )
    return pd.DataFrame(rows, columns=INVERTERS.column_names[1:])


ANALYSIS = Analysis(
    "soiling_fit",
    "The soiling rate, the cleanings, the loss, and when to wash.",
    reads=("int_performance_days", "int_device_days", "int_plant_days", "device_shortfalls"),
    tables=(SUMMARY, DAYS, EVENTS, COSTS, INVERTERS),
    update=update,
)
