"""The string boxes of a plant."""

import datetime as dt

import numpy as np
import pandas as pd

from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, headed
from dagster_project.pages.charts import RED, daily_bars
from dagster_project.pages.money import unpriced_in_period, value_tile
from dagster_project.pages.strings import figures
from dagster_project.pages.view import View
from dagster_project.wording import UNKNOWN, amount, counted, position, word

_DAYS = """
    select *, first_day >= $first as is_in_period from string_losses
    where plant_id = $plant and period = 'day' and first_day between $since and $last
    order by first_day
"""
# A listed box that sent nothing that day is on the map too.
_BOXES = """
    select device_id, parent_id, latitude, longitude, coalesce(status, 'no_data') as status,
        missing_strings, is_confirmed, is_underperforming, days.string_count, energy_lost_kwh,
        underperformance_pct
    from (from devices where plant_id = $plant) as devices
    full join (from string_box_days where plant_id = $plant and local_date = $day::date) as days
        using (device_id)
    where days.status is not null or kind = 'string_box'
        and device_id in (select device_id from string_box_days where plant_id = $plant)
    order by device_id
"""
_ROUTE = """
    select stop as "Stop", route.device_id as "Box", parent_id as "Inverter",
        missing_strings as "Dead strings", string_count as "Of strings", null as "Position",
        opened_on as "Since", local_date as "Counted on", leg_m as "From the last stop, m",
        total_m as "So far, m", route.latitude, route.longitude
    from visiting_route as route join work_orders using (order_id)
    left join lateral (
        select missing_strings, string_count, local_date from string_box_days as days
        where (days.plant_id, days.device_id) = (route.plant_id, route.device_id)
            and missing_strings > 0
        order by local_date desc limit 1
    ) as counts on true
    where route.plant_id = $plant order by stop
"""
_FAULTY = {
    "device_id": "Box",
    "parent_id": "Inverter",
    "finding": "Finding",
    "missing_strings": "Dead strings",
    "string_count": "Of strings",
    "energy_lost_kwh": "Lost to dead strings, kWh",
    "short_pct": "Short of a healthy box, %",
}


def page(view: View) -> Blocks:
    days = view.rows(_DAYS)
    period = days[days["is_in_period"]]
    if period.empty:
        yield view.lacks("missing_strings", "String boxes")
        return
    dates = period["first_day"].dt.strftime("%Y-%m-%d")
    judged = dates[period["evaluated_days"] > 0]
    day = view.controls.choose("Day", list(dates[::-1]), (judged if len(judged) else dates).max())
    if (wanted := view.controls.linked("day")) not in (None, day):
        yield Note(f"{wanted} is no day with boxes in this period, so this is {day}.", True)
    boxes, date = view.rows(_BOXES, day=day), dt.date.fromisoformat(day)
    boxes["finding"] = _findings(boxes)
    yield _tiles(view, day, boxes, period)

    route = view.rows(_ROUTE)
    caption = "A box is judged against its neighbours; a fault is confirmed on its second day."
    if not figures.has_positions(boxes):
        caption += " For a map, give each box a latitude and longitude in devices.csv."
    elif boxes.duplicated(["latitude", "longitude"]).any():
        caption += " Boxes that share a position are drawn in a block around it."
    # The route is that of the orders open now, and would mislead on an earlier day's map.
    is_latest = view.last >= (view.plant.last_day or view.last)
    route = route if is_latest else route[:0]
    drawn = route.dropna(subset="latitude") if len(judged) and day == judged.max() else route[:0]
    yield Chart(f"String boxes on {day}", figures.box_map(boxes, drawn), caption)
    faulty = boxes[~boxes["finding"].isin([figures.HEALTHY, figures.UNJUDGED])]
    faulty = faulty.sort_values(["missing_strings", "underperformance_pct"], ascending=False)
    # The shortfall of the live strings comes on top of the dead ones.
    live = 1 - faulty["missing_strings"] / faulty["string_count"]
    faulty["short_pct"] = 100 - live * (100 - faulty["underperformance_pct"].fillna(0))
    yield Table("Faulty boxes", headed(faulty, **_FAULTY), f"On {day}.", days=(date, date))
    route = route.assign(Position=list(map(position, route["latitude"], route["longitude"])))
    caption = f"The orders open on {view.last}, along a short route in straight lines."
    visits = route.drop(columns=["latitude", "longitude"])
    yield Table("Dead strings to repair", visits, caption, days=(view.last, view.last))
    bars = daily_bars(days["first_day"], days["mean_missing_strings"], "Dead strings, count", RED)
    yield Chart("Dead strings by day", bars, "Among the boxes that could be judged on each day.")
    unjudged = boxes.loc[boxes["finding"] == figures.UNJUDGED, "status"].map(word).value_counts()
    reasons = unjudged.rename_axis("Reason").reset_index(name="Boxes")
    yield Table(f"Boxes not judged on {day}", reasons, days=(date, date))


def _findings(boxes: pd.DataFrame) -> np.ndarray:
    is_dead = boxes["missing_strings"].fillna(0) > 0
    cases = {
        figures.UNJUDGED: boxes["missing_strings"].isna(),
        figures.DEAD: is_dead & boxes["is_confirmed"].fillna(False),
        figures.SUSPECT: is_dead,
        figures.WEAK: boxes["is_underperforming"].fillna(False),
    }
    return np.select([case.to_numpy(bool) for case in cases.values()], list(cases), figures.HEALTHY)


def _tiles(view: View, day: str, boxes: pd.DataFrame, period: pd.DataFrame) -> Tiles:
    missing = boxes["missing_strings"].dropna()
    confirmed = boxes.loc[boxes["finding"] == figures.DEAD, "missing_strings"].sum()
    where = f"in {counted((missing > 0).sum(), 'box', 'boxes')}; {confirmed:.0f} confirmed"
    detail = f"as in the ledger; {counted(period['evaluated_days'].sum(), 'day')} judged"
    if unpriced := period["unpriced_box_days"].sum():
        detail += f"; {counted(unpriced, 'faulty box-day')} of unknown energy left out"
    lost = period[["energy_lost_kwh", "revenue_lost"]].sum(min_count=1)
    dead = (f"{missing.sum():,.0f}", where) if len(missing) else (UNKNOWN, "no box was judged")
    return Tiles(
        Tile(f"Dead strings on {day}", *dead),
        Tile("Boxes judged", f"{len(missing):,} of {len(boxes):,}"),
        Tile("Lost in the period", amount(lost["energy_lost_kwh"], "kWh"), detail),
        value_tile(view, lost["revenue_lost"], unpriced_in_period(view, "strings")),
    )
