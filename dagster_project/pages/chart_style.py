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
