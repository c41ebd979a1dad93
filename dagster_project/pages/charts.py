"""The bars, lines and points that several pages draw."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style


def add_line(found: go.Figure, x: Any, y: Any, name: str, line: dict[str, Any]) -> go.Figure:
    return found.add_scatter(x=x, y=y, name=style.plain(name), mode="lines", line=line)


def add_points(
    found: go.Figure, x: Any, y: Any, name: str, mark: tuple[str, str, float], **more: Any
) -> go.Figure:
    """`mark` is a symbol, its colour and its size."""
    marker = dict(zip(("symbol", "color", "size"), mark, strict=True))
    return found.add_scatter(x=x, y=y, name=name, mode="markers", marker=marker, **more)


def shade_days(found: go.Figure, first: pd.Timestamp, last: pd.Timestamp, opacity: float) -> None:
    half = pd.Timedelta(hours=12)
    found.add_vrect(first - half, last + half, fillcolor=style.RED, opacity=opacity, line_width=0)


def daily_bars(days: pd.Series, values: pd.Series, title: str, colour: str) -> go.Figure:
    """A bar a day. An unknown day gets a cross, so that it is not taken for zero."""
    values = values.set_axis(days).sort_index().astype(float).asfreq("D")
    days = values.index.to_series()
    found = style.by_day(title, days, height=280, yaxis_tickformat=",~f")
    found.add_bar(x=days, y=values, marker_color=colour, name=title, showlegend=False)
    if len(unknown := days[values.isna()]):
        cross = {"marker_line": {"width": 1.5, "color": style.GREY}, "cliponaxis": False}
        mark = "x-thin", style.GREY, 6
        add_points(
            found, unknown, [0] * len(unknown), "Not known", mark, hoverinfo="x+name", **cross
        )
    if not values.fillna(0).any():
        found.update_yaxes(range=[0, 1], dtick=1)
    return found


def lines(table: pd.DataFrame, x_title: str, y_title: str) -> go.Figure:
    """A line for each column, over the index."""
    found = style.figure(x_title, y_title, hovermode="x unified")
    for place, name in enumerate(table):
        add_line(found, table.index, table[name], name, style.line(place))
    return found.update_yaxes(rangemode="tozero", hoverformat=",.1f")


def bars_across(
    axis: str, height: int, values: pd.Series, colours: Sequence[str], **bar: Any
) -> go.Figure:
    """A horizontal bar for each value, which its index names."""
    found = style.figure(axis, "", height, showlegend=False)
    names = [style.plain(name) for name in values.index]
    return found.add_bar(y=names, x=values, orientation="h", marker_color=colours, **bar)


def with_figures(found: go.Figure, texts: list[str]) -> go.Figure:
    """A column of text beside horizontal bars, where it fits at any width."""
    rows = {"range": [len(texts) - 0.5, -0.5], "showgrid": False, "zeroline": False}
    column = {"tickvals": list(range(len(texts))), "ticktext": texts, "automargin": True}
    found.add_scatter(x=[None], y=[0], yaxis="y2", hoverinfo="skip")
    found.update_xaxes(tickformat="~s", nticks=4, tickangle=0)
    return found.update_layout(
        yaxis=rows | {"dtick": 1}, yaxis2=rows | column | {"overlaying": "y", "side": "right"}
    )


def day_map(table: pd.DataFrame, y_title: str, unit: str, **heatmap: Any) -> go.Figure:
    """A colour for each value of a table whose columns are days. Unknown ones stay blank."""
    found = style.by_day(y_title, table.columns.to_series())
    values, key = table.to_numpy(dtype="float32"), {"title": {"text": unit}, "thickness": 12}
    return found.add_heatmap(
        x=table.columns, y=table.index, z=values, colorbar=key, hoverongaps=False, **heatmap
    )
