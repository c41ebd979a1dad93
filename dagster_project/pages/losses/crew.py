"""A crew's list: the orders of one plant that are worth the visit, along a short route."""

import datetime as dt
from collections.abc import Mapping
from typing import Any

import pandas as pd

from dagster_project.orders.published import published_orders
from dagster_project.orders.visits import visits
from dagster_project.pages.blocks import Blocks, Card, Note, Table, headed, known
from dagster_project.pages.view import View, records
from dagster_project.wording import amount, device, joined, position, word
from models_py.strings.route import short_route

_DUE = """
    from work_orders
    where plant_id = $plant and status in ('open', 'acknowledged') and priority <> 'watch'
    order by priority = 'planned', energy_lost_kwh_per_day desc, order_id
"""
_HEADINGS = {
    "stop": "Stop",
    "device_id": "Device",
    "parent_id": "Part of",
    "cause": "Fault",
    "priority": "Priority",
    "position": "Position",
    "opened_on": "Since",
    "energy_lost_kwh_per_day": "kWh regainable a day",
    "evidence": "Evidence",
    "model": "Model",
    "serial": "Serial number",
    "warranty_until": "Warranty until",
    "ticket": "Ticket",
    "note": "Note",
    "order_id": "Order",
}


def page(view: View) -> Blocks:
    orders, summary = view.rows(_DUE), visits(published_orders(view.connection, [view.plant.id]))
    if orders.empty:
        yield Note(f"No work order is worth a visit. {summary}".strip())
        return
    # The plant's own position is no place to walk to.
    placed = orders[orders["latitude"].notna() & (orders["device_id"] != "plant")]
    way = placed.iloc[short_route(placed["latitude"].to_numpy(), placed["longitude"].to_numpy())]
    way = way.assign(position=list(map(position, way["latitude"], way["longitude"])))
    orders = pd.concat([way, orders.drop(placed.index)], ignore_index=True)
    orders = orders.assign(stop=orders.index + 1)
    caption = "Along a short route in straight lines." if len(placed) > 1 else "Most urgent first."
    caption += " Devices without a position come last." * (1 < len(placed) < len(orders))
    yield Table(
        f"To do, as of {view.last}",
        known(headed(orders, **_HEADINGS)),
        f"{caption} {summary}".strip(),
        [view.controls.link("orders", order=one) for one in orders["order_id"]],
        [_card(one, view.last) for one in records(orders)],
        days=(view.last, view.last),
        is_whole=True,
    )


def device_facts(order: Mapping[str, Any], today: dt.date) -> str:
    """The model, serial number and warranty of an order's device, as far as they are listed."""
    facts = [order["model"], order["serial"] and f"serial number {order['serial']}"]
    if until := order["warranty_until"]:
        state = "under warranty until" if until.date() >= today else "its warranty ended on"
        facts.append(f"{state} {until:%Y-%m-%d}")
    return f"Device: {joined(', ', *facts)}." * any(facts)


def _card(order: Mapping[str, Any], today: dt.date) -> Card:
    kwh = order["energy_lost_kwh_per_day"]
    facts = [
        order["parent_id"] and f"Part of {order['parent_id']}",
        order["position"],
        kwh and f"{amount(kwh, 'kWh')} a day",
        order["ticket"] and f"ticket {order['ticket']}",
        f"order {order['order_id']}",
    ]
    lines = [joined(" · ", *facts), order["evidence"], device_facts(order, today)]
    title = f"{order['stop']}. {device(order['device_id'])}: {word(order['cause'])}"
    return Card(title, word(order["priority"]), list(filter(None, lines)), order["note"] or "")
