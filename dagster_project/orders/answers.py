"""Answering a work order. order_notes.csv keeps the answer, and every run applies it again."""

import datetime as dt
from typing import Literal

from filelock import FileLock

from dagster_project.errors import SettingsError, suggestion
from dagster_project.orders.appending import append_row, tidy_note
from dagster_project.orders.published import Order, published_orders
from dagster_project.settings.logs import OrderNote
from dagster_project.store.connection import is_running, run_lock
from dagster_project.store.publish import amended, opened_draft
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

Answer = Literal["open", "acknowledged", "dismissed"]


def answer_order(workspace: Workspace, order_id: str, answer: Answer, note: str = "") -> str:
    """Keep the answer, publish it unless a run is under way, and say what became of it."""
    note = tidy_note(note)
    order = _order(workspace, order_id)
    now = f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M}"
    given = {"status": answer, "note": note or None, "answered_at_utc": now}
    workspace.scratch.mkdir(exist_ok=True)
    with FileLock(workspace.scratch / "notes.lock"):
        path = workspace.plants / order.plant_id / "order_notes.csv"
        append_row(path, OrderNote(**dict(order) | given))
        status = "closed" if order.closed_on and answer != "dismissed" else answer
        said = f"Order {order_id} on {order.device_id} of {order.plant_id} is {status}."
        if is_running(workspace):
            return f"{said} A run is under way, so the warehouse shows it after the next one."
        with run_lock(workspace), amended(workspace), opened_draft(workspace) as connection:
            connection.execute(
                "update warehouse.marts.work_orders set status = ?, note = coalesce(?, note) "
                "where order_id = ?",
                [status, note or None, order_id],
            )
    return said


def _order(workspace: Workspace, order_id: str) -> Order:
    with open_warehouse(workspace) as connection:
        orders = {one.order_id: one for one in published_orders(connection)}
    if order_id not in orders:
        hint = suggestion(order_id, orders)
        hint = f"{hint} " * hint.startswith("Did")
        raise SettingsError(f'There is no order "{order_id}". {hint}See `sunledger orders --all`.')
    return orders[order_id]
