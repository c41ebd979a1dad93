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
        "not<br>assessed" if pd.isna(kwh) else _step(kwh, expected_kwh)
        for kwh in causes["energy_lost_kwh"]
    ]
    title = "Energy, kWh" + " (axis does not start at 0)" * bool(floor)
    found = style.figure("", title, 380, yaxis_tickformat=",~f", showlegend=False, bargap=0.25)
    found.add_bar(
        x=["Expected", *(word(one).replace(" ", "<br>") for one in causes["cause"]), "Delivered"],
        base=[0, *np.minimum(levels[:-1], levels[1:]), 0],
        y=[expected_kwh, *np.abs(lost), actual_kwh],
        text=[number(expected_kwh), *steps, number(actual_kwh)],
        textposition="outside",
        constraintext="none",
        cliponaxis=False,
        marker_color=[style.GREEN, *causes["cause"].map(_COLOURS).fillna(style.GREY), style.GREEN],
        hovertemplate="%{x}<br>%{text}<extra></extra>",
    )
    return found.update_yaxes(range=[floor, levels.max() + 0.18 * span])


def _step(lost_kwh: float, expected_kwh: float) -> str:
    if not lost_kwh:
        return "0"
    share = percent(100 * abs(lost_kwh) / expected_kwh if expected_kwh else None)
    return f"{'−' if lost_kwh > 0 else '+'}{number(abs(lost_kwh))}<br>{share}"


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
                marker_color=_COLOURS.get(cause, style.GREY),
            )
    found.update_yaxes(tickformat=",~f", hoverformat=",.1f")
    return found.update_layout(barmode="relative", showlegend=True, hovermode="x unified")
