"""Where the energy went."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Chart
from dagster_project.wording import number, share, word

_COLOURS = {
    "curtailment": charts.PURPLE,
    "outage": charts.INK,
    "snow": "#a9dcec",
    "derating": "#8c510a",
    "clipping": charts.SKY,
    "strings": charts.RED,
    "trackers": charts.BLUE,
    "capacity": "#882255",
    "shading": "#44726b",
    "stow": "#7a8c2e",
    "soiling": charts.ORANGE,
    "degradation": "#c9bd6a",
    "unexplained": "#b8c0c7",
}
_STACKED = charts.AMOUNTS | {"barmode": "relative", "hovermode": "x unified"}


def waterfall(expected_kwh: float, actual_kwh: float, causes: pd.DataFrame) -> go.Figure:
    """From expected to delivered energy. `causes` has `cause` and `energy_lost_kwh`, in order."""
    lost = causes["energy_lost_kwh"].fillna(0).to_numpy(dtype=float)
    levels = expected_kwh - np.append(0, np.cumsum(lost))
    # From zero, a loss of one percent would be too thin to see.
    span = max(np.ptp(levels), 0.01 * expected_kwh)
    floor = max(levels.min() - 0.35 * span, 0)
    names = ["Expected", *map(word, causes["cause"]), "Delivered"]
    bars = pd.Series([expected_kwh, *np.abs(lost), actual_kwh], names)
    colours = [charts.GREEN, *causes["cause"].map(_COLOURS).fillna(charts.GREY), charts.GREEN]
    base = [0, *np.minimum(levels[:-1], levels[1:]), 0]
    title, height = "kWh" + ", not from 0" * bool(floor), 150 + 24 * len(causes)
    found = charts.bars_across(title, height, bars, colours, base=base, hoverinfo="skip")
    steps = [_step(kwh, expected_kwh) for kwh in causes["energy_lost_kwh"]]
    charts.with_figures(found, [number(expected_kwh), *steps, number(actual_kwh)])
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
        found = charts.figure("Month", "Energy lost, kWh a month", xaxis_tickformat="%b %Y")
    else:
        found = charts.by_day("Energy lost, kWh a day", ledger["start"])
    # At an unknown value Plotly starts the stack again from zero, and hides a loss.
    for cause, rows in ledger.dropna().groupby("cause", sort=False):
        if (kwh := rows["energy_lost_kwh"]).any():
            colour = _COLOURS.get(cause, charts.GREY)
            found.add_bar(x=rows["start"], y=kwh, name=word(cause), marker_color=colour)
    found.update_traces(width=charts.DAY_MS * (24 if by_month else 0.8))
    return found.update_layout(**_STACKED)


def day_balance(hours: pd.DataFrame, causes: pd.DataFrame) -> go.Figure:
    """Each hour's `actual_kwh` with the causes on top, and its `expected_kwh`, by its start."""
    found = charts.figure("Hour from, local time", "Mean power, kW", 380, **_STACKED)
    found.add_bar(x=hours.index, y=hours["actual_kwh"], name="Measured", marker_color=charts.GREEN)
    # The unexplained rest has either sign, and shows as the gap to the line.
    for cause, kwh in causes.drop(columns="unexplained", errors="ignore").items():
        found.add_bar(x=hours.index, y=kwh, name=word(cause), marker_color=_COLOURS[cause])
    line = {"color": charts.INK, "width": 1.5}
    found.add_scatter(x=hours.index, y=hours["expected_kwh"], name="Expected", line=line)
    return found.update_xaxes(type="category", nticks=6, tickangle=0)


def budget_gap(gap: pd.Series, losses: pd.DataFrame) -> Chart:
    caption = f"The bars add up to {gap['gap_kwh']:+,.0f} kWh, over the time with readings. "
    caption += "The allowance is what a plant with no loss would have made above its budget."
    if pd.isna(gap["weather_kwh"]):
        steps = {"Weather and allowance": gap["allowance_kwh"]}
        caption += " Without a budgeted and a measured insolation, weather is not told apart."
    else:
        steps = {"Weather": gap["weather_kwh"], "Allowance": gap["allowance_kwh"]}
    steps |= {word(one.cause): -one.kwh for one in losses.itertuples()}
    bars, height = pd.Series(steps), 100 + 24 * len(steps)
    colours = [charts.GREEN if kwh > 0 else charts.RED for kwh in bars]
    figure = charts.bars_across("Against budget, kWh", height, bars, colours, hoverinfo="skip")
    charts.with_figures(figure, [f"{kwh:+,.0f}" for kwh in bars])
    return Chart("The gap to budget", figure, caption)
