"""The site's sunlight, and whether it can carry a load."""

import pandas as pd
import plotly.graph_objects as go

from dagster_project.pages import charts
from dagster_project.pages.blocks import Blocks, Chart, Note, Pair, Table, worded
from dagster_project.pages.view import View
from dagster_project.wording import word

_HOUR = "Hour of the day, by its start on the plant's clock"
_SEASONS = ("spring", "summer", "autumn", "winter")
_CELL = "plant_id = $plant and season = $season and hour = $hour"
_DISTRIBUTIONS = f"""
    select distribution as "Distribution", aic - min(aic) over () as "AIC above the best",
        p_value as "p of the chi-square test", is_rejected as "Rejected",
        mean_w_m2 as "Mean, W/m²", std_w_m2 as "Standard deviation, W/m²", sample_count as "Days"
    from irradiance_models where {_CELL} and status = 'fitted' order by aic_rank
"""
_BINS = f"""
    select (bin_low_w_m2 + bin_high_w_m2) / 2 as middle, day_count, fitted_day_count
    from irradiance_histograms where {_CELL} and distribution = $distribution order by 1
"""
_SYSTEM = "coalesce(panel_count || ' panels', 'The plant')"
_SYSTEMS = f"""
    select {_SYSTEM} as "System", demand_kwh_per_year as "Demand a year, kWh",
        energy_not_served_kwh_per_year as "Not served a year, kWh",
        loss_of_load_hours_per_year as "Hours short a year",
        100 * target_worst_lolp as "Short in the worst target hour, %", status as "Status"
    from adequacy_summary where plant_id = $plant order by panel_count
"""


def page(view: View) -> Blocks:
    yield from _distributions(view)
    yield from _adequacy(view)


def _distributions(view: View) -> Blocks:
    models = view.rows("from irradiance_models where plant_id = $plant order by hour")
    cells = models[models["is_best"].fillna(False)]
    if cells.empty:
        analysis = "hourly_irradiance" if models.empty else "irradiance_fit"
        yield view.lacks(analysis, "Irradiance distributions")
        return
    seasons = [season for season in _SEASONS if season in set(cells["season"])]
    season = view.controls.choose("Season", seasons, seasons[0], word)
    own = cells[cells["season"] == season]
    brightest = own.loc[own["sample_mean_w_m2"].idxmax(), "hour"]
    hours = list(map(str, own["hour"]))
    hour = int(view.controls.choose("Hour", hours, str(brightest), "{}:00".format))
    distributions = view.rows(_DISTRIBUTIONS, season=season, hour=hour)
    best = distributions["Distribution"][0]
    bins = view.rows(_BINS, season=season, hour=hour, distribution=best)
    means = models.pivot_table("sample_mean_w_m2", "hour", "season")[seasons].rename(columns=word)
    day = charts.lines(means, _HOUR, "Horizontal irradiance, W/m²")
    when = f"{season}, {hour}:00 to {hour + 1}:00"
    verdict = "The best distribution."
    if distributions["Rejected"].fillna(False)[0]:
        verdict = "Even the best distribution is rejected here."
    yield Pair(
        Chart("The mean day of each season", day, "Seasons with enough days for a fit."),
        Chart(f"Sunlight in {when}", _histogram(bins, f"Fitted: {word(best)}"), verdict),
    )
    yield Table(
        f"Distributions fitted to {when}", worded(distributions, "Distribution"), "Best first."
    )


def _histogram(bins: pd.DataFrame, fit: str) -> go.Figure:
    found, x = (
        charts.figure("Horizontal irradiance, W/m²", "Days, count", bargap=0.05),
        bins["middle"],
    )
    found.add_bar(x=x, y=bins["day_count"], name="Recorded", marker_color=charts.SKY)
    y = bins["fitted_day_count"]
    return found.add_scatter(x=x, y=y, name=fit, mode="lines+markers", line_color=charts.INK)


def _adequacy(view: View) -> Blocks:
    hours = view.rows(
        f"select *, {_SYSTEM} as system from adequacy_hourly "
        "where plant_id = $plant and lolp is not null order by panel_count, hour"
    )
    if hours.empty:
        yield view.lacks("supply_adequacy", "Adequacy")
        return
    sizing = view.row("from adequacy_summary where plant_id = $plant and sizing_status is not null")
    if sizing.get("target_lolp") is not None:
        target = (
            f"Keeping the chance of falling short under {100 * sizing['target_lolp']:g}% in each "
            f"of the hours {sizing['target_hours']}"
        )
        if sizing["fewest_panels"] is None:
            yield Note(f"{target}: {word(sizing['sizing_status']).lower()}.")
        else:
            yield Note(f"{target} takes {sizing['fewest_panels']} panels.")
    table = 100 * hours.pivot_table("lolp", "hour", "system")[hours["system"].unique()]
    figure = charts.lines(table.reindex(range(24)), _HOUR, "Chance that output is below load, %")
    yield Chart("Loss of load by hour", figure, "There is no battery, so every night falls short.")
    systems = worded(view.rows(_SYSTEMS), "Status")
    yield Table("Supply against demand", systems, "Yearly figures include the nights.")
