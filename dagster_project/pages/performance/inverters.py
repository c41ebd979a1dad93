"""Inverters ranked against their peers, and the rate at which the plant ages."""

import pandas as pd

from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles
from dagster_project.pages.performance.figures import ranking, ratio_map, ratio_over_time
from dagster_project.pages.view import View
from dagster_project.wording import word

_CHOICE = "Inverter"
# More bars or rows than this cannot be read, and the best inverters need no look.
_MAX_SHOWN = 20
_RANKING = """
    with losses as (
        select device_id, cause, sum(energy_lost_kwh) as lost_kwh from device_losses
        where plant_id = $plant and local_date between $first and $last
            and cause in ('outage', 'derating', 'strings', 'trackers', 'capacity', 'shading')
        group by all having lost_kwh > 0
    )
    select device_id, ratio_pct, actual_kwh, lost_kwh, main_cause,
        coalesce(order_count, 0) as order_count
    from (
        select device_id, weighted_avg(peer_ratio_pct, expected_kwh) as ratio_pct,
            sum(actual_kwh) as actual_kwh
        from device_balance
        where plant_id = $plant and local_date between $first and $last
        group by all having isfinite(ratio_pct)
    )
    left join (
        select device_id, sum(lost_kwh) as lost_kwh, arg_max(cause, lost_kwh) as main_cause
        from losses group by all
    ) using (device_id)
    left join (
        select device_id, count(*) as order_count
        from (
            select unnest([device_id, parent_id]) as device_id from work_orders
            where plant_id = $plant and opened_on <= $last and last_seen_on >= $first
        )
        group by all
    ) using (device_id)
    order by ratio_pct, device_id
"""
_HEADINGS = {
    "device_id": "Inverter",
    "ratio_pct": "Against peers, %",
    "actual_kwh": "Energy, kWh",
    "lost_kwh": "Lost to faults and shade, kWh",
    "main_cause": "Largest cause",
    "order_count": "Orders",
}
_RATES = {
    "device_id": "Inverter",
    "rate_pct_per_year": "Change, % a year",
    "rate_low_pct_per_year": "Likely from",
    "rate_high_pct_per_year": "Likely to",
    "status": "Status",
}
_NO_RATE = {
    "sensor_drift": "Output gains on the irradiance sensor, which is probably fading.",
    "uncertain": "The record is too unsteady to tell.",
}


def page(view: View) -> Blocks:
    ranked = view.rows(_RANKING)
    if ranked.empty:
        yield Note("Inverters against their peers: Needs the power of three that face one way.")
        return
    lowest = ranked.head(_MAX_SHOWN).set_index("device_id")
    caption = "100% is a typical healthy inverter of the same rating. Red ones had a work order."
    if len(ranked) > len(lowest):
        caption += f" These are the lowest {len(lowest)} of {len(ranked)}."
    figure = ranking(lowest["ratio_pct"], lowest["order_count"] > 0)
    yield Chart("Inverters, lowest first", figure, caption, opens=_CHOICE)

    ids = list(ranked["device_id"])
    chosen = view.controls.choose(_CHOICE, ids, ids[0])
    days = view.rows(
        """select device_id, local_date, peer_ratio_pct from device_balance
        where plant_id = $plant and local_date between $since and $last and device_id in $ids
        order by local_date""",
        ids=[chosen, *lowest.index],
    )
    orders = view.rows(
        "from work_orders where plant_id = $plant and $device in (device_id, parent_id) "
        "and opened_on <= $last and last_seen_on >= $since",
        device=chosen,
    )
    figure = ratio_over_time(days[days["device_id"] == chosen], orders)
    yield Chart(f"{chosen}, day by day", figure, "The days of its work orders are tinted.")
    table = days.pivot(index="local_date", columns="device_id", values="peer_ratio_pct")
    figure = ratio_map(table.asfreq("D")[lowest.index].T)
    caption = "A loss that all inverters share, such as dirt, does not show here."
    yield Chart("Every inverter, day by day", figure, caption)
    ranked["main_cause"] = ranked["main_cause"].map(word)
    yield Table("Ranking", ranked[list(_HEADINGS)].rename(columns=_HEADINGS))


def degradation(view: View) -> Blocks:
    rates = view.rows("from degradation where plant_id = $plant order by rate_pct_per_year, 2")
    plant = view.row("from degradation where plant_id = $plant and device_id = 'plant'")
    if plant.get("rate_pct_per_year") is None:
        yield Note(f"Degradation: {_NO_RATE.get(plant.get('status', ''), 'Needs two years.')}")
        return
    likely = "likely from {rate_low_pct_per_year:+.2f} to {rate_high_pct_per_year:+.2f}%"
    likely = likely.format(**plant) + "; too unsure to book" * (plant["status"] == "uncertain")
    tiles = [Tile("Output changes by", f"{plant['rate_pct_per_year']:+.2f}% a year", likely)]
    if (drift := plant["sensor_drift_pct_per_year"]) is not None:
        tiles.append(Tile("The sensor changes by", f"{drift:+.2f}% a year", "allowed for"))
    yield Tiles(tiles)
    if plant["method"] == "clear_days":
        yield Note("No irradiance is measured, so a trend in haze is part of this rate.")
    inverters: pd.DataFrame = rates[rates["device_id"] != "plant"]
    if len(inverters):
        inverters = inverters.assign(status=inverters["status"].map(word))
        caption = "Faults, snow and dirt are put back first. Below zero is decline."
        yield Table("Each inverter", inverters[list(_RATES)].rename(columns=_RATES), caption)
