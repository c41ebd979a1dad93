"""Soiling: the rate, the loss and the advice, by both methods."""

from typing import Any

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.lessons import each_plant, lessons_table
from dagster_project.analyses.soiling.days import DEVICE_DAYS, PLANT_DAYS, soiling_days
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py.soiling import Prices, SoilingOptions, Wash, advise
from models_py.soiling.fit import SoilingFit, fit_rate
from models_py.soiling.linear import advise_linear
from models_py.soiling.methods import fit_methods, is_possible_pr
from models_py.windows import MONTH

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
    performance double, clean_performance double, fitted_ratio double, station_ratio double""",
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
LESSONS, _RESULTS = lessons_table("soiling"), (SUMMARY, DAYS, EVENTS, COSTS, INVERTERS)

_MESSAGES = {
    "missing_input": "Needs ac_power, and poa or else ghi with a mount.",
    "too_few_days": "Too few sunny days with power and irradiance. Load a longer record.",
    "no_washes": "The linear method needs washes within or before the record, in cleanings.csv.",
    "no_soiling": "No soiling shows, so washing would not pay.",
    "uncertain": "Dirt cannot be told from weather. Add a rain signal or cleanings.csv.",
}
_IMPOSSIBLE = (
    "The performance ratio is impossible, so no rate is fitted. Check dc_capacity_kw, the unit of "
    "power and the irradiance sensor."
)
# Where the price changes with the hour, a wash is judged by the mean of the last year.
_MEAN_PRICE = """
    select plant_id, round(sum(mean_value_per_kwh * insolation) / sum(insolation), 9) as price
    from (
        from intermediate.int_price_days semi join intermediate.int_plant_days using (day_id)
        where list_contains($plants, plant_id) and is_priced
        qualify day_id > max(day_id) over (partition by plant_id) - 365
    )
    group by plant_id
"""


def update(group: Group) -> list[Outcome]:
    days, devices = group.read(PLANT_DAYS), group.read(DEVICE_DAYS)
    given = group.plants, group.read_plants(_MEAN_PRICE), days, devices
    outcomes, frames = zip(*each_plant(group, LESSONS, _fitted, *given), strict=True)
    group.replace_tables(_RESULTS, frames)
    return list(outcomes)


def _fitted(
    stored: StoredPlant, price: pd.DataFrame, plant_days: pd.DataFrame, device_days: pd.DataFrame
) -> tuple[Outcome, list[pd.DataFrame]]:
    plant, settings = stored.plant, stored.plant.settings
    days, inverter_days = soiling_days(plant_days, device_days)
    options = SoilingOptions(**settings.soiling.model_dump(exclude={"method"}, exclude_none=True))
    logged = {
        (row.date, row.end_date or row.date): row.cost
        for row in (plant.logs.cleanings or {}).values()
    }
    washes = [Wash(*span, cost) for span, cost in sorted(logged.items())]
    tariff = max(price["price"].iloc[0], 0) if len(price) else settings.economics.tariff_per_kwh
    prices = {"tariff_per_kwh": tariff, "cleaning_cost": settings.economics.cleaning_cost}
    is_impossible = bool(settings.dc_capacity_kw) and not is_possible_pr(days["performance"])
    if is_impossible:
        days = days.assign(performance=np.nan, pr_pct=np.nan)
    fits = fit_methods(days, washes, options, is_bifacial=bool(settings.bifaciality))
    fit = fits["robust"]
    # A station that has stopped cannot say how dirty the plant is now.
    by_station = days["station_ratio"].tail(MONTH).notna().any() and len(fits["station"].days)
    chosen = "station" if by_station else str(settings.soiling.method)
    leading = fits["station"] if by_station else fit
    rows, costs = {}, []
    for method, own in fits.items():
        row, tables = _summary(method, own, prices, options)
        if not (by_station or days["has_input"].any()):
            row["status"] = "missing_input"
        row["message"] = _notes(row["status"], row.get("advice"), prices, washes, days)
        if is_impossible and method != "station":
            row |= {"status": "missing_input", "message": _IMPOSSIBLE}
        rows[method] = row | {"method": method, "is_chosen": method == chosen}
        costs += [table.assign(method=method) for table in tables]
    inverters = pd.DataFrame(
        _rate(fit_rate(own, fit, options)) | {"device_id": device_id}
        for device_id, own in inverter_days.groupby("device_id")
    )
    # The summary keeps its row whatever is missing, so the reason is given there and here.
    status, message = rows[chosen]["status"], rows[chosen]["message"]
    has_rate = status in ("fitted", "no_soiling", "uncertain")
    outcome = Outcome("ok" if has_rate else "missing_input", message, keeps_rows=True)
    summary, daily = pd.DataFrame(rows.values()), _beside_each_other(leading, fit, days)
    return outcome, [summary, daily, leading.events, stacked(costs), inverters]


def _rate(fit: SoilingFit) -> dict[str, Any]:
    return {
        "status": fit.status,
        "day_count": fit.day_count,
        "soiling_rate_pct_per_day": fit.rate_pct_per_day,
        "rate_low_pct_per_day": fit.rate_low_pct_per_day,
        "rate_high_pct_per_day": fit.rate_high_pct_per_day,
    }


def _summary(
    method: str, fit: SoilingFit, prices: dict[str, Any], options: SoilingOptions
) -> tuple[dict[str, Any], list[pd.DataFrame]]:
    """One method's row, and its yearly costs by interval and by policy."""
    if fit.days.empty:
        return _rate(fit), []
    ratio_now = 1 if fit.is_just_cleaned else fit.days["soiling_ratio"].iloc[-1]
    row = _rate(fit) | {"soiling_loss_pct": fit.loss_pct, "current_loss_pct": 100 * (1 - ratio_now)}
    if None in prices.values():
        return row | {"advice": "needs_prices" if fit.status == "fitted" else "do_not_wash"}, []
    adviser = advise_linear if method == "linear" else advise
    advice = adviser(fit, Prices(**prices), options=options)
    row |= {
        "advice": "wash" if advice.best_interval_days else "do_not_wash",
        "best_interval_days": advice.best_interval_days,
        "next_wash_date": advice.next_wash,
        "saving_per_year": advice.saving,
    }
    return row, [advice.costs, advice.policies]


