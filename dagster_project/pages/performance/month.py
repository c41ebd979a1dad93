"""The owner's report of one month."""

import datetime as dt
from dataclasses import replace
from typing import Any

import pandas as pd

from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles
from dagster_project.pages.losses.overview import warnings
from dagster_project.pages.performance import production_figures as figures
from dagster_project.pages.performance.production import energy_by
from dagster_project.pages.view import View
from dagster_project.wording import amount, counted, percent, word

_IN_PERIOD = "plant_id = $plant and local_date between $first and $last"
_CONTRACT = """
    select if(basis = 'all_days', 'All days', 'Without exclusions') as "Basis", day_count as "Days",
        pr_pct as "Performance ratio, %", pr_corrected_pct as "Corrected to 25 °C, %",
        time_availability_pct as "Availability by time, %",
        energy_availability_pct as "Availability by energy, %",
        no_communication_pct as "Without contact, %"
    from contract_monthly where plant_id = $plant and local_month = $first order by 1
"""
_EXCLUDED = f"""
    select min(local_date) as "From", max(local_date) as "To", reason as "Reason"
    from (
        select *, local_date - row_number() over (order by local_date)::integer as run
        from excluded_days where {_IN_PERIOD}
    )
    group by run, reason order by 1
"""
_LOSSES = f"""
    select cause, sum(energy_lost_kwh) as kwh, sum(revenue_lost) as value,
        any_value(currency) as currency
    from loss_ledger where {_IN_PERIOD}
    group by cause having kwh <> 0 order by min(cause_order)
"""
_ORDERS = """
    select device_id as "Device", cause as "Fault", opened_on as "Opened", closed_on as "Closed",
        status as "Status", energy_lost_kwh as "Lost in all, kWh", note as "Note"
    from work_orders
    where plant_id = $plant and opened_on <= $last and (is_open or closed_on > $first)
    order by energy_lost_kwh desc, order_id
"""
_MAX_ORDERS = 10


def page(view: View) -> Blocks:
    months = view.rows(
        """select strftime(local_month, '%Y-%m') as month from plant_monthly
        where plant_id = $plant and energy_kwh is not null order by 1 desc"""
    )["month"].tolist()
    if not months:
        yield Note("Monthly report: Needs measured AC power or energy.")
        return
    # The latest month that has ended.
    ended = [one for one in months if one < f"{view.last + dt.timedelta(days=1):%Y-%m}"] or months
    month = pd.Period(view.controls.choose("Month", months, ended[0]))
    yield from report(replace(view, first=month.start_time.date(), last=month.end_time.date()))
    yield Note(f"To print it: sunledger report --plant {view.plant.id} --month {month}")


def report(view: View) -> Blocks:
    """The view's period is one whole month."""
    month = view.row("from plant_monthly where plant_id = $plant and local_month = $first")
    if month.get("energy_kwh") is None:
        yield Note(f"There is no energy for {view.first:%B %Y}.", is_warning=True)
        return
    budget = view.row("from budget_monthly where plant_id = $plant and local_month = $first")
    contract, excluded = view.rows(_CONTRACT), view.rows(_EXCLUDED)
    yield Tiles(_tiles(month, budget, contract))
    yield from warnings(view)
    losses = view.rows(_LOSSES)
    if budget:
        yield _gap(budget, losses)
    caption = "Availability counts sunlit hours with contact, and the energy lost to outages."
    yield Table("Performance and availability", contract[: 1 + bool(len(excluded))], caption)
    if len(excluded):
        yield Table("Excluded days", excluded)
    yield Chart("Energy by day", figures.energy(energy_by(view, "day", view.first), "day", 240))
    if len(losses):
        rows = {"Cause": losses["cause"].map(word), "Energy lost, kWh": losses["kwh"]}
        if losses["value"].notna().any():
            rows[f"Value, {view.plant.currency or 'at the tariff'}"] = losses["value"]
        caption = "Against a sound, clean, new plant in the same light. Below zero is a gain."
        yield Table("Losses by cause", pd.DataFrame(rows), caption)
    if len(orders := view.rows(_ORDERS)):
        shown = orders.assign(Fault=orders["Fault"].map(word)).head(_MAX_ORDERS)
        caption = f"{len(shown)} of {counted(len(orders), 'order')} of the month, largest first."
        yield Table("Work orders", shown.dropna(axis="columns", how="all"), caption)


def _tiles(month: dict[str, Any], budget: dict[str, Any], contract: pd.DataFrame) -> list[Tile]:
    covered = f"readings cover {percent(month['coverage_pct'])} of the month"
    tiles = [Tile("Energy produced", amount(month["energy_kwh"], "kWh"), covered)]
    if budget_kwh := budget.get("covered_budget_kwh"):
        detail = f"of {amount(budget_kwh, 'kWh')}"
        if adjusted := budget["weather_adjusted_kwh"]:
            detail += f"; {percent(100 * month['energy_kwh'] / adjusted)} allowing for weather"
        tiles.append(Tile("Budget met", percent(100 * month["energy_kwh"] / budget_kwh), detail))
    else:
        tiles.append(Tile("Budget met", percent(None), "needs this month in budget.csv"))
    available = contract["Availability by time, %"].iloc[0]
    return [
        *tiles,
        Tile("Performance ratio", percent(month["pr_pct"]), "all days"),
        Tile("Availability", percent(available), "by time, all days"),
    ]


def _gap(budget: dict[str, Any], losses: pd.DataFrame) -> Chart:
    caption = f"The bars add up to {budget['gap_kwh']:+,.0f} kWh, over the time with readings. "
    caption += "The allowance is what a plant with no loss would have made above its budget."
    if budget["weather_kwh"] is None:
        steps = {"Weather and allowance": budget["allowance_kwh"]}
        caption += " Weather is told apart only if budget.csv and the plant have insolation."
    else:
        steps = {"Weather": budget["weather_kwh"], "Allowance": budget["allowance_kwh"]}
    steps |= {word(one.cause): -one.kwh for one in losses.itertuples()}
    return Chart("The gap to budget", figures.budget_gap(pd.Series(steps)), caption)
