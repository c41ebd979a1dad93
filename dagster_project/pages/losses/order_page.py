"""One work order with its evidence, and the list from which it is chosen."""

from textwrap import shorten

from dagster_project.pages.blocks import Blocks, Note, Table, Tile, Tiles
from dagster_project.pages.losses.evidence import evidence
from dagster_project.pages.losses.orders import Orders
from dagster_project.pages.money import left_out
from dagster_project.pages.view import View, span
from dagster_project.wording import amount, money, word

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
    order by status in ('closed', 'dismissed'), energy_lost_kwh_per_day desc, order_id
"""
_ANSWERS = """
    select strftime(answered_at_utc, '%Y-%m-%d %H:%M') as "When, UTC", status as "Answer",
        answered_by as "By", note as "Note"
    from order_answers where order_id = $id order by line desc
"""


def page(view: View) -> Blocks:
    linked = view.controls.linked("order")
    orders = view.rows(_ORDERS, linked=linked).set_index("order_id", drop=False)
    if linked and linked not in orders.index:
        yield Note(f'This plant has no order "{linked}". Late data can change an id.', True)
    if len(orders):
        names = {
            one.order_id: f"{one.device_id}, {word(one.cause).lower()}, {one.opened_on:%Y-%m-%d}"
            for one in orders.itertuples()
        }
        first = "" if linked and linked not in names else orders.index[0]
        names |= {"": "Choose an order"} if not first else {}
        chosen = view.controls.choose("Order", [*names], first, names.__getitem__)
        # Or a colleague's answer would put another order under the reader's hands.
        view.controls.pin("order", linked or chosen)
        if chosen:
            yield from _order(view, chosen)
    # A report has these lists among the losses.
    if view.controls.is_live:
        listed = Orders(view)
        yield from listed.open()
        yield from listed.closed()


def _order(view: View, order_id: str) -> Blocks:
    order = view.row("from work_orders where order_id = $id", id=order_id)
    days = span(order["opened_on"], order["last_seen_on"])
    tiles = [
        Tile(word(order["cause"]), order["device_id"], days),
        Tile("Status", word(order["status"]), f"order {order_id}"),
    ]
    for label, (kwh, value) in _AMOUNTS.items() if order["cause"] != "bad_sensor" else ():
        cost = [money(order[value], order["currency"]), left_out(order["unpriced_kwh"])]
        detail = "; ".join(filter(None, cost)) if order[value] else ""
        tiles.append(Tile(label, amount(order[kwh], "kWh"), detail))
    yield Tiles(tiles)
    note = shorten(order["note"] or "", _NOTE_SHOWN, placeholder=" ... (see the answers)")
    yield Note(order["evidence"] + f"\nNote: {note}" * bool(note))
    view.controls.ask_for_answer(view.workspace, order_id, order["status"])
    yield from evidence(view, order)
    if len(answers := view.rows(_ANSWERS, id=order_id)):
        answers["Answer"] = answers["Answer"].map(word)
        yield Table("Answers", answers.dropna(axis="columns", how="all"), "The latest first.")
