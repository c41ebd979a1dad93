"""How far the power model and the tracker verdicts can be trusted."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Pair, Table, worded
from dagster_project.pages.view import View
from dagster_project.wording import percent, word

_CORRELATIONS = (0.2, 0.4, 0.6, 0.8, 0.9, 0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9995, 0.9999)
_SYMBOLS = ("circle-open", "square-open", "diamond-open")
_STATES = ["working", "failure", "undefined"]
_MODELS = """
    select device_id as "Power signal", inverter as "Inverter model", is_best as "Used",
        day_count as "Clear days fitted", rmse_kw as "Typical error (RMSE), kW",
        bias_kw as "Bias, kW", 100 * ss4 as "Taylor skill, %"
    from power_models where plant_id = $plant and correlation + std_ratio is not null order by 1, 2
"""
_HELD_OUT = "plant_id = $plant and method = 'moving_threshold' and period = 'held_out'"
_ROC = """
    from threshold_roc join threshold_features using (plant_id, task, feature)
    where plant_id = $plant and is_chosen order by task, point
"""


def page(view: View) -> Blocks:
    models = view.rows("from power_models where plant_id = $plant order by device_id, inverter")
    if models.empty:
        yield view.lacks("power_model", "Power model")
        return
    fitted = models.dropna(subset=["correlation", "std_ratio"])
    if fitted.empty:
        yield Note("Power model: Needs a DC rating, and clear days with working trackers.")
    else:
        caption = (
            "The nearer a model is to the star, the better it follows measured power on the clear "
            "days that it was fitted to. Straight lines mark the correlation r."
        )
        yield Chart("Power models (Taylor diagram)", _taylor(fitted), caption)
    yield from _labels(view)
    yield Table("Power models", worded(view.rows(_MODELS), "Inverter model"))


def _labels(view: View) -> Blocks:
    points = view.rows(_ROC)
    if points.empty:
        yield view.lacks("threshold_calibration", "ROC and confusion matrix")
        return
    caption = "The moving-threshold method, on the days that chose its thresholds, so it flatters."
    curves = Chart("Finding labelled days (ROC)", _roc(points), caption)
    score = view.row(f"from threshold_scores where {_HELD_OUT}")
    if not score:
        yield curves
        return
    caption = (
        f"The same method, each day judged without its label: {percent(100 * score['accuracy'])} "
        f"of {score['day_count']} right (likely from {100 * score['accuracy_low']:.0f} to "
        f"{100 * score['accuracy_high']:.0f}%)."
    )
    matrix = _confusion(view.rows(f"from threshold_confusion where {_HELD_OUT}"))
    yield Pair(curves, Chart("Labels against verdicts (confusion matrix)", matrix, caption))


def _taylor(models: pd.DataFrame) -> go.Figure:
    """Taylor's diagram, cut down to the corner that holds the models."""
    x = models["std_ratio"] * models["correlation"]
    y = models["std_ratio"] * np.sqrt(1 - models["correlation"].clip(-1, 1) ** 2)
    reach = max(1.4 * np.hypot(x - 1, y).max(), 0.02)
    across = "Standard deviation, model ÷ measured (arcs)"
    found = charts.figure(across, "Its uncorrelated part, same ratio", 400)
    guide = {"mode": "lines", "hoverinfo": "skip", "showlegend": False}
    for correlation in _CORRELATIONS:
        slope = np.tan(np.arccos(correlation))
        if 0.15 * reach < slope < 3 * reach:
            end = min(1 + 0.8 * reach, 0.95 * reach / slope)
            ray = {"color": charts.PALE, "width": 1}
            found.add_scatter(x=[0, 9], y=[0, 9 * slope], line=ray, **guide)
            if end > 1 - reach:
                label = {"text": f"r = {correlation}", "showarrow": False, "bgcolor": "white"}
                found.add_annotation(x=end, y=end * slope, **label)
    turn = np.linspace(0, min(np.pi / 2, 3 * reach), 60)
    step = next(step for step in (0.01, 0.02, 0.05, 0.1, 0.25, reach / 3) if reach <= 3.5 * step)
    for radius in 1 + step * np.arange(-3, 4):
        arc = {"color": charts.GREY if radius == 1 else charts.PALE, "width": 1, "dash": "dot"}
        found.add_scatter(x=radius * np.cos(turn), y=radius * np.sin(turn), line=arc, **guide)
    charts.add_points(found, [1], [0], "Measured", charts.STAR, cliponaxis=False)
    for place, (inverter, own) in enumerate(models.groupby("inverter")):
        mark, at = (_SYMBOLS[place % 3], charts.SERIES[place], 11), own.index
        hover = {"hovertext": own["device_id"].map(charts.plain), "hoverinfo": "text+name"}
        charts.add_points(found, x[at], y[at], word(inverter), mark, marker_line_width=2, **hover)
    found.update_xaxes(range=[1 - reach, 1 + reach], tick0=1, dtick=step, constrain="domain")
    found.update_yaxes(range=[0, reach], scaleanchor="x", constrain="domain")
    return found.update_xaxes(showgrid=False).update_yaxes(showgrid=False)


def _roc(points: pd.DataFrame) -> go.Figure:
    """A curve for each `task`, with its `auc`."""
    found = charts.figure("False alarms, % of other days", "Found, % of such days")
    chance = {"color": charts.GREY, "width": 1, "dash": "dot"}
    charts.add_line(found, [0, 100], [0, 100], "Guessing", chance)
    for place, (task, own) in enumerate(points.groupby("task")):
        days = "Stuck days" if task == "failure" else "Days that cannot tell"
        x, y = 100 * own["false_positive_rate"], 100 * own["true_positive_rate"]
        name = f"{days} (area {own['auc'].iloc[0]:.2f})"
        charts.add_line(found, x, y, name, charts.line(place) | {"width": 3})
    return found.update_xaxes(range=[-2, 102]).update_yaxes(range=[-2, 102])


def _confusion(counts: pd.DataFrame) -> go.Figure:
    """`counts` has `label`, `state` and `day_count`."""
    table = counts.pivot_table("day_count", "label", "state", aggfunc="sum")
    table = table.reindex(index=_STATES, columns=_STATES).fillna(0)
    found = charts.figure("Verdict, days", "Label, days", yaxis_autorange="reversed")
    names = [word(state) for state in _STATES]
    return found.add_heatmap(
        x=names,
        y=names,
        z=table.to_numpy(dtype=int).tolist(),
        texttemplate="%{z}",
        textfont={"size": 16},
        colorscale=[[0, "#f4f7f9"], [1, charts.BLUE]],
        showscale=False,
        xgap=3,
        ygap=3,
        hovertemplate="Labelled %{y}, judged %{x}: %{z} days<extra></extra>",
    )
