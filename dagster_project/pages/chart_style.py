"""The look of every figure."""

from html import escape
from typing import Any

import pandas as pd
import plotly.graph_objects as go

# Okabe and Ito's colours, which stay distinct under each kind of colour blindness.
BLUE, SKY, GREEN, YELLOW = "#0072b2", "#56b4e9", "#009e73", "#f0e442"
ORANGE, RED, PURPLE = "#e69f00", "#d55e00", "#cc79a7"
INK, GREY, PALE = "#1f2933", "#8a939c", "#dde2e6"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
DASHES = ("solid", "dash", "dot", "dashdot")

DAY_MS = 86_400_000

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


def line(number: int) -> dict[str, str]:
    """The style of one line among several, which differ by more than colour."""
    return {"color": SERIES[number % len(SERIES)], "dash": DASHES[number % len(DASHES)]}


def with_figures(found: go.Figure, texts: list[str]) -> go.Figure:
    """A column of text beside horizontal bars, where it fits at any width."""
    rows = {"range": [len(texts) - 0.5, -0.5], "showgrid": False, "zeroline": False}
    column = {"tickvals": list(range(len(texts))), "ticktext": texts, "automargin": True}
    found.add_scatter(x=[None], y=[0], yaxis="y2", hoverinfo="skip")
    found.update_xaxes(tickformat="~s", nticks=4, tickangle=0)
    return found.update_layout(
        yaxis=rows | {"dtick": 1}, yaxis2=rows | column | {"overlaying": "y", "side": "right"}
    )
