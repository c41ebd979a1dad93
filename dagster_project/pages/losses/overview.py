"""The morning answer, for the fleet and for one plant."""

import pandas as pd

from dagster_project.errors import listed
from dagster_project.notices import settings_mistakes
from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles, headed
from dagster_project.pages.losses.ledger import Balance
from dagster_project.pages.losses.orders import Orders
from dagster_project.pages.view import ALL_IN_PERIOD, View
from dagster_project.wording import amount, counted, percent

# Below this coverage the energy balance, too, calls a day partial.
_WHOLE_DAY_PCT = 90
# Hours without communication count neither as up nor as down.
_AVAILABILITY = (
    "100 - 100 * sum(down_hours) / nullif(sum(sunlit_hours - no_communication_hours), 0)"
)
_PLANTS = f"""
    select plant_id, energy_kwh, day_count, pr_pct, lost_kwh, lost_pct, availability_pct,
        silent_pct, coalesce(open_count, 0) as open_count
    from plants
    left join (
        select plant_id, sum(energy_kwh) as energy_kwh, count(energy_kwh) as day_count,
            weighted_avg(pr_pct, theoretical_energy_kwh) as pr_pct
        from plant_daily where {ALL_IN_PERIOD} group by all
    ) using (plant_id)
    left join (
        select plant_id, sum(energy_lost_kwh) as lost_kwh,
            100 * lost_kwh / nullif(sum(expected_kwh), 0) as lost_pct
        from energy_balance where {ALL_IN_PERIOD} group by plant_id
    ) using (plant_id)
    left join (
        select plant_id, {_AVAILABILITY} as availability_pct,
            100 * sum(no_communication_hours) / nullif(sum(sunlit_hours), 0) as silent_pct
        from availability_daily where device_id = 'plant' and {ALL_IN_PERIOD} group by all
    ) using (plant_id)
    left join (
        select plant_id, count(*) as open_count
        from work_orders where is_open and status <> 'dismissed' and opened_on <= $last group by all
    ) using (plant_id)
    where plant_id in $plants order by plant_id
"""
_INVERTERS = f"""
    select device_id as "Inverter", {_AVAILABILITY} as "Availability, %",
        sum(down_hours) as "Hours down", sum(no_communication_hours) as "Hours without contact",
        -- The zeros of healthy days must not pass for the loss of a day that has no estimate.
        if(bool_or(down_hours > 0 and energy_lost_kwh is null), null, sum(energy_lost_kwh))
            as "Lost while down, kWh",
        sum(energy_kwh) as "Energy, kWh"
    from availability_daily where device_id <> 'plant' and {ALL_IN_PERIOD}
    group by all having sum(down_hours + no_communication_hours) > 0 order by 2, 4 desc, 1
"""
_HEADINGS = {
    "name": "Plant",
    "last_day": "Latest data",
    "day_count": "Days with energy",
    "energy_kwh": "Energy, kWh",
    "lost_kwh": "Lost, kWh",
    "lost_pct": "Lost of expected, %",
    "pr_pct": "Performance ratio, %",
    "availability_pct": "Availability, %",
    "open_count": "Open orders",
}


def fleet(view: View) -> Blocks:
    ledger, orders, plants = Balance(view), Orders(view), view.rows(_PLANTS)
    plants["name"] = plants["plant_id"].map({one.id: one.name for one in view.plants})
    last_days = plants["plant_id"].map({one.id: one.last_day for one in view.plants})
    plants["last_day"] = pd.to_datetime(last_days)
    reporting = f"from {plants['energy_kwh'].count()} of {counted(len(plants), 'plant')}"
    produced = amount(plants["energy_kwh"].sum(min_count=1), "kWh")
    yield from orders.open()
    yield Tiles(Tile("Energy produced", produced, reporting), *ledger.tiles(), orders.tile())
    if late := [one.id for one in view.plants if not one.last_day or one.last_day < view.last]:
        yield Note(f"Data ends before {view.last} at: {listed(late)}.", is_warning=True)
    yield from warnings(view)
    yield from ledger.waterfall()
    caption = "Each plant's own page counts back from its own latest data."
    links = [view.controls.link("losses", plant=one) for one in plants["plant_id"]]
    yield Table("Plants", headed(plants, **_HEADINGS), caption, links)
    yield from ledger.details()


def plant(view: View) -> Blocks:
    ledger, orders, found = Balance(view), Orders(view), view.row(_PLANTS)
    days = f"on {found['day_count'] or 0:,} of {counted(view.day_count, 'day')}"
    if found["pr_pct"] is not None:
        days += f"; performance ratio {percent(found['pr_pct'])}"
    hours = "of sunlit hours"
    if (found["silent_pct"] or 0) >= 0.05:
        hours += f", leaving out {percent(found['silent_pct'])} without contact"
    yield from orders.open()
    yield Tiles(
        Tile("Energy produced", amount(found["energy_kwh"], "kWh"), days),
        *ledger.tiles(),
        Tile("Availability", percent(found["availability_pct"]), hours),
        orders.tile(),
    )
    yield from warnings(view)
    yield from ledger.waterfall()
    yield from ledger.details()
    yield from orders.closed()
    caption = "Sunlit hours only. Hours without contact count neither as up nor as down."
    yield Table("Inverters that were down or silent", view.rows(_INVERTERS), caption)


def warnings(view: View) -> Blocks:
    ids = [view.plant.id] if len(view.plants) == 1 else []
    yield from (Note(text, is_warning=True) for text in settings_mistakes(view.workspace, ids))
    # An export made at noon gives a last day that would pass for a poor one.
    gaps = view.column(
        f"select plant_id from plant_daily where {ALL_IN_PERIOD} "
        f"and energy_kwh is not null and coverage_pct < {_WHOLE_DAY_PCT} order by 1"
    )
    if gaps:
        where = f"{counted(len(gaps), 'day')} at {listed(dict.fromkeys(gaps))}"
        text = f"Power readings miss over {100 - _WHOLE_DAY_PCT}% of daylight on {where}"
        yield Note(f"{text}, so energy may be too low.", is_warning=True)
    doubted = view.column(
        """select plant_id from source_files where status = 'failed' and plant_id in $plants
        union select plant_id from analysis_status where status = 'error' and plant_id in $plants
        union select plant_id from data_warnings where plant_id in $plants order by 1"""
    )
    if doubted:
        yield Note(f"Figures may be off at {listed(doubted)}: see Data quality.", is_warning=True)
