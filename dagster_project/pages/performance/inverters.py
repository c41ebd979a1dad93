"""Inverters ranked against their peers, and the rate at which the plant ages."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, worded
from dagster_project.pages.view import IN_PERIOD, View

_RATIO = "Output against healthy peers, %"
_SCALE = [[0, "#67000d"], [0.45, charts.RED], [0.72, "#fde3c4"], [0.8, "#f4f6f7"], [1, charts.SKY]]
_CHOICE = "Inverter"
# More bars or rows than this cannot be read, and the best inverters need no look.
_MAX_SHOWN = 20
_RANKING = f"""
    with losses as (
        select device_id, cause, sum(energy_lost_kwh) as lost_kwh from device_losses
        where {IN_PERIOD}
            and cause in ('outage', 'derating', 'strings', 'trackers', 'capacity', 'shading')
        group by all having lost_kwh > 0
    )
    select device_id as "Inverter", ratio_pct as "Against peers, %", actual_kwh as "Energy, kWh",
        lost_kwh as "Lost to faults and shade, kWh", main_cause as "Largest cause",
        coalesce(order_count, 0) as "Orders"
    from (
        select device_id, weighted_avg(peer_ratio_pct, expected_kwh) as ratio_pct,
            sum(actual_kwh) as actual_kwh
        from device_balance where {IN_PERIOD} group by all having isfinite(ratio_pct)
    )
    left join (
        select device_id, sum(lost_kwh) as lost_kwh, arg_max(cause, lost_kwh) as main_cause
        from losses group by all
    ) using (device_id)
    left join (
        select device_id, count(*) as order_count
        from (
            select unnest([device_id, parent_id]) as device_id from work_orders
            where plant_id = $plant and opened_on <= $last and last_seen_on >= $first
        )
        group by all
    ) using (device_id)
    order by ratio_pct, device_id
"""
_RATES = """
    select device_id as "Inverter", rate_pct_per_year as "Change, % a year",
        rate_low_pct_per_year as "Likely from", rate_high_pct_per_year as "Likely to",
        status as "Status"
    from degradation where plant_id = $plant and device_id <> 'plant' order by 2, 1
"""
_NO_RATE = {
    "sensor_drift": "Output gains on the irradiance sensor, which is probably fading.",
    "uncertain": "The record is too unsteady to tell.",
}


def page(view: View) -> Blocks:
    ranked = view.rows(_RANKING)
    if ranked.empty:
        yield Note("Inverters against their peers: Needs the power of three that face one way.")
        return
    lowest = ranked.head(_MAX_SHOWN).set_index("Inverter")
    caption = "100% is a typical healthy inverter of the same rating. Red ones had a work order."
    if len(ranked) > len(lowest):
        caption += f" These are the lowest {len(lowest)} of {len(ranked)}."
    yield Chart("Inverters, lowest first", _ranking(lowest), caption, opens=_CHOICE)

    ids = list(ranked["Inverter"])
    chosen = view.controls.choose(_CHOICE, ids, ids[0])
    days = view.rows(
        """select device_id, local_date, peer_ratio_pct from device_balance
        where plant_id = $plant and local_date between $since and $last and device_id in $ids
        order by local_date""",
        ids=[chosen, *lowest.index],
    )
    orders = view.rows(
        "from work_orders where plant_id = $plant and $device in (device_id, parent_id) "
        "and opened_on <= $last and last_seen_on >= $since",
        device=chosen,
    )
    figure = _over_time(days[days["device_id"] == chosen], orders)
    yield Chart(f"{chosen}, day by day", figure, "The days of its work orders are tinted.")
    table = days.pivot(index="local_date", columns="device_id", values="peer_ratio_pct")
    figure = _ratio_map(table.asfreq("D")[lowest.index].T)
    caption = "A loss that all inverters share, such as dirt, does not show here."
    yield Chart("Every inverter, day by day", figure, caption)
    yield Table("Ranking", worded(ranked, "Largest cause"))


def _ranking(lowest: pd.DataFrame) -> go.Figure:
    ratios = lowest["Against peers, %"]
    colours = [charts.RED if count else charts.GREY for count in lowest["Orders"]]
    found = charts.bars_across(_RATIO, 100 + 30 * len(ratios), ratios - 100, colours, base=100)
    found.update_traces(customdata=list(ratios.index), hoverinfo="skip", cliponaxis=False)
    found.update_traces(text=[f"{ratio:.1f}" for ratio in ratios], textposition="outside")
    low, high = min(ratios.min(), 95), max(ratios.max(), 101)
    found.update_xaxes(range=[low - 0.2 * (high - low), high + 0.2 * (high - low)])
    return found.update_yaxes(type="category", autorange="reversed")


def _over_time(days: pd.DataFrame, orders: pd.DataFrame) -> go.Figure:
    x, y = days["local_date"], days["peer_ratio_pct"]
    found = charts.by_day(_RATIO, x, showlegend=False)
    for order in orders.itertuples():
        charts.shade_days(found, order.opened_on, order.last_seen_on, 0.1)
    found.add_hline(100, line={"color": charts.GREY, "width": 1})
    dots = {"color": charts.BLUE, "size": 6 if len(days) < 200 else 4}
    hover = "%{x}: %{y:.1f}%<extra></extra>"
    return found.add_scatter(x=x, y=y, mode="markers", marker=dots, hovertemplate=hover)


def _ratio_map(table: pd.DataFrame) -> go.Figure:
    table = table.rename(index=charts.plain)
    found = charts.day_map(table, "Inverter", "% of peers", zmin=60, zmax=110, colorscale=_SCALE)
    found.update_traces(hovertemplate="%{y}, %{x}: %{z:.1f}%<extra></extra>")
    found.update_layout(height=min(140 + 18 * len(table), 900))
    return found.update_yaxes(type="category", autorange="reversed")


def degradation(view: View) -> Blocks:
    plant = view.row("from degradation where plant_id = $plant and device_id = 'plant'")
    if plant.get("rate_pct_per_year") is None:
        yield Note(f"Degradation: {_NO_RATE.get(plant.get('status', ''), 'Needs two years.')}")
        return
    likely = "likely from {rate_low_pct_per_year:+.2f} to {rate_high_pct_per_year:+.2f}%"
    likely = likely.format(**plant) + "; too unsure to book" * (plant["status"] == "uncertain")
    tiles = [Tile("Output changes by", f"{plant['rate_pct_per_year']:+.2f}% a year", likely)]
    if (drift := plant["sensor_drift_pct_per_year"]) is not None:
        tiles.append(Tile("The sensor changes by", f"{drift:+.2f}% a year", "allowed for"))
    yield Tiles(*tiles)
    if plant["method"] == "clear_days":
        yield Note("No irradiance is measured, so a trend in haze is part of this rate.")
    caption = "Faults, snow and dirt are put back first. Below zero is decline."
    yield Table("Each inverter", worded(view.rows(_RATES), "Status"), caption)
