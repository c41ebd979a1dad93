"""What stuck trackers cost, and what they would."""

import pandas as pd

from dagster_project.errors import SettingsError
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles
from dagster_project.pages.charts import BLUE, daily_bars, lines
from dagster_project.pages.money import unpriced_in_period, value_tile
from dagster_project.pages.view import IN_PERIOD, View
from dagster_project.what_if import tracker_what_if
from dagster_project.wording import amount, counted, money, percent

_SOURCES = {
    "outage_log": "tracker_outages.csv",
    "logged_angles": "logged angles",
    "detected": "the power curves",
}
_TOTALS = f"""
    select count(loss_pct) as assessed, count(loss_pct) filter (stuck_pct > 0) as stuck,
        count(*) filter (status = 'partly_known') as partial,
        string_agg(distinct share_source, ' ' order by share_source) as sources,
        sum(energy_lost_kwh) as kwh, sum(revenue_lost) as revenue,
        100 * kwh / nullif(sum(tracking_energy_kwh) filter (energy_lost_kwh is not null), 0)
            as share,
        sum(simulated_loss_kwh) as simulated_kwh
    from tracker_loss_daily where {IN_PERIOD}
"""
_MONTHS = """
    select strftime(local_month, '%Y-%m') as "Month", loss_pct as "Loss, %",
        energy_lost_kwh as "Energy lost, kWh", revenue_lost as "Value", currency as "Currency",
        stuck_day_count as "Days with stuck trackers", assessed_day_count as "Days assessed"
    from tracker_loss_monthly
    where plant_id = $plant and local_month between date_trunc('month', $since) and $last
    order by local_month desc
"""
_BY_ANGLE = """
    select angle_deg, avg(loss_pct) as loss_pct, case
        when clear_sky_index >= 0.85 then 'Clear days'
        when clear_sky_index >= 0.5 then 'Mixed days' else 'Overcast days' end as sky
    from tracker_loss_table
    where plant_id = $plant and clear_sky_index is not null and angle_deg between $least and $most
    group by all
"""


def page(view: View) -> Blocks:
    yield from [note] if (note := view.without_data()) else _period(view)
    # It rests on the whole record, and on no day of the period.
    if view.controls.is_live:
        yield from _what_if(view)


def _period(view: View) -> Blocks:
    totals = view.row(_TOTALS)
    if not totals["assessed"]:
        yield view.lacks("tracker_loss", "Tracker loss")
        return
    assessed = f"of {counted(totals['assessed'], 'assessed day')}"
    if sources := (totals["sources"] or "").split():
        assessed += f", by {' and '.join(_SOURCES.get(name, name) for name in sources)}"
    if totals["partial"]:
        assessed += f"; only part of the plant is known on {totals['partial']}"
    share = f"{percent(totals['share'])} of the energy with healthy trackers"
    lost = Tile("Lost to stuck trackers", amount(totals["kwh"], "kWh"), share)
    if totals["kwh"] is None:
        simulated = amount(totals["simulated_kwh"], "kWh")
        lost = Tile("Simulated loss", simulated, "the ledger needs the plant's power")
    yield Tiles(
        lost,
        value_tile(view, totals["revenue"], unpriced_in_period(view, "trackers")),
        Tile("Days with stuck trackers", f"{totals['stuck']:,}", assessed),
    )
    days = view.rows(
        "from tracker_loss_daily where plant_id = $plant and local_date between $since and $last"
    )
    bars = daily_bars(days["local_date"], days["loss_pct"], "Loss, % of the day's energy", BLUE)
    caption = "As the ledger has it. On a day without measured power, it is simulated."
    yield Chart("Loss by day", bars, caption)
    months = view.since.replace(day=1), pd.Period(view.last, "M").end_time.date()
    caption = "Whole months, also beyond the period."
    yield Table("Loss by month", view.rows(_MONTHS), caption, days=months)


def _what_if(view: View) -> Blocks:
    model = view.row("from tracker_loss_models where plant_id = $plant and is_chosen")
    if not model:
        yield view.lacks("loss_equation", "What-if")
        return
    least, most = int(model["min_angle_deg"]), int(model["max_angle_deg"])
    table = view.rows(_BY_ANGLE, least=least, most=most)
    table = table.pivot_table("loss_pct", "angle_deg", "sky")
    angle_title = "Stuck angle, degrees" + " (negative faces east)" * (least < 0)
    figure = lines(table, angle_title, "Loss, % of the day's energy")
    caption = "With the whole plant stuck; means of the record."
    yield Chart("What if trackers stick?", figure, caption)
    share = view.controls.slide("stuck", "Share of the plant that is stuck, %", 0, 100, 10)
    angle = view.controls.slide("angle", angle_title, least, most, 0)
    sky = view.controls.slide("sky", "The day's sunlight, % of a clear sky's", 0, 100, 80)
    try:
        answer = tracker_what_if(view.workspace, view.plant.id, sky / 100, [(share, angle)])
    except SettingsError as error:
        yield Note(str(error), is_warning=True)
        return
    error_text = f"of the day's energy, give or take {answer.rmse_pct:.1f} points"
    yield Tiles(
        Tile("It would lose", percent(answer.loss_pct), error_text),
        Tile("On a typical such day", amount(answer.energy_lost_kwh, "kWh")),
        Tile("Worth", money(answer.revenue_lost, answer.currency)),
    )
    if answer.warning:
        yield Note(answer.warning, is_warning=True)
