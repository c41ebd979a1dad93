"""How often trackers fail, and how long repairs take."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Pair, Table, Tile, Tiles, worded
from dagster_project.pages.trackers.calendar import unseen_faults
from dagster_project.pages.view import View
from dagster_project.wording import UNKNOWN, amount, number, percent, word

_OWN = "plant_id = $plant and method = 'mle'"
_SIGNALS = f"""
    select device_id as "Power signal", any_value(availability_pct) as "Availability, %",
        any_value(undecided_pct) as "Days undecided, %",
        max(spell_count) filter (state = 'repair') as "Failures seen",
        max(mean_days) filter (state = 'operating') as "Mean days to failure",
        max(mean_days) filter (state = 'repair') as "Mean days to repair",
        max(status) filter (state = 'operating') as "Fit"
    from tracker_reliability where {_OWN}
    group by device_id order by device_id <> 'plant', 2, 1
"""
_RUNNING, _BROKEN = "Days since the last repair", "Days since the failure"
_CHARTS = (
    ("Still working", "reliability", "pct", _RUNNING, "Chance of no failure yet, %"),
    ("Repaired", "maintainability", "pct", _BROKEN, "Chance that it is repaired, %"),
    ("Failure rate", "failure_rate", "per_day", _RUNNING, "Failures a day"),
    ("Availability", "point_availability", "pct", _RUNNING, "Chance that it is working, %"),
)


def page(view: View) -> Blocks:
    signals = view.rows(_SIGNALS)
    if signals.empty:
        yield view.lacks("reliability_fit", "Tracker reliability")
        return
    yield from unseen_faults(view)
    device, *others = names = list(signals["Power signal"])
    if others:
        device = view.controls.choose("Power signal", names, device, _shown)
    own = f"{_OWN} and device_id = $device"
    running, repair = (
        view.row(f"from tracker_reliability where {own} and state = $s", device=device, s=state)
        for state in ("operating", "repair")
    )
    forecast = view.row(f"from tracker_forecast where {own}", device=device)
    undecided = f"of a signal's days; {percent(running['undecided_pct'])} were undecided"
    chance = percent(forecast.get("failure_chance_30d_pct"))
    ends = [percent(forecast.get(f"failure_chance_30d_{end}_pct")) for end in ("low", "high")]
    yield Tiles(
        Tile("Tracker availability", percent(running["availability_pct"]), undecided),
        _mean("Mean time to failure", running),
        _mean("Mean time to repair", repair),
        Tile("Chance of a failure in 30 days", chance, _likely(*ends)),
    )
    if others and device == "plant":
        yield Note("Times and curves are those of one power signal. The chance is that of any.")
    yield from _curves(view, own, device, running["status"])
    caption = "Availability counts a whole day as lost if any tracker behind the signal was stuck."
    yield Table("Power signals", worded(signals, "Fit"), caption)


def _shown(device: str) -> str:
    return "All signals, pooled" if device == "plant" else device


def _likely(low: str, high: str) -> str:
    return "" if UNKNOWN in (low, high) else f"likely from {low} to {high}"


def _mean(label: str, distribution: dict[str, Any]) -> Tile:
    if distribution["mean_days"] is None:
        return Tile(label, UNKNOWN, word(distribution["status"]).lower())
    likely = _likely(number(distribution["mean_low_days"]), number(distribution["mean_high_days"]))
    return Tile(label, amount(distribution["mean_days"], "days"), likely)


def _curves(view: View, own: str, device: str, status: str) -> Blocks:
    curves = view.rows(
        f"from tracker_reliability_curves where {own} order by elapsed_days", device=device
    )
    ended = {_RUNNING: 100 - curves["reliability_pct"], _BROKEN: curves["maintainability_pct"]}
    drawn = []
    for title, name, unit, x_title, y_title in _CHARTS:
        if curves[f"{name}_{unit}"].notna().any():
            figure = charts.figure(x_title, y_title, 300, hovermode="x unified")
            # Each time axis ends where nearly every run or repair has.
            _draw(figure, curves[~(ended[x_title].shift(2) > 99)], name, unit)
            drawn.append(Chart(title, figure))
    if not drawn:
        yield Note(f"Reliability curves: Needs more failures and repairs ({word(status).lower()}).")
    yield from map(Pair, drawn[::2], drawn[1::2])
    if len(drawn) % 2:
        yield drawn[-1]


def _draw(figure: go.Figure, curves: pd.DataFrame, name: str, unit: str) -> None:
    """One curve, with its interval and what was observed."""
    x = curves["elapsed_days"]
    low, high = (curves[f"{name}_{end}_{unit}"] for end in ("low", "high"))
    edge = {"mode": "lines", "line": {"width": 0}, "hoverinfo": "skip"}
    band = {"fill": "tonexty", "fillcolor": "rgba(86, 180, 233, 0.3)"}
    figure.add_scatter(x=x, y=low, showlegend=False, **edge)
    figure.add_scatter(x=x, y=high, name="Confidence interval", **band, **edge)
    charts.add_line(figure, x, curves[f"{name}_{unit}"], "Fitted", charts.line(0))
    if (observed := f"km_{name}_{unit}") in curves:
        steps = {"color": charts.INK, "shape": "hv", "width": 1.5, "dash": "dot"}
        charts.add_line(figure, x, curves[observed], "Observed", steps)
    extent = [0, 102] if unit == "pct" else None
    figure.update_yaxes(rangemode="tozero", hoverformat=".3~r", range=extent)
