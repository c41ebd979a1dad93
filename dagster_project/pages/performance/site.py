"""A site with a load or a battery: where the energy went, and how the battery ages."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Pair, Table, Tile, Tiles, known
from dagster_project.pages.view import IN_PERIOD, View, record_of
from dagster_project.wording import amount, money, percent

_HOURS = """
    select strftime(timezone(timezone, hour_utc at time zone 'UTC'), '%H:%M') as clock,
        pv_kwh, discharge_kwh, import_kwh, -charge_kwh as charge_kwh, -export_kwh as export_kwh,
        load_kwh
    from site_hourly join plants using (plant_id)
    where plant_id = $plant and local_date = $day order by hour_utc
"""
_MONTHS = """
    select strftime(local_month, '%Y-%m') as "Month",
        round_trip_efficiency_pct as "Round trip, %", capacity_kwh as "Capacity, kWh",
        cycles as "Cycles", charge_kwh as "Charged, kWh", discharge_kwh as "Discharged, kWh"
    from battery_monthly where plant_id = $plant order by 1
"""
_FLOWS = {
    "pv_kwh": ("Array", charts.ORANGE),
    "discharge_kwh": ("From the battery", charts.GREEN),
    "import_kwh": ("Import", charts.GREY),
    "charge_kwh": ("To the battery", charts.SKY),
    "export_kwh": ("Export", charts.BLUE),
}


def page(view: View) -> Blocks:
    days = view.rows(f"from site_daily where {IN_PERIOD} order by local_date desc")
    if days.empty:
        yield Note("Load and battery: Needs the power of the grid, the load or a battery.")
        return
    yield Tiles(*_tiles(days.select_dtypes("number").sum(min_count=1), view.plant.currency))
    options = list(days["local_date"].dt.strftime("%Y-%m-%d"))
    yield day_flows(view, dt.date.fromisoformat(view.controls.choose("Day", options, options[0])))
    if len(months := view.rows(_MONTHS)):
        yield Pair(_over_time(months, "Round trip, %"), _over_time(months, "Capacity, kWh"))
        caption = "The capacity is what it would discharge from full to empty."
        yield Table("The battery by month", known(months), caption, days=record_of(view.plants))


def day_flows(view: View, day: dt.date) -> Chart:
    hours = view.rows(_HOURS, day=day)
    figure = charts.figure("Hour", "Power, kW", barmode="relative")
    for name, (label, colour) in _FLOWS.items():
        if hours[name].abs().sum() > 0:
            figure.add_bar(x=hours["clock"], y=hours[name], name=label, marker_color=colour)
    figure.add_scatter(x=hours["clock"], y=hours["load_kwh"], name="Load", line_color=charts.INK)
    figure.update_xaxes(dtick=4, tickangle=0)
    caption = "Means of each hour. What the load did not take is below zero."
    return Chart(f"The flows on {day:%Y-%m-%d}", figure, caption)


def _tiles(sums: pd.Series, currency: str | None) -> Iterator[Tile]:
    def share(label: str, lost: str, whole: str, of: str) -> Tile:
        kept = 100 - 100 * sums[lost] / sums[whole] if sums[whole] else None
        return Tile(label, percent(kept and max(kept, 0)), f"of {amount(sums[whole], 'kWh')} {of}")

    yield share("Self-consumption", "export_kwh", "pv_kwh", "from the array")
    yield share("Self-sufficiency", "import_kwh", "load_kwh", "of load")
    for label, name, kwh, what in (
        ("Savings", "savings", sums["load_kwh"] - sums["import_kwh"], "not bought"),
        ("Revenue", "revenue", sums["export_kwh"], "exported"),
    ):
        if pd.notna(sums[name]):
            yield Tile(label, money(sums[name], currency), f"{amount(kwh, 'kWh')} {what}")


def _over_time(months: pd.DataFrame, name: str) -> Chart:
    figure = charts.figure("Month", name, 240, showlegend=False)
    figure.add_scatter(x=months["Month"], y=months[name], mode="lines+markers")
    figure.update_xaxes(type="category").update_yaxes(rangemode="tozero")
    return Chart(f"The battery's {name.partition(',')[0].lower()}", figure)
