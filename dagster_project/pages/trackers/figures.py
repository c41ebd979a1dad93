"""Tracker states by day, and the curves of one day."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.wording import word

_STATES = {
    "working": (style.SKY, "square"),
    "failure": (style.RED, "x"),
    "undefined": (style.PALE, "square"),
    "stow": (style.GREEN, "triangle-up"),
    "curtailed": (style.PURPLE, "triangle-down"),
    "missing_data": (style.GREY, "square-open"),
}


def calendar(days: pd.DataFrame) -> go.Figure:
    """A row a month. Each point carries its date, for a click to open."""
    dates = days["local_date"]
    months = pd.period_range(dates.min(), dates.max(), freq="M").strftime("%b %Y")
    found = style.figure("Day of the month", "Month", 120 + 26 * len(months), showlegend=True)
    for state, (colour, symbol) in _STATES.items():
        if len(own := dates[days["state"] == state]):
            found.add_scatter(
                x=own.dt.day,
                y=own.dt.strftime("%b %Y"),
                customdata=own.dt.strftime("%Y-%m-%d"),
                name=f"{word(state)} ({len(own)})",
                mode="markers",
                marker={"color": colour, "symbol": symbol, "size": 17},
                unselected={"marker": {"opacity": 1}},
                hovertemplate=f"%{{customdata}}: {word(state)}<extra></extra>",
            )
    found.update_xaxes(range=[0.3, 31.7], dtick=1, showgrid=False, fixedrange=True)
    found.update_yaxes(type="category", categoryarray=months, range=[len(months) - 0.5, -0.5])
    return found.update_yaxes(showgrid=False, fixedrange=True)


def signals_by_day(counts: pd.DataFrame) -> go.Figure:
    """How many power signals were in each state. `counts` has `local_date`, `state`, `signals`."""
    found = style.by_day("Power signals, count", counts["local_date"], height=280, barmode="stack")
    for state in sorted(_STATES, key=lambda state: state != "failure"):
        if len(own := counts[counts["state"] == state]):
            colour = _STATES[state][0]
            found.add_bar(
                x=own["local_date"], y=own["signals"], name=word(state), marker_color=colour
            )
    return found.update_layout(showlegend=True, hovermode="x unified")


def day_curves(curves: pd.DataFrame, *, is_stuck: bool) -> go.Figure:
    """`curves` has `local_time`, `power_kw`, `tracking_kw` and `stuck_kw`."""
    found = style.figure("Time on the plant's clock", "Power, kW", showlegend=True)
    drawn = [
        ("power_kw", "Measured", {"color": style.INK, "width": 2.5}),
        ("tracking_kw", "Simulated, tracking", {"color": style.BLUE, "dash": "dot"}),
        *[("stuck_kw", "Simulated, stuck", {"color": style.RED, "dash": "dash"})] * is_stuck,
    ]
    for column, name, line in drawn:
        if curves[column].notna().any():
            found.add_scatter(
                x=curves["local_time"], y=curves[column], name=name, mode="lines", line=line
            )
    found.update_xaxes(tickformat="%H:%M").update_yaxes(rangemode="tozero", hoverformat=",.4~r")
    return found.update_layout(hovermode="x unified")
