"""Answering a work order. order_notes.csv keeps the answer, and every run applies it again."""

import csv
import datetime as dt
import io
import shutil
from pathlib import Path
from typing import Literal

from filelock import FileLock

from dagster_project.errors import SettingsError, suggestion
from dagster_project.files import replace_text
from dagster_project.orders.published import Order, published_orders
from dagster_project.reading.cells import tidy_text
from dagster_project.reading.side_files import read_side_file
from dagster_project.settings.logs import OrderNote
from dagster_project.spreadsheet import as_text
from dagster_project.store.connection import is_running, run_lock
from dagster_project.store.publish import amended, opened_draft
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

Answer = Literal["open", "acknowledged", "dismissed"]
MAX_NOTE_LENGTH = 2000
# The mark at the start tells a spreadsheet that the file is UTF-8.
_HEADER = "\ufeff" + ",".join(OrderNote.model_fields) + "\r\n"


def answer_order(workspace: Workspace, order_id: str, answer: Answer, note: str = "") -> str:
    """Keep the answer, publish it unless a run is under way, and say what became of it."""
    note = tidy_text("".join(char if char.isprintable() else " " for char in note))
    if len(note) > MAX_NOTE_LENGTH:
        raise SettingsError(f"A note may have {MAX_NOTE_LENGTH:,} characters. Shorten this one.")
    order = _order(workspace, order_id)
    now = f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M}"
    given = {"status": answer, "note": note or None, "answered_at_utc": now}
    workspace.scratch.mkdir(exist_ok=True)
    with FileLock(workspace.scratch / "notes.lock"):
        _append(workspace.plants / order.plant_id, OrderNote(**dict(order) | given))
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


def _append(folder: Path, note: OrderNote) -> None:
    path, before, notes = folder / "order_notes.csv", _HEADER, [note]
    if not folder.is_dir():
        raise SettingsError(f"plants/{folder.name} is gone, so no answer can be kept. Put it back.")
    if path.exists():
        earlier = read_side_file(path, OrderNote, f"plants/{folder.name}/{path.name}")
        text = path.read_bytes().decode(errors="replace")
        if text.startswith(_HEADER) and text.endswith("\n") and "\ufffd" not in text:
            before = text
        else:
            # Someone saved it in another dialect, perhaps with columns of their own.
            shutil.copyfile(path, f"{path}.{dt.datetime.now():%Y%m%d%H%M%S}.bak")
            notes = [*earlier.values(), note]
    rows = io.StringIO()
    csv.writer(rows).writerows([as_text(value) for _, value in one] for one in notes)
    replace_text(path, before + rows.getvalue())
