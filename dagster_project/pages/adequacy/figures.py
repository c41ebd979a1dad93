"""The distribution of an hour's irradiance."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import chart_style as style
from dagster_project.wording import word


def histogram(bins: pd.DataFrame) -> go.Figure:
    """The rows of `irradiance_histograms` for one season, hour and distribution."""
    found = style.figure("Horizontal irradiance, W/m²", "Days, count", showlegend=True, bargap=0.05)
    middle = (bins["bin_low_w_m2"] + bins["bin_high_w_m2"]) / 2
    found.add_bar(x=middle, y=bins["day_count"], name="Recorded", marker_color=style.SKY)
    return found.add_scatter(
        x=middle,
        y=bins["fitted_day_count"],
        name=f"Fitted: {word(bins['distribution'].iloc[0])}",
        mode="lines+markers",
        line={"color": style.INK},
    )
