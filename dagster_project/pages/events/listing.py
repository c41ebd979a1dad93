"""The events of the period, by category and device."""

from collections.abc import Callable

import pandas as pd

from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles, known, worded
from dagster_project.pages.events.claim import DERATING, claim
from dagster_project.pages.events.corrections import corrections
from dagster_project.pages.money import heading, left_out, with_unpriced
from dagster_project.pages.view import IN_PERIOD, View, record_of
from dagster_project.wording import amount, counted, joined, money, word

_EVENTS = """
    from events
    where plant_id = $plant and started_at_local::date <= $last and ended_at_local > $first
    order by energy_lost_kwh desc, sunlit_hours desc, started_at_utc, device_id
"""
_CODES = """
    select code as "Code", if(category = 'ok', 'in_service', category) as "Category",
        device_count as "Devices", logged_hours as "Hours", sunlit_hours as "Sunlit hours",
        mean_power_kw as "Mean power, kW"
    from status_codes where plant_id = $plant order by category is not null, sunlit_hours desc, 1
"""
_DERATED = f"""
    select device_id, '{DERATING}' as category, sum(energy_lost_kwh) as energy_lost_kwh,
        sum(revenue_lost) as revenue_lost,
        sum(if(revenue_lost is null, energy_lost_kwh, 0)) as unpriced_kwh
    from hourly_losses where {IN_PERIOD} and cause = '{DERATING}' group by device_id
"""
_ORIGINS = {"user": "A user", "status": "Its status", "inferred": "The readings"}


def page(view: View) -> Blocks:
    events, derated = view.rows(_EVENTS), view.rows(_DERATED)
    category = _choice(view, "Category", {*events["category"], *derated["category"]}, word)
    device = _choice(view, "Device", {*events["device_id"], *derated["device_id"]}, str)
    for name, value in (("category", category), ("device_id", device)):
        if value:
            events, derated = (rows[rows[name] == value] for rows in (events, derated))
    groups = [*events.groupby("category", sort=False), *derated.groupby("category")]
    if groups:
        yield Tiles(*(_tile(view, *one) for one in groups))
    if events.empty:
        yield Note("No such stop, limit or loss of contact is known for these days.")
    else:
        caption = "Most energy first, in the plant's time. An event counts whole."
        yield Table("Events", _table(view, events), caption)
    if groups:
        with_derating = None if derated.empty else device
        yield claim(view, events["event_id"].tolist(), with_derating, category, device)
    if view.controls.may_write:
        yield from corrections(view, events)
    codes = worded(view.rows(_CODES), "Category")
    caption = "Of the whole record. A code without a category changes nothing."
    yield Table("Status codes", codes, caption, days=record_of(view.plants))


def _choice(view: View, label: str, found: set[str], shown: Callable[[str], str]) -> str:
    if not found:
        return ""
    options = ["", *sorted(found)]
    return view.controls.choose(label, options, "", lambda one: shown(one) if one else "All")


def _tile(view: View, category: str, events: pd.DataFrame) -> Tile:
    kwh, value = (events[name].sum(min_count=1) for name in ("energy_lost_kwh", "revenue_lost"))
    detail = counted(len(events), "device" if category == DERATING else "event")
    if pd.notna(value):
        detail += f", {money(value, view.plant.currency)}"
        detail = joined("; ", detail, left_out(events["unpriced_kwh"].sum()))
    return Tile(word(category), amount(kwh, "kWh"), detail)


def _table(view: View, events: pd.DataFrame) -> pd.DataFrame:
    ends = events["ended_at_local"].dt.strftime("%Y-%m-%d %H:%M")
    cost = heading("Cost", view.plant.currency)
    rows = {
        "Device": events["device_id"],
        "Category": events["category"].map(word),
        "kWh lost": events["energy_lost_kwh"],
        cost: events["revenue_lost"],
        "unpriced_kwh": events["unpriced_kwh"],
        "From": events["started_at_local"].dt.strftime("%Y-%m-%d %H:%M"),
        "To": ends.mask(events["is_open"], "Goes on"),
        "Sunlit hours": events["sunlit_hours"],
        "Code": events["code"],
        "Told by": events["recorded_by"].astype(object).fillna(events["origin"].map(_ORIGINS)),
        "Note": events["note"],
    }
    return known(with_unpriced(pd.DataFrame(rows), cost))
