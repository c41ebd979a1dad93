"""Work orders."""

from urllib.parse import urlencode

import pandas as pd

from dagster_project.pages import money
from dagster_project.pages.blocks import Blocks, Note, Table, Tile
from dagster_project.pages.view import View
from dagster_project.wording import word

_OPEN = {
    "opened_on": "Opened",
    "last_seen_on": "Last seen",
    "energy_lost_kwh_per_day": "kWh lost a day",
    "revenue_lost_per_day": "Cost a day",
}
_CLOSED = {
    "opened_on": "Opened",
    "closed_on": "Closed",
    "energy_lost_kwh": "kWh lost",
    "revenue_lost": "Cost",
}


class Orders:
    """The orders that were open at some time in the period."""

    def __init__(self, view: View) -> None:
        self._view = view
        orders = view.rows(
            """select *, status = 'dismissed' as is_dismissed from work_orders
            where plant_id in $plants and opened_on <= $last and (is_open or closed_on >= $first)
            order by plant_id, order_id"""
        )
        self._open = orders[orders["status"].isin(["open", "acknowledged"])]
        self._closed = orders[orders["status"] == "closed"]
        self._dismissed = orders[orders["is_dismissed"]]

    def tile(self) -> Tile:
        priced = self._open.dropna(subset="revenue_lost_per_day")
        detail = ""
        if len(priced):
            detail = money.total(self._view, priced, "revenue_lost_per_day").replace("\n", " and ")
            detail += " a day"
        if len(priced) < len(self._open):
            detail += "; " * bool(detail) + f"{len(self._open) - len(priced)} without a price"
        return Tile("Open work orders", f"{len(self._open):,}", detail)

    def open(self) -> Blocks:
        if self._open.empty:
            yield Note("No work order is open. Only what could be assessed raises one.")
            return
        caption = "Opened by the end of the period, and still open at each plant's latest data."
        yield self._table("What to fix first", self._open, _OPEN, caption)

    def closed(self) -> Blocks:
        if len(self._closed):
            caption = "Open during the period. Losses are those of the whole fault."
            yield self._table("Work orders since closed", self._closed, _CLOSED, caption)
        if len(self._dismissed):
            caption = "They send no alerts, and their losses stay in the ledger."
            yield self._table("Dismissed work orders", self._dismissed, _CLOSED, caption)

    def _table(self, title: str, orders: pd.DataFrame, own: dict[str, str], caption: str) -> Table:
        *_, energy, cost = own
        # Amounts in different currencies cannot be ranked, and an order without a price would sink.
        is_priced = 0 < orders[cost].count() == orders[energy].count()
        by_cost = is_priced and money.purses(self._view, orders).nunique() == 1
        orders = orders.sort_values(cost if by_cost else energy, ascending=False, kind="stable")
        names = {plant.id: plant.name for plant in self._view.plants}
        orders = orders.assign(plant=orders["plant_id"].map(names), cause=orders["cause"].map(word))
        columns = {"order_id": "Order"} | ({"plant": "Plant"} if len(names) > 1 else {})
        columns |= {"device_id": "Device", "cause": "Fault", **own}
        columns |= {"currency": "Currency", "evidence": "Evidence"}
        if (orders["status"] == "acknowledged").any():
            columns |= {"status": "Status"}
        if orders["note"].notna().any():
            columns |= {"note": "Note"}
        links = [
            "orders?" + urlencode({"plant": one.plant_id, "order": one.order_id})
            for one in orders.itertuples()
            if self._view.controls.is_live
        ]
        ranking = "Costliest first." if by_cost else "Most energy first."
        rows = orders[list(columns)].rename(columns=columns)
        return Table(title, rows, f"{ranking} {caption}", links)
