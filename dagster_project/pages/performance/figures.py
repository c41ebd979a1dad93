"""Inverters beside their peers."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style

_RATIO = "Output against healthy peers, %"
_SCALE = [[0, "#67000d"], [0.45, style.RED], [0.72, "#fde3c4"], [0.8, "#f4f6f7"], [1, style.SKY]]


def ranking(ratios: pd.Series, is_flagged: pd.Series) -> go.Figure:
    """A bar from 100% for each inverter, in the order given. Both are indexed by inverter."""
    height = 100 + 30 * len(ratios)
    found = style.figure(_RATIO, "", height, yaxis_type="category", showlegend=False)
    found.add_bar(
        y=[style.plain(name) for name in ratios.index],
        x=ratios - 100,
        base=100,
        orientation="h",
        customdata=list(ratios.index),
        text=[f"{ratio:.1f}" for ratio in ratios],
        textposition="outside",
        cliponaxis=False,
        marker_color=[style.RED if flagged else style.GREY for flagged in is_flagged],
        hoverinfo="skip",
    )
    low, high = min(ratios.min(), 95), max(ratios.max(), 101)
    found.update_xaxes(range=[low - 0.2 * (high - low), high + 0.2 * (high - low)])
    return found.update_yaxes(autorange="reversed")


def ratio_map(table: pd.DataFrame) -> go.Figure:
    """A row for each inverter and a column for each day. Unknown days stay blank."""
    height = min(140 + 18 * len(table), 900)
    found = style.by_day("Inverter", table.columns.to_series(), height=height)
    found.add_heatmap(
        x=table.columns,
        y=[style.plain(name) for name in table.index],
        z=table.to_numpy(dtype="float32"),
        zmin=60,
        zmax=110,
        colorscale=_SCALE,
        colorbar={"title": {"text": "% of peers"}, "thickness": 12},
        hoverongaps=False,
        hovertemplate="%{y}, %{x}: %{z:.1f}%<extra></extra>",
    )
    return found.update_yaxes(type="category", autorange="reversed")


def ratio_over_time(days: pd.DataFrame, orders: pd.DataFrame) -> go.Figure:
    """One inverter's `peer_ratio_pct` by `local_date`, with the days of its orders marked."""
    found = style.by_day(_RATIO, days["local_date"], showlegend=False)
    for order in orders.itertuples():
        first, last = order.opened_on, order.last_seen_on
        half = pd.Timedelta(hours=12)
        found.add_vrect(first - half, last + half, fillcolor=style.RED, opacity=0.1, line_width=0)
    found.add_hline(100, line={"color": style.GREY, "width": 1})
    found.add_scatter(
        x=days["local_date"],
        y=days["peer_ratio_pct"],
        mode="markers",
        marker={"color": style.BLUE, "size": 6 if len(days) < 200 else 4},
        hovertemplate="%{x}: %{y:.1f}%<extra></extra>",
    )
    return found
