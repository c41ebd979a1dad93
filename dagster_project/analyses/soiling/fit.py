"""Soiling: the rate, the loss and the advice, by both methods."""

import numpy as np
import pandas as pd

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.lessons import each_plant, lessons_table
from dagster_project.analyses.soiling.days import read_days, soiling_days
from dagster_project.settings.economics import Economics
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table, stacked
from models_py import soiling
from models_py.arrays import only
from models_py.soiling import Prices, SoilingOptions, Wash
from models_py.soiling.fit import SoilingFit
from models_py.soiling.station import fit_station, over_unknown_ground
from models_py.soiling.summary import inverter_rates, is_possible_pr, linear_summary, robust_summary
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


_MEAN_PRICE = """
    select plant_id, round(sum(mean_value_per_kwh * insolation) / sum(insolation), 9) as price
    from (
        from intermediate.int_price_days semi join intermediate.int_plant_days using (day_id)
        where list_contains($plants, plant_id) and is_priced
        qualify day_id > max(day_id) over (partition by plant_id) - 365
    )
    group by plant_id
"""


def _with_mean_prices(group: Group) -> list[Economics]:
    """Where the price changes with the hour, a wash is judged by the mean of the last year."""
    found = []
    for stored, mean in zip(group.plants, group.read_plants(_MEAN_PRICE), strict=True):
        update = {"tariff_per_kwh": max(mean["price"].iloc[0], 0)} if len(mean) else {}
        found.append(stored.plant.settings.economics.model_copy(update=update))
    return found


def update(group: Group) -> list[Outcome]:
    given = group.plants, _with_mean_prices(group), *read_days(group)
    outcomes, frames = zip(*each_plant(group, LESSONS, _fitted, *given), strict=True)
    group.replace_tables(_RESULTS, frames)
    return list(outcomes)


def _fitted(
    stored: StoredPlant, economics: Economics, plant_days: pd.DataFrame, device_days: pd.DataFrame
) -> tuple[Outcome, list[pd.DataFrame]]:
    plant, settings = stored.plant, stored.plant.settings
    days, inverter_days = soiling_days(plant_days, device_days)
    options = SoilingOptions(**settings.soiling.model_dump(exclude={"method"}, exclude_none=True))
    logged = {
        (row.date, row.end_date or row.date): row.cost
        for row in (plant.logs.cleanings or {}).values()
    }
    washes = [Wash(*span, cost) for span, cost in sorted(logged.items())]
    has_input = bool(days["has_input"].any())
    is_impossible = bool(settings.dc_capacity_kw) and not is_possible_pr(days["performance"])
    if is_impossible:
        days = days.assign(performance=np.nan, pr_pct=np.nan)
    fit = soiling.fit_soiling(days, washes, options=options)
    if settings.bifaciality and not days["is_ground_known"].mean() > 0.5:
        fit = over_unknown_ground(fit, days, washes, options)
    results = {
        "robust": robust_summary(fit, _prices(economics), options),
        "linear": linear_summary(days, washes, _prices(economics), options),
    }
    leading, chosen_method = fit, str(settings.soiling.method)
    if days["station_ratio"].notna().any():
        station = fit_station(days, washes, fit, options)
        results["station"] = robust_summary(station, _prices(economics), options)
        # A station that has stopped cannot say how dirty the plant is now.
        if len(station.days) and days["station_ratio"].tail(MONTH).notna().any():
            leading, chosen_method, has_input = station, "station", True
    rows = []
    for method, result in results.items():
        status = result.summary["status"] if has_input else "missing_input"
        notes = _notes(status, result.summary.get("advice"), economics, washes, days)
        if is_impossible and method != "station":
            status, notes = "missing_input", _IMPOSSIBLE
        is_chosen = method == chosen_method
        rows.append(
            result.summary
            | {"method": method, "is_chosen": is_chosen, "status": status, "message": notes}
        )
    costs = (part.assign(method=method) for method, one in results.items() for part in one.costs)
    inverters = inverter_rates(inverter_days, fit, options)
    # The summary keeps its row whatever is lacking, so the reason is given there and here.
    chosen = next(row for row in rows if row["is_chosen"])
    has_rate = chosen["status"] in ("fitted", "no_soiling", "uncertain")
    outcome = Outcome("ok" if has_rate else "missing_input", chosen["message"], keeps_rows=True)
    daily = _beside_each_other(leading, fit, days)
    return outcome, [pd.DataFrame(rows), daily, leading.events, stacked(costs), inverters]


def _beside_each_other(leading: SoilingFit, fit: SoilingFit, days: pd.DataFrame) -> pd.DataFrame:
    if leading.days.empty:
        return leading.days

    def on_its_dates(frame: pd.DataFrame, name: str) -> np.ndarray:
        if frame.empty:
            return np.full(len(leading.days), np.nan)
        rows = pd.Index(frame["local_date"]).get_indexer(leading.days["local_date"])
        return only(frame[name].to_numpy(float)[rows], rows >= 0)

    return leading.days.assign(
        fitted_ratio=on_its_dates(fit.days, "soiling_ratio"),
        performance=on_its_dates(fit.days, "performance"),
        clean_performance=on_its_dates(fit.days, "clean_performance"),
        station_ratio=on_its_dates(days, "station_ratio"),
    )


def _prices(economics: Economics) -> Prices | None:
    tariff, cost = economics.tariff_per_kwh, economics.cleaning_cost
    return None if tariff is None or cost is None else Prices(tariff, cost)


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
