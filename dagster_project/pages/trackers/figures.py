"""Tracker states by day, and the curves of one day."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.wording import word

_STATES = {
    "failure": style.RED,
    "working": style.SKY,
    "undefined": style.PALE,
    "stow": style.GREEN,
    "curtailed": style.PURPLE,
    "missing_data": style.GREY,
}


def signals_by_day(counts: pd.DataFrame) -> go.Figure:
    """How many power signals were in each state. `counts` has `local_date`, `state`, `signals`."""
    found = style.by_day("Power signals, count", counts["local_date"], height=280, barmode="stack")
    for state, colour in _STATES.items():
        if len(own := counts[counts["state"] == state]):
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
