"""How well the models and the classifier do."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.wording import word

_CORRELATIONS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9999)
_SYMBOLS = ("circle-open", "square-open", "diamond-open")
_STATES = ["working", "failure", "undefined"]


def taylor(models: pd.DataFrame) -> go.Figure:
    """Taylor's diagram, cut down to the corner that holds the models."""
    x = models["std_ratio"] * models["correlation"]
    y = models["std_ratio"] * np.sqrt(1 - models["correlation"].clip(-1, 1) ** 2)
    reach = max(1.4 * np.hypot(x - 1, y).max(), 0.02)
    found = style.figure(
        "Standard deviation, model ÷ measured (arcs)",
        "Its uncorrelated part, same ratio",
        400,
        showlegend=True,
    )
    guide = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    for correlation in _CORRELATIONS:
        slope = np.tan(np.arccos(correlation))
        if 0.15 * reach < slope < 3 * reach:
            end = min(1 + 0.8 * reach, 0.95 * reach / slope)
            ray = {"color": style.PALE, "width": 1}
            found.add_scatter(x=[0, 9], y=[0, 9 * slope], line=ray, **guide)
            if end > 1 - reach:
                found.add_annotation(
                    x=end,
                    y=end * slope,
                    text=f"r = {correlation}",
                    showarrow=False,
                    bgcolor="white",
                )
    turn = np.linspace(0, min(np.pi / 2, 3 * reach), 60)
    step = next(step for step in (0.01, 0.02, 0.05, 0.1, 0.25, reach / 3) if reach <= 3.5 * step)
    for radius in 1 + step * np.arange(-3, 4):
        arc = {"color": style.GREY if radius == 1 else style.PALE, "width": 1, "dash": "dot"}
        found.add_scatter(x=radius * np.cos(turn), y=radius * np.sin(turn), line=arc, **guide)
    star = {"symbol": "star", "size": 15, "color": style.INK}
    found.add_scatter(x=[1], y=[0], name="Measured", mode="markers", marker=star, cliponaxis=False)
    for place, (inverter, own) in enumerate(models.groupby("inverter")):
        marker = {"symbol": _SYMBOLS[place % 3], "size": 11, "color": style.SERIES[place]}
        found.add_scatter(
            x=x[own.index],
            y=y[own.index],
            name=word(inverter),
            mode="markers",
            marker=marker | {"line": {"width": 2}},
            hovertext=own["device_id"].map(style.plain),
            hoverinfo="text+name",
        )
    found.update_xaxes(range=[1 - reach, 1 + reach], tick0=1, dtick=step, constrain="domain")
    found.update_yaxes(range=[0, reach], scaleanchor="x", constrain="domain")
    return found.update_xaxes(showgrid=False).update_yaxes(showgrid=False)


def roc(points: pd.DataFrame) -> go.Figure:
    """A curve for each `task`, with its `auc`."""
    found = style.figure("False alarms, % of other days", "Found, % of such days", showlegend=True)
    chance = {"color": style.GREY, "width": 1, "dash": "dot"}
    found.add_scatter(x=[0, 100], y=[0, 100], name="Guessing", mode="lines", line=chance)
    for place, (task, own) in enumerate(points.groupby("task")):
        days = "Stuck days" if task == "failure" else "Days that cannot tell"
        found.add_scatter(
            x=100 * own["false_positive_rate"],
            y=100 * own["true_positive_rate"],
            name=f"{days} (area {own['auc'].iloc[0]:.2f})",
            mode="lines",
            line=style.line(place) | {"width": 3},
        )
    return found.update_xaxes(range=[-2, 102]).update_yaxes(range=[-2, 102])


def confusion(counts: pd.DataFrame) -> go.Figure:
    """`counts` has `label`, `state` and `day_count`."""
    table = counts.pivot_table("day_count", "label", "state", aggfunc="sum")
    table = table.reindex(index=_STATES, columns=_STATES).fillna(0)
    found = style.figure("Verdict, days", "Label, days", yaxis_autorange="reversed")
    names = [word(state) for state in _STATES]
    return found.add_heatmap(
        x=names,
        y=names,
        z=table.to_numpy(dtype=int).tolist(),
        texttemplate="%{z}",
        textfont={"size": 16},
        colorscale=[[0, "#f4f7f9"], [1, style.BLUE]],
        showscale=False,
        xgap=3,
        ygap=3,
        hovertemplate="Labelled %{y}, judged %{x}: %{z} days<extra></extra>",
    )
