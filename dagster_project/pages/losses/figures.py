"""Where the energy went."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.pages.charts import bars_across, with_figures
from dagster_project.wording import number, share, word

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
_STACKED = style.AMOUNTS | {"barmode": "relative", "hovermode": "x unified"}


def waterfall(expected_kwh: float, actual_kwh: float, causes: pd.DataFrame) -> go.Figure:
    """From expected to delivered energy. `causes` has `cause` and `energy_lost_kwh`, in order."""
    lost = causes["energy_lost_kwh"].fillna(0).to_numpy(dtype=float)
    levels = expected_kwh - np.append(0, np.cumsum(lost))
    # From zero, a loss of one percent would be too thin to see.
    span = max(np.ptp(levels), 0.01 * expected_kwh)
    floor = max(levels.min() - 0.35 * span, 0)
    names = ["Expected", *map(word, causes["cause"]), "Delivered"]
    bars = pd.Series([expected_kwh, *np.abs(lost), actual_kwh], names)
    colours = [style.GREEN, *causes["cause"].map(_COLOURS).fillna(style.GREY), style.GREEN]
    base = [0, *np.minimum(levels[:-1], levels[1:]), 0]
    title, height = "kWh" + ", not from 0" * bool(floor), 150 + 24 * len(causes)
    found = bars_across(title, height, bars, colours, base=base, hoverinfo="skip")
    steps = [_step(kwh, expected_kwh) for kwh in causes["energy_lost_kwh"]]
    with_figures(found, [number(expected_kwh), *steps, number(actual_kwh)])
    return found.update_xaxes(range=[floor, levels.max() + 0.02 * span], nticks=3)


def _step(lost_kwh: float, expected_kwh: float) -> str:
    if pd.isna(lost_kwh):
        return "not assessed"
    if number(lost_kwh) == "0":
        return "0"
    sign = "−" if lost_kwh > 0 else "+"
    return f"{sign}{number(abs(lost_kwh))} ({share(abs(lost_kwh), expected_kwh)})"


def losses_over_time(ledger: pd.DataFrame, *, by_month: bool) -> go.Figure:
    """Stacked causes. `ledger` has `start`, `cause` and `energy_lost_kwh`."""
    if by_month:
        found = style.figure("Month", "Energy lost, kWh a month", xaxis_tickformat="%b %Y")
    else:
        found = style.by_day("Energy lost, kWh a day", ledger["start"])
    # At an unknown value Plotly starts the stack again from zero, and hides a loss.
    for cause, rows in ledger.dropna().groupby("cause", sort=False):
        if (kwh := rows["energy_lost_kwh"]).any():
            colour = _COLOURS.get(cause, style.GREY)
            found.add_bar(x=rows["start"], y=kwh, name=word(cause), marker_color=colour)
    found.update_traces(width=style.DAY_MS * (24 if by_month else 0.8))
    return found.update_layout(**_STACKED)


def day_balance(hours: pd.DataFrame, causes: pd.DataFrame) -> go.Figure:
    """Each hour's `actual_kwh` with the causes on top, and its `expected_kwh`, by its start."""
    found = style.figure("Hour from, local time", "Mean power, kW", 380, **_STACKED)
    found.add_bar(x=hours.index, y=hours["actual_kwh"], name="Measured", marker_color=style.GREEN)
    # The unexplained rest has either sign, and shows as the gap to the line.
    for cause, kwh in causes.drop(columns="unexplained", errors="ignore").items():
        found.add_bar(x=hours.index, y=kwh, name=word(cause), marker_color=_COLOURS[cause])
    line = {"color": style.INK, "width": 1.5}
    found.add_scatter(x=hours.index, y=hours["expected_kwh"], name="Expected", line=line)
    return found.update_xaxes(type="category", nticks=6, tickangle=0)
