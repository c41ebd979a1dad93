"""What the plant made: by day, month and year, and through each day."""

import datetime as dt

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, headed
from dagster_project.pages.losses.hours import day_by_hour
from dagster_project.pages.view import View, record_of, span
from dagster_project.wording import amount, counted, share

_MAX_MAPPED = dt.timedelta(days=365)
_MAX_NAMED_CURVES = 12
_MIN_MAP_MINUTES = 15
_MARKS = {"expected": ("circle", charts.INK), "budget": ("diamond", charts.RED)}
_ENERGY = """
    with days as (
        select local_date, energy_kwh, expected_kwh, reference,
            budget_kwh / day(last_day(local_date)) * coverage_pct / 100 as budget_kwh
        from plant_daily
        left join energy_balance using (plant_id, local_date)
        left join budget_monthly on plant_daily.plant_id = budget_monthly.plant_id
            and local_month = date_trunc('month', local_date)
        where plant_daily.plant_id = $plant and energy_kwh is not null
            and local_date between $start and $last
    )
    select if($grain = 'all', min(local_date), date_trunc($unit, min(local_date))) as start,
        count(*) as day_count, sum(energy_kwh) as made_kwh, sum(expected_kwh) as expected,
        if(count(budget_kwh) = count(*), sum(budget_kwh), null) as budget,
        sum(energy_kwh) filter (expected_kwh is not null) as compared_kwh,
        count(expected_kwh) as compared_days,
        count(*) filter (reference = 'envelope') as unreferenced_days,
        count(*) filter (reference not like '%physics') as unmeasured_days
    from days group by if($grain = 'all', null, date_trunc($unit, local_date)) order by 1
"""
# Each day by the meters that its energy came from. A sum without one of them is unknown.
PLANT_POWER = """
    with sums as (
        select ts_utc, local_date, interval_s, sum(value) as power_kw, count(value) as meters
        from $readings
        join (
            select distinct device_id, kind from devices where plant_id = $plant
            union select 'plant', 'plant'
        ) using (device_id)
        semi join (
            select local_date, energy_source as kind from plant_daily where plant_id = $plant
        ) using (local_date, kind)
        where signal = 'ac_power' group by all
    )
    select ts_utc, local_date, interval_s,
        if(meters = max(meters) over (partition by local_date), power_kw, null) as power_kw
    from sums order by 1
"""
_BY_INVERTER = """
    select device_id, ts_utc, interval_s, value as power_kw from $readings
    where signal = 'ac_power' and device_id in (
        select device_id from devices where plant_id = $plant and kind = 'inverter'
    )
    order by 1, 2
"""
_HEADINGS = {
    "start": "From",
    "day_count": "Days with energy",
    "made_kwh": "Energy, kWh",
    "expected": "Expected, kWh",
    "budget": "Budget, kWh",
}


def energy_by(view: View, grain: str, start: dt.date) -> pd.DataFrame:
    """Totals from `start` to the period's end, by day, month or year."""
    return view.rows(_ENERGY, start=start, grain=grain, unit=grain)


def page(view: View) -> Blocks:
    total = view.row(_ENERGY, start=view.first, grain="all", unit="day")
    if not total:
        yield Note("Production: Needs measured AC power or energy.")
        return
    days = f"on {total['day_count']:,} of {counted(view.day_count, 'day')}"
    tiles = [Tile("Energy produced", amount(total["made_kwh"], "kWh"), days)]
    for name, made, why_not in (
        ("expected", "compared_kwh", "the ledger has none"),
        ("budget", "made_kwh", "needs budget.csv"),
    ):
        detail = f"{share(total[made], total[name])} met" if total[name] else why_not
        if name == "expected" and 0 < total["compared_days"] < total["day_count"]:
            detail += f", on the {counted(total['compared_days'], 'day')} that have one"
        if name == "expected" and total["unreferenced_days"] > total["compared_days"] / 2:
            detail = "the output and its known losses; more needs irradiance or neighbours"
        tiles.append(Tile(name.capitalize(), amount(total[name], "kWh"), detail))
    yield Tiles(*tiles)
    grain = view.controls.choose("Energy by", ["day", "month", "year"], "day")
    start = view.since if grain == "day" else dt.date.min
    energy = energy_by(view, grain, start)
    caption = "Expected is what a healthy, clean, new plant would have made in this weather. "
    caption += "Expected and budget count only the time that has readings."
    if energy["unmeasured_days"].any():
        caption += " On days without irradiance, it is the output and the losses that were found."
    yield Chart(f"Energy by {grain}", energy_figure(energy, grain), caption, "Day")
    if grain != "day":
        rows = headed(energy[::-1], **_HEADINGS)
        yield Table(f"Totals by {grain}", rows, days=(record_of(view.plants)[0], view.last))
    yield from _power(view)


