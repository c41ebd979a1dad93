"""Energy and power, and the gap to the budget."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style

_MAX_NAMED_CURVES = 12
_MIN_MAP_MINUTES = 15


def energy(rows: pd.DataFrame, grain: str, height: int = 340) -> go.Figure:
    """`rows` has `start`, `made_kwh`, `expected` and `budget`, for each day, month or year."""
    axis, x = f"Energy, kWh a {grain}", rows["start"]
    if grain == "day":
        found = style.by_day(axis, x, height=height)
    else:
        found = style.figure(grain.capitalize(), axis, height, xaxis_type="category")
        x = x.dt.strftime("%b %Y" if grain == "month" else "%Y")
    days = list(rows["start"].dt.strftime("%Y-%m-%d"))
    found.add_bar(x=x, y=rows["made_kwh"], name="Produced", marker_color=style.SKY, customdata=days)
    marks = {"expected": ("circle", style.INK), "budget": ("diamond", style.RED)}
    for name, (symbol, colour) in marks.items():
        if rows[name].notna().any():
            found.add_scatter(
                x=x,
                y=rows[name],
                name=name.capitalize(),
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": 7 if len(rows) < 100 else 3},
                customdata=days,
            )
    found.update_yaxes(tickformat=",~f", hoverformat=",.0f")
    return found.update_layout(showlegend=True, hovermode="x unified")


def power_curves(samples: pd.DataFrame) -> go.Figure:
    """A line of `power_kw` by `local_time` for each `device_id`."""
    is_crowded = samples["device_id"].nunique() > _MAX_NAMED_CURVES
    found = style.figure("Local time", "AC power, kW", showlegend=not is_crowded)
    found.add_traces(
        [
            {
                "type": "scatter",
                "x": rows["local_time"].to_numpy(),
                "y": rows["power_kw"].to_numpy(),
                "name": style.plain(device),
                "mode": "lines",
                "line": {"color": style.BLUE, "width": 0.6} if is_crowded else style.line(number),
            }
            for number, (device, rows) in enumerate(samples.groupby("device_id"))
        ]
    )
    found.update_xaxes(tickformat="%H:%M", hoverformat="%H:%M")
    return found.update_yaxes(tickformat=",~f", hoverformat=",.1f")


def power_map(samples: pd.DataFrame) -> go.Figure:
    """A column for each day, and a row for each time of day."""
    step = max(samples["interval_s"].max() / 60, _MIN_MAP_MINUTES)
    clock = samples["local_time"].dt
    hour = (np.floor((60 * clock.hour + clock.minute) / step) + 0.5) * step / 60
    table = samples.groupby(["local_date", hour])["power_kw"].mean().unstack().asfreq("D").T
    found = style.by_day("Local time, h", table.columns.to_series(), plot_bgcolor=style.PALE)
    found.add_heatmap(
        x=table.columns,
        y=table.index,
        z=table.to_numpy(dtype="float32"),
        colorscale="Viridis",
        colorbar={"title": {"text": "kW"}, "thickness": 12},
        hoverongaps=False,
        hovertemplate="%{x}, %{y:.1f} h: %{z:,.1f} kW<extra></extra>",
    )
    return found.update_xaxes(showgrid=False).update_yaxes(dtick=3, showgrid=False)


def budget_gap(steps: pd.Series) -> go.Figure:
    """A bar for each part of the gap, in kWh by its name."""
    found = style.figure("Against budget, kWh", "", 100 + 24 * len(steps), showlegend=False)
    found.add_bar(
        y=steps.index,
        x=steps,
        orientation="h",
        marker_color=[style.GREEN if kwh > 0 else style.RED for kwh in steps],
        hoverinfo="skip",
    )
    return style.with_figures(found, [f"{kwh:+,.0f}" for kwh in steps])
