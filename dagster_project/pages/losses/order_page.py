"""One work order with its evidence, and the list from which it is chosen."""

from textwrap import shorten
from typing import Any

import pandas as pd

from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles, known, worded
from dagster_project.pages.losses.crew import device_facts
from dagster_project.pages.losses.evidence import evidence
from dagster_project.pages.losses.orders import Orders, standing
from dagster_project.pages.money import left_out, with_unpriced
from dagster_project.pages.view import View, span
from dagster_project.wording import amount, counted, joined, money, word

_NOTE_SHOWN = 200
_AMOUNTS = {
    "Regainable a day": ("energy_lost_kwh_per_day", "revenue_lost_per_day"),
    "Regainable in all": ("regainable_kwh", "regainable_revenue"),
    "Lost in all": ("energy_lost_kwh", "revenue_lost"),
}
_ORDERS = """
    from work_orders
    where plant_id = $plant
        and (order_id = $linked or opened_on <= $last and (is_open or closed_on >= $first))
    order by status in ('closed', 'dismissed'), priority = 'watch',
        energy_lost_kwh_per_day desc, order_id
"""
_ANSWERS = """
    select strftime(answered_at_utc, '%Y-%m-%d %H:%M') as "When, UTC", status as "Answer",
        answered_by as "By", ticket as "Ticket", note as "Note"
    from order_answers where order_id = $id order by line desc
"""
_REPAIRS = """
    select device_id as "Device", cause as "Fault", repaired_on as "Repaired",
        before_pct as "Before, %", after_pct as "After, %", is_whole as "In full",
        regained_kwh as "Earned since, kWh", regained_revenue as "Value", unpriced_kwh,
        currency as "Currency"
    from repairs where {} order by repaired_on desc, device_id
"""


def page(view: View) -> Blocks:
    linked = view.controls.linked("order")
    orders = view.rows(_ORDERS, linked=linked)
    names = {
        one.order_id: f"{one.device_id}, {word(one.cause).lower()}, {one.opened_on:%Y-%m-%d}"
        for one in orders.itertuples()
    }
    if is_lost := linked and linked not in names:
        yield Note(f'This plant has no order "{linked}". Late data can change an id.', True)
    if names:
        first = "" if is_lost else next(iter(names))
        names.setdefault(first, "Choose an order")
        chosen = view.controls.choose("Order", [*names], first, names.__getitem__)
        # Or a colleague's answer would put another order under the reader's hands.
        view.controls.pin("order", linked or chosen)
        if chosen:
            yield from _order(view, chosen)
    # A report has these lists among the losses.
    if view.controls.is_live:
        listed = Orders(view)
        yield from listed.open()
        yield from listed.rest()
        yield from listed.closed()
    in_period = "plant_id = $plant and repaired_on between $first and $last"
    yield _repairs("Repairs in the period", view.rows(_REPAIRS.format(in_period)))


def _order(view: View, order_id: str) -> Blocks:
    order = view.row("from work_orders where order_id = $id", id=order_id)
    days = span(order["opened_on"], order["last_seen_on"])
    tiles = [
        Tile(word(order["cause"]), order["device_id"], days),
        Tile("Status", standing(order["status"], order["failed_repair_on"]), f"order {order_id}"),
        Tile("Priority", word(order["priority"]), _payback(order)),
    ]
    takes_energy = order["cause"] not in ("bad_sensor", "battery_idle")
    for label, (kwh, value) in _AMOUNTS.items() if takes_energy else ():
        cost = joined("; ", money(order[value], order["currency"]), left_out(order["unpriced_kwh"]))
        tiles.append(Tile(label, amount(order[kwh], "kWh"), cost if order[value] else ""))
    yield Tiles(*tiles)
    yield Note(joined("\n", order["evidence"], device_facts(order, view.last)))
    view.controls.ask_for_answer(order_id, order["status"])
    # What an answer changes comes below the buttons, which then stay where they are.
    note = shorten(order["note"] or "", _NOTE_SHOWN, placeholder=" ... (see the answers)")
    said = [f"Ticket: {order['ticket']}"] * bool(order["ticket"]) + [f"Note: {note}"] * bool(note)
    if failed := order["failed_repair_on"]:
        said.append(f"It was reported done on {failed:%Y-%m-%d}, and the fault is still there.")
    if said:
        yield Note("\n".join(said), is_warning=bool(failed))
    if len(repairs := view.rows(_REPAIRS.format("order_id = $id"), id=order_id)):
        first, last = repairs["Repaired"].min(), repairs["Repaired"].max()
        yield _repairs("Its repairs", repairs)._replace(days=(first.date(), last.date()))
    yield from evidence(view, order)
    answers = known(worded(view.rows(_ANSWERS, id=order_id), "Answer"))
    own = order["opened_on"].date(), order["last_seen_on"].date()
    yield Table("Answers", answers, "The latest first.", days=own)


def _payback(order: dict[str, Any]) -> str:
    if not order["is_open"]:
        return "the highest that it had"
    days = order["payback_days"]
    return f"pays for a visit in {counted(max(round(days), 1), 'day')}" if days else ""


def _repairs(title: str, rows: pd.DataFrame) -> Table:
    rows = known(with_unpriced(worded(rows, "Fault"), "Value"))
    return Table(title, rows, "The share of the healthy output before and after each step up.")
