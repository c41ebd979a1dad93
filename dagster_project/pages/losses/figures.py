"""Where the energy went."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.wording import number, percent, word

_COLOURS = {
    "curtailment": style.PURPLE,
    "outage": style.INK,
    "snow": "#a9dcec",
    "derating": "#8c510a",
    "clipping": style.SKY,
    "strings": style.RED,
    "trackers": style.BLUE,
    "capacity": "#882255",
    "shading": "#44726b",
    "stow": "#7a8c2e",
    "soiling": style.ORANGE,
    "degradation": "#c9bd6a",
    "unexplained": "#b8c0c7",
}


def waterfall(expected_kwh: float, actual_kwh: float, causes: pd.DataFrame) -> go.Figure:
    """From expected to delivered energy. `causes` has `cause` and `energy_lost_kwh`, in order."""
    lost = causes["energy_lost_kwh"].fillna(0).to_numpy(dtype=float)
    levels = expected_kwh - np.append(0, np.cumsum(lost))
    # From zero, a loss of one percent would be too thin to see.
    span = max(np.ptp(levels), 0.01 * expected_kwh)
    floor = max(levels.min() - 0.35 * span, 0)
    steps = [
        "not assessed" if pd.isna(kwh) else _step(kwh, expected_kwh)
        for kwh in causes["energy_lost_kwh"]
    ]
    title = "kWh" + ", not from 0" * bool(floor)
    height = 150 + 24 * len(causes)
    found = style.figure(title, "", height, showlegend=False)
    found.add_bar(
        y=["Expected", *map(word, causes["cause"]), "Delivered"],
        base=[0, *np.minimum(levels[:-1], levels[1:]), 0],
        x=[expected_kwh, *np.abs(lost), actual_kwh],
        orientation="h",
        marker_color=[style.GREEN, *causes["cause"].map(_COLOURS).fillna(style.GREY), style.GREEN],
        hoverinfo="skip",
    )
    style.with_figures(found, [number(expected_kwh), *steps, number(actual_kwh)])
    return found.update_xaxes(range=[floor, levels.max() + 0.02 * span], nticks=3)


def _step(lost_kwh: float, expected_kwh: float) -> str:
    if number(lost_kwh) == "0":
        return "0"
    share = percent(100 * abs(lost_kwh) / expected_kwh if expected_kwh else None)
    return f"{'−' if lost_kwh > 0 else '+'}{number(abs(lost_kwh))} ({share})"


def losses_over_time(ledger: pd.DataFrame, *, by_month: bool) -> go.Figure:
    """Stacked causes. `ledger` has `start`, `cause` and `energy_lost_kwh`."""
    if by_month:
        found = style.figure("Month", "Energy lost, kWh a month", xaxis_tickformat="%b %Y")
    else:
        found = style.by_day("Energy lost, kWh a day", ledger["start"])
    # At an unknown value Plotly starts the stack again from zero, and hides a loss.
    for cause, rows in ledger.dropna().groupby("cause", sort=False):
        if rows["energy_lost_kwh"].any():
            found.add_bar(
                x=rows["start"],
                y=rows["energy_lost_kwh"],
                name=word(cause),
                width=style.DAY_MS * (24 if by_month else 0.8),
                marker_color=_COLOURS.get(cause, style.GREY),
            )
    found.update_yaxes(tickformat=",~f", hoverformat=",.1f")
    return found.update_layout(barmode="relative", showlegend=True, hovermode="x unified")


def day_balance(hours: pd.DataFrame, causes: pd.DataFrame) -> go.Figure:
    """Each hour's `actual_kwh` with the causes on top, and its `expected_kwh`, by its start."""
    found = style.figure("Hour from, local time", "Mean power, kW", 380, xaxis_type="category")
    found.add_bar(x=hours.index, y=hours["actual_kwh"], name="Measured", marker_color=style.GREEN)
    # The unexplained rest has either sign, and shows as the gap to the line.
    for cause, kwh in causes.drop(columns="unexplained", errors="ignore").items():
        found.add_bar(x=hours.index, y=kwh, name=word(cause), marker_color=_COLOURS[cause])
    line = {"color": style.INK, "width": 1.5}
    found.add_scatter(x=hours.index, y=hours["expected_kwh"], name="Expected", line=line)
    found.update_yaxes(tickformat=",~f", hoverformat=",.1f")
    found.update_xaxes(nticks=6, tickangle=0)
    return found.update_layout(barmode="relative", showlegend=True, hovermode="x unified")
