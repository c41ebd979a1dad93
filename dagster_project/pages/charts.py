"""The look of every figure, and the bars, lines and points that several pages draw."""

from collections.abc import Sequence
from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

# Okabe and Ito's colours, which stay distinct under each kind of colour blindness.
BLUE, SKY, GREEN, YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
INK, GREY, PALE = "#1f2933", "#8a939c", "#dde2e6"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
STAR = ("star", INK, 15)
DASHES = ("solid", "dash", "dot", "dashdot")

DAY_MS = 86_400_000
# Layouts: of energy or power up the side, and of the time of day along the bottom.
AMOUNTS: dict[str, Any] = {"yaxis_tickformat": ",~f", "yaxis_hoverformat": ",.1f"}
CLOCK: dict[str, Any] = {"xaxis_tickformat": "%H:%M", "xaxis_hoverformat": "%H:%M"}

CONFIG = {
    "displaylogo": False,
    "responsive": True,
    "modeBarButtons": [["toImage", "zoom2d", "resetScale2d"]],
}
_FONT = {"family": "system-ui, sans-serif", "size": 13, "color": INK}
_AXIS = {"gridcolor": "#eef1f3", "zerolinecolor": GREY, "automargin": True}
_LAYOUT = {
    "template": {"layout": {"colorway": SERIES}},
    "font": _FONT,
    "showlegend": True,
    "paper_bgcolor": "white",
    "plot_bgcolor": "white",
    "margin": {"l": 10, "r": 10, "t": 30, "b": 10},
    "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "traceorder": "normal"},
    # Or a swipe would zoom, and not scroll. The toolbar turns it on.
    "dragmode": False,
    "hoverlabel": {"namelength": -1},
}


def figure(x_title: str, y_title: str, height: int = 340, **layout: Any) -> go.Figure:
    """An empty figure. No figure is made without saying what its axes are."""
    axes = {
        name: _AXIS
        | {"title": {"text": title, "standoff": 10, "font": _FONT}, "exponentformat": "none"}
        for name, title in (("xaxis", x_title), ("yaxis", y_title))
    }
    return go.Figure(layout=_LAYOUT | axes | {"height": height}).update_layout(**layout)


def by_day(y_title: str, days: pd.Series, **layout: Any) -> go.Figure:
    """An empty figure over these days, with no tick between two of them."""
    found = figure("Day", y_title, **layout)
    half = pd.Timedelta(hours=14)
    found.update_xaxes(type="date", range=[days.min() - half, days.max() + half])
    found.update_xaxes(hoverformat="%Y-%m-%d")
    # Plotly takes a bar's width from the next, and would give a lone one a millisecond.
    found.layout.template.data.bar = [go.Bar(width=0.8 * DAY_MS)]
    if days.max() - days.min() < pd.Timedelta(days=10):
        found.update_xaxes(dtick=DAY_MS, tickformat="%b %-d")
    return found


def plain(text: object) -> str:
    """Users' text for a label, where Plotly would read tags, links and formulas."""
    return escape(str(text), quote=False).replace("$", "&#36;").replace("%{", "&#37;{")


def line(number: int) -> dict[str, Any]:
    """The style of one line among several, which differ by more than colour."""
    return {"color": SERIES[number % len(SERIES)], "dash": DASHES[number % len(DASHES)]}


def add_line(found: go.Figure, x: Any, y: Any, name: str, stroke: dict[str, Any]) -> go.Figure:
    return found.add_scatter(x=x, y=y, name=plain(name), mode="lines", line=stroke)


def add_points(
    found: go.Figure, x: Any, y: Any, name: str, mark: tuple[str, str, float], **more: Any
) -> go.Figure:
    """`mark` is a symbol, its colour and its size."""
    marker = dict(zip(("symbol", "color", "size"), mark, strict=True))
    return found.add_scatter(x=x, y=y, name=name, mode="markers", marker=marker, **more)


def shade_days(found: go.Figure, first: pd.Timestamp, last: pd.Timestamp, opacity: float) -> None:
    half = pd.Timedelta(hours=12)
    found.add_vrect(first - half, last + half, fillcolor=RED, opacity=opacity, line_width=0)


def daily_bars(days: pd.Series, values: pd.Series, title: str, colour: str) -> go.Figure:
    """A bar a day. An unknown day gets a cross, so that it is not taken for zero."""
    values = values.set_axis(days).sort_index().astype(float).asfreq("D")
    days = values.index.to_series()
    found = by_day(title, days, height=280, yaxis_tickformat=",~f")
    found.add_bar(x=days, y=values, marker_color=colour, name=title, showlegend=False)
    if len(unknown := days[values.isna()]):
        cross = {"marker_line": {"width": 1.5, "color": GREY}, "cliponaxis": False}
        mark = "x-thin", GREY, 6
        add_points(
            found, unknown, [0] * len(unknown), "Not known", mark, hoverinfo="x+name", **cross
        )
    if not values.fillna(0).any():
        found.update_yaxes(range=[0, 1], dtick=1)
    return found


def lines(table: pd.DataFrame, x_title: str, y_title: str) -> go.Figure:
    """A line for each column, over the index."""
    found = figure(x_title, y_title, hovermode="x unified")
    for place, name in enumerate(table):
        add_line(found, table.index, table[name], name, line(place))
    return found.update_yaxes(rangemode="tozero", hoverformat=",.1f")


def bars_across(
    axis: str, height: int, values: pd.Series, colours: Sequence[str], **bar: Any
) -> go.Figure:
    """A horizontal bar for each value, which its index names."""
    found = figure(axis, "", height, showlegend=False)
    names = [plain(name) for name in values.index]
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
    found = by_day(y_title, table.columns.to_series())
    values, key = table.to_numpy(dtype="float32"), {"title": {"text": unit}, "thickness": 12}
    return found.add_heatmap(
        x=table.columns, y=table.index, z=values, colorbar=key, hoverongaps=False, **heatmap
    )
