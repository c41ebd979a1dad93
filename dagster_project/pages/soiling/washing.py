"""Dirt, and when to wash."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, headed
from dagster_project.pages.charts import add_line, add_points
from dagster_project.pages.view import View
from dagster_project.wording import UNKNOWN, money, percent, word

_POLICIES = {
    "best": "Advised: the best interval",
    "actual": "As washed so far",
    "at_5_pct_loss": "At 5% loss",
}
_CLEANINGS = {
    "log": ("Logged wash", "triangle-up", charts.GREEN),
    "rain": ("Rain", "circle", charts.SKY),
    "step": ("Unexplained recovery", "diamond", charts.PURPLE),
}
_COSTS = {
    "policy": "Policy",
    "washes_per_year": "Washes a year",
    "energy_lost_kwh_per_year": "Lost a year, kWh",
    "cost_per_year": "Cost a year",
    "currency": "Currency",
}


def page(view: View) -> Blocks:
    found = view.row("from soiling_summary where plant_id = $plant")
    if found.get("soiling_rate_pct_per_day") is None:
        yield view.lacks("soiling_fit", "Soiling")
        return
    costs = view.rows(
        "from soiling_costs where plant_id = $plant and method = $method "
        "and cost_per_year is not null order by cost_per_year, policy",
        method=found["method"],
    )
    is_curve = costs["policy"] == "interval"
    policies = costs[~is_curve].set_index("policy", drop=False)
    # Then no interval on the curve is as cheap as the advice.
    is_seasonal = found["advice"] == "wash" and bool(
        policies["cost_per_year"]["best"] < costs["cost_per_year"][is_curve].min() - 0.01
    )
    cleanings = view.rows("from cleaning_events where plant_id = $plant order by last_day")
    days = view.rows("from soiling_daily where plant_id = $plant order by local_date")
    yield Tiles(*_advice(found, policies, is_seasonal), *_dirt(found))
    if found["message"]:
        yield Note(found["message"], is_warning=found["status"] == "uncertain")
    if len(days):
        caption = "Dirt builds up slowly, and goes at once with a wash or rain."
        yield Chart("Soiling over the record", _ratio(days, cleanings), caption)
    if is_curve.any():
        caption = "The cost is that of washes and lost energy. Rain restarts the count, so a wet "
        caption += "site washes less often than the interval says."
        if is_seasonal:
            caption += " No interval pays all year round; the advice is for the dry season."
        figure = _cost_curve(costs, found["currency"])
        yield Chart("The cost of each washing interval", figure, caption)
    if len(policies):
        names = _POLICIES | ({"best": "Advised: in the dry season only"} if is_seasonal else {})
        if not policies["washes_per_year"]["actual"] and "never" in policies.index:
            # It differs from never washing only by the luck of the record's rain.
            policies = policies.drop("actual")
        if found["advice"] != "wash" and "never" in policies.index:
            policies, names = policies.drop("best"), names | {"never": "Advised: never"}
        policies = policies.assign(policy=[names.get(one, word(one)) for one in policies.index])
        caption = "As washed so far is what the record shows. The others are expected values."
        yield Table("Washing policies", headed(policies, **_COSTS), caption)


def _advice(found: dict[str, Any], policies: pd.DataFrame, is_seasonal: bool) -> Iterator[Tile]:
    if found["advice"] != "wash":
        yield Tile("Advice", "Do not wash" if found["advice"] == "do_not_wash" else UNKNOWN)
        return
    day, interval = found["next_wash_date"], found["best_interval_days"]
    then = f"; then {interval:.0f} days after each cleaning" if interval else ""
    then += ", in the dry season" * is_seasonal
    yield Tile("Next wash", f"{day:%Y-%m-%d}" if day else UNKNOWN, f"if it stays dry{then}")
    if found["saving_per_year"]:
        has_washed = policies["washes_per_year"]["actual"] > 0
        against = "against the washes made so far" if has_washed else "against never washing"
        yield Tile("Saving a year", money(found["saving_per_year"], found["currency"]), against)


def _dirt(found: dict[str, Any]) -> Iterator[Tile]:
    low, high = found["rate_low_pct_per_day"], found["rate_high_pct_per_day"]
    likely = "" if low is None or high is None else f"likely from {low:.3f} to {high:.3f}%"
    rate = f"{found['soiling_rate_pct_per_day']:.2f}% a day"
    mean = f"mean of the record: {percent(found['soiling_loss_pct'])}"
    daily, currency = found["dirt_cost_per_day"], found["currency"]
    yield Tile("A wash costs", money(found["cleaning_cost"], currency), "from plant.yaml")
    if daily is not None and found["status"] == "fitted":
        yield Tile("Dirt costs today", money(daily, currency), "what a wash would regain in a day")
        yield Tile("Waiting a week costs", money(7 * daily, currency), "against a wash today")
    yield Tile("Dirt takes now", percent(found["current_loss_pct"]), mean)
    yield Tile("Dirt grows by", rate, likely + "; not proved" * (found["status"] == "uncertain"))


def _ratio(days: pd.DataFrame, cleanings: pd.DataFrame) -> go.Figure:
    x = days["local_date"]
    found = charts.by_day("Output, % of clean modules", x, yaxis_hoverformat=".1f")
    add_points(found, x, 100 * days["measured_ratio"], "Measured", ("circle", charts.GREY, 4))
    add_line(found, x, 100 * days["fitted_ratio"], "Fitted", {"color": charts.RED, "width": 2})
    if (station := 100 * days["station_ratio"]).notna().any():
        add_line(found, x, station, "Soiling station", {"color": charts.BLUE, "width": 2})
    for source, (name, symbol, colour) in _CLEANINGS.items():
        if len(own := cleanings.loc[cleanings["source"] == source, "last_day"]):
            add_points(found, own, [100] * len(own), name, (symbol, colour, 9), hoverinfo="x+name")
    return found


def _cost_curve(costs: pd.DataFrame, currency: str | None) -> go.Figure:
    """The yearly cost of each interval, beside that of never washing."""
    unit = f"{charts.plain(currency)} a year" if currency else "a year, at the tariff"
    found = charts.figure("Days from a cleaning to the next wash", f"Cost, {unit}")
    curve = costs[costs["policy"] == "interval"].sort_values("interval_days")
    x, y = curve["interval_days"], curve["cost_per_year"]
    add_line(found, x, y, "Washing at this interval", charts.line(0))
    never = costs.loc[costs["policy"] == "never", "cost_per_year"]
    for cost in never:
        add_line(found, [x.min(), x.max()], [cost] * 2, "Never washing", charts.line(1))
    if len(best := costs[costs["policy"] == "best"].dropna(subset="interval_days")):
        add_points(found, best["interval_days"], best["cost_per_year"], "Advised", charts.STAR)
    # Washing daily costs so much that it would flatten the part that matters.
    top = max([2.5 * y.min(), *(1.3 * never)])
    return found.update_yaxes(range=[0, top], tickformat=",~f", hoverformat=",.0f")