def _beside_each_other(leading: SoilingFit, fit: SoilingFit, days: pd.DataFrame) -> pd.DataFrame:
    if leading.days.empty or days["station_ratio"].isna().all():
        return leading.days.assign(fitted_ratio=leading.days.get("soiling_ratio"))
    dates, names = leading.days["local_date"], ["soiling_ratio", "performance", "clean_performance"]
    own = fit.days.set_axis(fit.days.get("local_date", [])).reindex(dates, columns=names)
    ratio, performance, clean = own.to_numpy(float).T
    return leading.days.assign(
        fitted_ratio=ratio,
        performance=performance,
        clean_performance=clean,
        station_ratio=dates.map(days["station_ratio"].set_axis(days["local_date"])),
    )


def _notes(
    status: str, advice: str | None, prices: dict[str, Any], washes: list[Wash], days: pd.DataFrame
) -> str | None:
    notes = [_MESSAGES[status]] if status in _MESSAGES else []
    if advice == "needs_prices":
        unset = [name for name, price in prices.items() if price is None]
        notes.append(f"For advice on washing, set {' and '.join(unset)} under economics.")
    elif advice == "do_not_wash" and status == "fitted":
        notes.append("A wash costs more than the dirt does before rain removes it.")
    if washes and len(days):
        first, last = (day.date() for day in days["local_date"].iloc[[0, -1]])
        if outside := sum(wash.last_day < first or wash.first_day > last for wash in washes):
            notes.append(f"Washes in cleanings.csv that lie outside the record: {outside}.")
    return " ".join(notes) or None


ANALYSIS = Analysis(
    "soiling_fit",
    "The soiling rate, the cleanings, the loss, and when to wash.",
    reads=(
        "int_performance_days",
        "int_device_days",
        "int_plant_days",
        "int_price_days",
        "int_station_soiling",
        "device_shortfalls",
    ),
    tables=(*_RESULTS, LESSONS),
    update=update,
)
