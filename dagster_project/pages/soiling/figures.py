"""Dirt over time, and the cost of washing it off."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style

_CLEANINGS = {
    "log": ("Logged wash", "triangle-up", style.GREEN),
    "rain": ("Rain", "circle", style.SKY),
    "step": ("Unexplained recovery", "diamond", style.PURPLE),
}


def soiling_ratio(days: pd.DataFrame, cleanings: pd.DataFrame) -> go.Figure:
    found = style.by_day("Output, % of clean modules", days["local_date"], showlegend=True)
    x, dots = days["local_date"], {"color": style.GREY, "size": 4}
    found.add_scatter(
        x=x, y=100 * days["measured_ratio"], name="Measured", mode="markers", marker=dots
    )
    fit = {"color": style.RED, "width": 2}
    found.add_scatter(x=x, y=100 * days["fitted_ratio"], name="Fitted", mode="lines", line=fit)
    if days["station_ratio"].notna().any():
        station = {"color": style.BLUE, "width": 2}
        found.add_scatter(
            x=x, y=100 * days["station_ratio"], name="Soiling station", mode="lines", line=station
        )
    for source, (name, symbol, colour) in _CLEANINGS.items():
        if len(own := cleanings[cleanings["source"] == source]):
            found.add_scatter(
                x=own["last_day"],
                y=[100] * len(own),
                name=name,
                mode="markers",
                hoverinfo="x+name",
                marker={"symbol": symbol, "color": colour, "size": 9},
            )
    return found.update_yaxes(hoverformat=".1f")


def cost_curve(costs: pd.DataFrame, currency: str | None) -> go.Figure:
    """The yearly cost of each interval, beside that of never washing."""
    unit = f"{style.plain(currency)} a year" if currency else "a year, at the tariff"
    found = style.figure("Days from a cleaning to the next wash", f"Cost, {unit}", showlegend=True)
    curve = costs[costs["policy"] == "interval"].sort_values("interval_days")
    x, y = curve["interval_days"], curve["cost_per_year"]
    found.add_scatter(x=x, y=y, name="Washing at this interval", mode="lines", line=style.line(0))
    never = costs.loc[costs["policy"] == "never", "cost_per_year"].dropna()
    for cost in never:
        ends = [x.min(), x.max()]
        found.add_scatter(
            x=ends, y=[cost] * 2, name="Never washing", mode="lines", line=style.line(1)
        )
    best = costs[costs["policy"] == "best"].dropna(subset="interval_days")
    if len(best):
        star = {"symbol": "star", "size": 15, "color": style.INK}
        found.add_scatter(
            x=best["interval_days"],
            y=best["cost_per_year"],
            name="Advised",
            mode="markers",
            marker=star,
        )
    # Washing daily costs so much that it would flatten the part that matters.
    top = max([2.5 * y.min(), *(1.3 * never)])
    return found.update_yaxes(range=[0, top], tickformat=",~f", hoverformat=",.0f")
