"""A device in red, and what it should have done in grey."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style

_OWN = {"color": style.RED, "width": 2}
_REFERENCE = {"color": style.GREY, "width": 2, "dash": "dot"}


def over_days(
    days: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp, name: str, against: str, axis: str
) -> go.Figure:
    """`days` has `local_date`, `own` and `reference`."""
    found = style.by_day(axis, days["local_date"], showlegend=True, hovermode="x unified")
    half = pd.Timedelta(hours=12)
    found.add_vrect(first - half, last + half, fillcolor=style.RED, opacity=0.08, line_width=0)
    # A day without readings breaks the line.
    days = days.set_index("local_date").asfreq("D")
    for column, label, line in (("own", name, _OWN), ("reference", against, _REFERENCE)):
        if days[column].notna().any():
            found.add_scatter(
                x=days.index,
                y=days[column],
                name=style.plain(label),
                line=line,
                mode="lines+markers",
                marker_size=4,
            )
    return found.update_yaxes(rangemode="tozero", tickformat=",~f", hoverformat=",.1f")


def through_day(curves: dict[str, pd.Series], axis: str) -> go.Figure:
    """The device's curve and perhaps a reference, both by local time."""
    found = style.figure("Local time", axis, showlegend=True, hovermode="x unified")
    for (name, curve), line in zip(curves.items(), (_OWN, _REFERENCE), strict=False):
        found.add_scatter(x=curve.index, y=curve, name=style.plain(name), line=line, mode="lines")
    found.update_xaxes(tickformat="%H:%M", hoverformat="%H:%M")
    return found.update_yaxes(rangemode="tozero", tickformat=",~f", hoverformat=",.1f")
