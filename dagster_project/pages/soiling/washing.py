"""Dirt, and when to wash."""

from typing import Any

from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles
from dagster_project.pages.soiling.figures import cost_curve, soiling_ratio
from dagster_project.pages.view import View
from dagster_project.wording import UNKNOWN, money, percent, word

_POLICIES = {
    "best": "The best interval",
    "actual": "As washed so far",
    "at_5_pct_loss": "At 5% loss",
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
    yield _tiles(found)
    if found["message"]:
        yield Note(found["message"], is_warning=found["status"] == "uncertain")
    days = view.rows("from soiling_daily where plant_id = $plant order by local_date")
    if len(days):
        cleanings = view.rows("from cleaning_events where plant_id = $plant")
        caption = "Dirt builds up slowly, and goes at once with a wash or rain."
        yield Chart("Soiling over the record", soiling_ratio(days, cleanings), caption)
    costs = view.rows(
        "from soiling_costs where plant_id = $plant and method = $method "
        "and cost_per_year is not null order by cost_per_year, policy",
        method=found["method"],
    )
    is_curve = costs["policy"] == "interval"
    if is_curve.any():
        caption = "Rain restarts the count, so a wet site washes less often than the interval says."
        if (
            found["advice"] == "wash"
            and costs.query("policy == 'best'")["interval_days"].isna().all()
        ):
            caption += " No interval pays all year round here; the advice is for the dry season."
        yield Chart(
            "The cost of each washing interval", cost_curve(costs, found["currency"]), caption
        )
    if len(policies := costs[~is_curve]):
        policies = policies.assign(policy=[_POLICIES.get(p, word(p)) for p in policies["policy"]])
        caption = "As washed so far is what the record shows. The others are expected values."
        yield Table("Washing policies", policies[list(_COSTS)].rename(columns=_COSTS), caption)


def _tiles(found: dict[str, Any]) -> Tiles:
    low, high = found["rate_low_pct_per_day"], found["rate_high_pct_per_day"]
    likely = "" if low is None or high is None else f"likely from {low:.3f} to {high:.3f}%"
    rate = f"{found['soiling_rate_pct_per_day']:.2f}% a day"
    mean = f"mean of the record: {percent(found['soiling_loss_pct'])}"
    tiles = [
        Tile("Dirt takes", rate, likely + "; not proved" * (found["status"] == "uncertain")),
        Tile("Loss on the latest day", percent(found["current_loss_pct"]), mean),
    ]
    if found["advice"] != "wash":
        advice = "Do not wash" if found["advice"] == "do_not_wash" else UNKNOWN
        return Tiles([*tiles, Tile("Advice", advice)])
    day, interval = found["next_wash_date"], found["best_interval_days"]
    then = f"; then {interval:.0f} days after each cleaning" if interval else ""
    tiles.append(Tile("Next wash", f"{day:%Y-%m-%d}" if day else UNKNOWN, f"if it stays dry{then}"))
    if found["saving_per_year"]:
        saving = money(found["saving_per_year"], found["currency"])
        tiles.append(Tile("Saving a year", saving, "against the washes made so far"))
    return Tiles(tiles)
