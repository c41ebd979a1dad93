"""The events of the period, and giving hours a category."""

import pandas as pd

from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles
from dagster_project.pages.money import left_out, with_unpriced
from dagster_project.pages.view import View, record_of
from dagster_project.wording import amount, counted, money, word

_EVENTS = """
    from events
    where plant_id = $plant and started_at_local::date <= $last and ended_at_local > $first
    order by energy_lost_kwh desc, sunlit_hours desc, started_at_utc, device_id
"""
_CODES = """
    select code as "Code", category as "Category", device_count as "Devices",
        logged_hours as "Hours", sunlit_hours as "Sunlit hours", mean_power_kw as "Mean power, kW"
    from status_codes where plant_id = $plant order by category is not null, sunlit_hours desc, 1
"""
_DEVICES = """
    select device_id from devices where plant_id = $plant
    union select device_id from events where plant_id = $plant union select 'plant'
    order by 1
"""
_ORIGINS = {"user": "A user", "status": "Its status", "inferred": "The readings"}
_MAX_CHOICES = 300


def page(view: View) -> Blocks:
    events = view.rows(_EVENTS)
    if events.empty:
        yield Note("No stop, limit or loss of contact is known for these days.")
    else:
        yield Tiles([_tile(view, *one) for one in events.groupby("category", sort=False)])
        caption = "Most energy first, in the plant's time. An event counts whole."
        yield Table("Events", _table(view, events), caption)
    if view.controls.may_write:
        yield from _correction(view, events.head(_MAX_CHOICES).set_index("event_id"))
    if len(codes := view.rows(_CODES)):
        caption = "Of the whole record. A code without a category changes nothing."
        codes["Category"] = codes["Category"].replace("ok", "in_service").map(word)
        yield Table("Status codes", codes, caption, days=record_of(view.plants))


def _tile(view: View, category: str, events: pd.DataFrame) -> Tile:
    kwh, value = (events[name].sum(min_count=1) for name in ("energy_lost_kwh", "revenue_lost"))
    detail = counted(len(events), "event")
    if pd.notna(value):
        detail += f", {money(value, view.plant.currency)}"
        detail = "; ".join(filter(None, [detail, left_out(events["unpriced_kwh"].sum())]))
    return Tile(word(category), amount(kwh, "kWh"), detail)


def _table(view: View, events: pd.DataFrame) -> pd.DataFrame:
    ends = events["ended_at_local"].dt.strftime("%Y-%m-%d %H:%M")
    cost = f"Cost, {view.plant.currency or 'at the tariff'}"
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
    return with_unpriced(pd.DataFrame(rows), cost).dropna(axis="columns", how="all")


def _correction(view: View, events: pd.DataFrame) -> Blocks:
    yield Note("To give hours another category, choose an event or enter any hours.")
    names = {
        str(one.Index): f"{one.device_id}, {one.started_at_local:%Y-%m-%d %H:%M}, "
        + word(one.category).lower()
        for one in events.itertuples()
    } | {"": "Other hours"}
    chosen = view.controls.choose("Event", [*names], next(iter(names)), names.__getitem__)
    view.controls.pin("event", chosen)
    noon = pd.Timestamp(view.last) + pd.Timedelta(hours=12)
    given = ["plant", noon, noon + pd.Timedelta(hours=1)]
    if chosen:
        given = list(events.loc[chosen, ["device_id", "started_at_local", "ended_at_local"]])
    devices = view.rows(_DEVICES)["device_id"].tolist()
    view.controls.ask_for_event(view.workspace, devices, *given)
