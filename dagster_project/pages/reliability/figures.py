"""Reliability curves."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style


def curve(curves: pd.DataFrame, name: str, unit: str, x_title: str, y_title: str) -> go.Figure:
    """One curve of `tracker_reliability_curves`, with its interval and what was observed."""
    found = style.figure(x_title, y_title, 300, showlegend=True, hovermode="x unified")
    x = curves["elapsed_days"]
    edge = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    found.add_scatter(x=x, y=curves[f"{name}_low_{unit}"], showlegend=False, **edge)
    found.add_scatter(
        x=x,
        y=curves[f"{name}_high_{unit}"],
        name="Confidence interval",
        fill="tonexty",
        fillcolor="rgba(86, 180, 233, 0.3)",
        **edge,
    )
    found.add_scatter(
        x=x, y=curves[f"{name}_{unit}"], name="Fitted", mode="lines", line=style.line(0)
    )
    if (observed := f"km_{name}_{unit}") in curves:
        steps = {"color": style.INK, "shape": "hv", "width": 1.5, "dash": "dot"}
        found.add_scatter(x=x, y=curves[observed], name="Observed", mode="lines", line=steps)
    found.update_yaxes(rangemode="tozero", hoverformat=".3~r")
    return found.update_yaxes(range=[0, 102]) if unit == "pct" else found
