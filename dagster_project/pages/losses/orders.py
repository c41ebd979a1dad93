"""Work orders."""

from typing import Any

import pandas as pd

from dagster_project.orders.published import UNDONE, published_orders
from dagster_project.orders.visits import the_rest, visits
from dagster_project.pages import money
from dagster_project.pages.blocks import Blocks, Card, Note, Table, Tile, worded
from dagster_project.pages.view import View
from dagster_project.wording import amount, counted, joined, word
from dagster_project.wording import money as in_money

_OPEN = {
    "opened_on": "Opened",
    "last_seen_on": "Last seen",
    "energy_lost_kwh_per_day": "kWh regainable a day",
    "revenue_lost_per_day": "Cost a day",
}
_CLOSED = {
    "opened_on": "Opened",
    "closed_on": "Closed",
    "regainable_kwh": "kWh regainable",
    "energy_lost_kwh": "kWh lost",
    "revenue_lost": "Cost",
}


class Orders:
    """The orders that were open at some time in the period."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._orders = orders = view.rows(
            """from work_orders
            where plant_id in $plants and opened_on <= $last and (is_open or closed_on >= $first)
            order by plant_id, order_id"""
        )
        self._open = orders[orders["status"].isin(UNDONE) & (orders["priority"] != "watch")]

    def tile(self) -> Tile:
        costs = self._open["revenue_lost_per_day"]
        total = money.total(costs, money.purses(self._view, self._open), " and ")
        unpriced = costs.isna().sum()
        parts = costs.count() and f"{total} a day", unpriced and f"{unpriced} without a price"
        return Tile("Orders worth a visit", f"{len(self._open):,}", joined("; ", *parts))

    def open(self) -> Blocks:
        view = self._view
        published = published_orders(view.connection, [one.id for one in view.plants])
        known = [one for one in published if one.opened_on <= view.last]
        rest = visits(known) if len(view.plants) == 1 else the_rest(known)
        if self._open.empty:
            text = "No work order is worth a visit. Only what could be assessed raises one."
            yield Note(joined(" ", text, rest))
            return
        caption = f"{counted(len(self._open), 'open order')}, with what a repair would regain."
        table = self._table("What to fix first", self._open, _OPEN, caption)
        yield table._replace(caption=joined(" ", table.caption, rest))

    def rest(self) -> Blocks:
        orders = self._with_status(*UNDONE, "done").drop(self._open.index)
        caption = "Too small for a visit of their own, or reported done and not checked yet."
        yield self._table("Orders to watch", orders, _OPEN, caption)

    def closed(self) -> Blocks:
        caption = "Open during the period. Losses are those of the whole fault."
        yield self._table("Work orders since closed", self._with_status("closed"), _CLOSED, caption)
        caption = "They send no alerts, and their losses stay in the ledger."
        yield self._table("Dismissed work orders", self._with_status("dismissed"), _CLOSED, caption)

    def _with_status(self, *statuses: str) -> pd.DataFrame:
        return self._orders[self._orders["status"].isin(statuses)]

    def _table(self, title: str, orders: pd.DataFrame, own: dict[str, str], caption: str) -> Table:
        *_, energy, cost = own
        # Amounts in different currencies cannot be ranked, and an order without a price would sink.
        is_priced = 0 < orders[cost].count() == orders[energy].count()
        by_cost = is_priced and money.purses(self._view, orders).nunique() == 1
        orders = orders.sort_values(cost if by_cost else energy, ascending=False, kind="stable")
        names = {plant.id: plant.name for plant in self._view.plants}
        orders = worded(orders, "cause").assign(plant=orders["plant_id"].map(names))
        columns = {"order_id": "Order"} | ({"plant": "Plant"} if len(names) > 1 else {})
        columns |= {"device_id": "Device", "cause": "Fault", **own}
        columns |= {"unpriced_kwh": "Without a price, kWh", "currency": "Currency"}
        columns |= {"evidence": "Evidence", "priority": "Priority", "status": "Status"}
        columns |= {one: word(one) for one in ("ticket", "note") if orders[one].notna().any()}
        links = [
            self._view.controls.link("orders", plant=one.plant_id, order=one.order_id)
            for one in orders.itertuples()
        ]
        cards = [_card(one, len(names) > 1) for one in orders.itertuples() if own is _OPEN]
        ranking = "Costliest first." if by_cost else "Most energy first."
        rows = money.with_unpriced(orders[list(columns)], cost).rename(columns=columns)
        return Table(title, rows, f"{caption} {ranking}", links, cards)


def standing(status: str, failed_repair_on: object) -> str:
    return word(status) if pd.isna(failed_repair_on) else "Not fixed"


def _card(order: Any, is_of_fleet: bool) -> Card:
    kwh, cost = order.energy_lost_kwh_per_day, order.revenue_lost_per_day
    daily = [f"{in_money(cost, order.currency)} a day"] * bool(abs(cost) > 0)
    daily += [f"{amount(kwh, 'kWh')} a day"] * bool(kwh > 0)
    figure, *rest = daily or ["No known loss"]
    facts = [order.plant] * is_of_fleet + [word(order.priority)]
    facts += [standing(order.status, order.failed_repair_on), f"since {order.opened_on:%Y-%m-%d}"]
    title = order.cause if order.device_id == "plant" else f"{order.device_id}: {order.cause}"
    note = "" if pd.isna(order.note) else order.note
    return Card(title, figure, [" · ".join(facts + rest), order.evidence], note)
