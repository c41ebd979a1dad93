"""Plain bars and lines."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style


def daily_bars(days: pd.Series, values: pd.Series, title: str, colour: str) -> go.Figure:
    """A bar a day. An unknown day gets a cross, so that it is not taken for zero."""
    values = values.set_axis(days).sort_index().astype(float).asfreq("D")
    days = values.index.to_series()
    found = style.by_day(title, days, height=280, yaxis_tickformat=",~f")
    found.add_bar(x=days, y=values, marker_color=colour, name=title, showlegend=False)
    if len(unknown := days[values.isna()]):
        found.add_scatter(
            x=unknown,
            y=[0] * len(unknown),
            mode="markers",
            name="Not known",
            hoverinfo="x+name",
            cliponaxis=False,
            marker={"symbol": "x-thin", "size": 6, "line": {"width": 1.5, "color": style.GREY}},
        )
    if not values.fillna(0).any():
        found.update_yaxes(range=[0, 1], dtick=1)
    return found.update_layout(showlegend=True)


def lines(table: pd.DataFrame, x_title: str, y_title: str) -> go.Figure:
    """A line for each column, over the index."""
    found = style.figure(x_title, y_title, showlegend=True, hovermode="x unified")
    for place, name in enumerate(table):
        found.add_scatter(
            x=table.index,
            y=table[name],
            name=style.plain(name),
            mode="lines",
            line=style.line(place),
        )
    return found.update_yaxes(rangemode="tozero", hoverformat=",.1f")