def _power(view: View) -> Blocks:
    first = max(view.since, view.last - _MAX_MAPPED)
    power = view.readings(PLANT_POWER, first, view.last)
    if power["power_kw"].isna().all():
        yield Note("Power through the day: Needs AC power more often than once a day.")
        return
    days = view.column(
        """select local_date::varchar as day from plant_daily
        where plant_id = $plant and local_date <= $last and energy_kwh is not null
        order by 1 desc"""
    )
    day = dt.date.fromisoformat(view.controls.choose("Day", days, days[0]))
    yield from day_by_hour(view, day)
    curves = view.readings(_BY_INVERTER, day, day)
    if curves.empty:
        curves = view.readings(PLANT_POWER, day, day).assign(device_id="The plant")
    yield Chart(f"Power on {day}", _power_curves(curves))
    mapped = span(power["local_date"].min(), view.last)
    caption = f"{mapped}. Where readings are missing it is grey."
    yield Chart("Power by day and time of day", _power_map(power), caption)


def energy_figure(rows: pd.DataFrame, grain: str, height: int = 340) -> go.Figure:
    """`rows` has `start`, `made_kwh`, `expected` and `budget`, for each day, month or year."""
    axis, x = f"Energy, kWh a {grain}", rows["start"]
    if grain == "day":
        found = charts.by_day(axis, x, height=height)
    else:
        found = charts.figure(grain.capitalize(), axis, height, xaxis_type="category")
        x = x.dt.strftime("%b %Y" if grain == "month" else "%Y")
    found.add_bar(x=x, y=rows["made_kwh"], name="Produced", marker_color=charts.SKY)
    size = 7 if len(rows) < 100 else 3
    for name, mark in _MARKS.items():
        if rows[name].notna().any():
            charts.add_points(found, x, rows[name], name.capitalize(), (*mark, size))
    found.update_traces(customdata=list(rows["start"].dt.strftime("%Y-%m-%d")))
    found.update_yaxes(tickformat=",~f", hoverformat=",.0f")
    return found.update_layout(hovermode="x unified")


def _power_curves(samples: pd.DataFrame) -> go.Figure:
    is_crowded = samples["device_id"].nunique() > _MAX_NAMED_CURVES
    found = charts.figure("Local time", "AC power, kW", **charts.CLOCK | charts.AMOUNTS)
    for number, (device, rows) in enumerate(samples.groupby("device_id")):
        line = {"color": charts.BLUE, "width": 0.6} if is_crowded else charts.line(number)
        charts.add_line(found, rows["local_time"], rows["power_kw"], device, line)
    return found.update_layout(showlegend=not is_crowded)


def _power_map(samples: pd.DataFrame) -> go.Figure:
    """A column for each day, and a row for each time of day."""
    step = max(samples["interval_s"].max() / 60, _MIN_MAP_MINUTES)
    clock = samples["local_time"].dt
    hour = (np.floor((60 * clock.hour + clock.minute) / step) + 0.5) * step / 60
    table = samples.groupby(["local_date", hour])["power_kw"].mean().unstack().asfreq("D").T
    hover = "%{x}, %{y:.1f} h: %{z:,.1f} kW<extra></extra>"
    found = charts.day_map(table, "Local time, h", "kW", colorscale="Viridis", hovertemplate=hover)
    found.update_xaxes(showgrid=False).update_yaxes(dtick=3, showgrid=False)
    return found.update_layout(plot_bgcolor=charts.PALE)
