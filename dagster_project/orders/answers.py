"""Answering a work order. order_notes.csv keeps the answer, and every run applies it again."""

import datetime as dt
import logging
import re
from pathlib import Path
from typing import Literal, get_args

import duckdb
from duckdb import DuckDBPyConnection as Connection
from pydantic import BaseModel

from dagster_project.errors import SettingsError, SunledgerError, suggestion
from dagster_project.orders.appending import append_row, notes_lock, read_rows, tidy_note
from dagster_project.orders.published import Order, published_orders
from dagster_project.settings.logs import OrderNote
from dagster_project.store.connection import column, is_running, run_lock
from dagster_project.store.scratch import discard, made_cache
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
Answer = Literal["open", "acknowledged", "done", "dismissed"]
_ANSWERS: dict[str, Answer] = {one: one for one in get_args(Answer)}
# What dbt does with an answer, done at once. A reopened box goes to the end of the route.
_AMENDMENTS = (
    """update work_orders set note = coalesce($note, note), ticket = coalesce($ticket, ticket),
        failed_repair_on = null,
        status = if(is_open or $status = 'dismissed', $status, 'closed')
    where order_id = $order""",
    "delete from order_answers where order_id = $order and line = $line",
    """insert into order_answers
    values ($plant, $order, $line, $status, $note, $answered_at_utc, $answered_by, $ticket)""",
    "delete from visiting_route where order_id = $order and $status in ('done', 'dismissed')",
    """insert into visiting_route by name
    select plant_id, 1000000 as stop, device_id, order_id, latitude, longitude
    from work_orders anti join visiting_route using (order_id)
    where order_id = $order and cause = 'dead_strings' and status in ('open', 'acknowledged')""",
    """update visiting_route
    set stop = new.place, leg_m = round(new.leg, 1), total_m = round(new.total, 1)
    from (
        select *, sum(leg) over (order by place) + 0 * leg as total from (
            select order_id, row_number() over way as place, if(place = 1, 0, 111195 * sqrt(
                (latitude - lag(latitude) over way) ** 2
                + ((longitude - lag(longitude) over way) * cos(radians(latitude))) ** 2
            )) as leg
            from visiting_route where plant_id = $plant window way as (order by stop)
        )
    ) as new
    where visiting_route.order_id = new.order_id""",
)


class _Waiting(BaseModel):
    """An answer that the warehouse does not show yet, and its line in order_notes.csv."""

    order: Order
    note: OrderNote
    line: int


def answer_order(
    workspace: Workspace,
    order_id: str,
    answer: Answer | None,
    note: str = "",
    answered_by: str | None = None,
    ticket: str = "",
) -> str:
    """Keep the answer, publish it, and say what became of it. Without one, the status stays."""
    note, ticket = tidy_note(note), tidy_note(ticket)
    if not (answer or note or ticket):
        raise SettingsError("Write a note or a ticket first.")
    _order(workspace, order_id)
    with notes_lock(workspace):
        # As the answer before this one has left it.
        order = _order(workspace, order_id)
        waiting = [one.note for one in _waiting(workspace) if one.order.is_same_fault(order)]
        said = waiting[-1] if waiting else order
        last = _ANSWERS.get(said.status, "open")
        answer = answer or last
        # A second tap or a double click says nothing new.
        is_repeat = answer == last and note in ("", said.note) and ticket in ("", said.ticket)
        if not is_repeat or order.failed_repair_on:
            given = {
                "status": answer,
                "note": note or None,
                "ticket": ticket or None,
                "answered_at_utc": f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M}",
                "answered_by": tidy_note(answered_by or "") or None,
            }
            _keep(workspace, order, OrderNote(**dict(order) | given))
        is_shown = _publish(workspace)
    status = "closed" if order.closed_on and answer != "dismissed" else answer
    text = f"Order {order_id} on {order.device_id} of {order.plant_id} is {status}."
    text += " The next bright days will show whether it is fixed." * (status == "done")
    return text + " A run is under way, so the warehouse shows it when that ends." * (not is_shown)


def _keep(workspace: Workspace, order: Order, row: OrderNote) -> None:
    append_row(path := workspace.plants / order.plant_id / "order_notes.csv", row)
    line = max(read_rows(path, OrderNote))
    with _queue(workspace).open("a", encoding="utf-8") as queue:
        queue.write(_Waiting(order=order, note=row, line=line).model_dump_json() + "\n")


def publish_answers(workspace: Workspace) -> None:
    """Show the answers that were given during a run, once that has let go of the lock."""
    try:
        with notes_lock(workspace):
            _publish(workspace)
    except (SunledgerError, OSError, ValueError, duckdb.Error) as error:
        _queue(workspace).unlink(missing_ok=True)
        log.warning("The answers given during this run will show after the next one: %s", error)


def _queue(workspace: Workspace) -> Path:
    return made_cache(workspace.scratch) / "waiting_answers.jsonl"


def _waiting(workspace: Workspace) -> list[_Waiting]:
    try:
        return list(map(_Waiting.model_validate_json, _queue(workspace).read_bytes().splitlines()))
    except (OSError, ValueError):
        # order_notes.csv has them too, so the next run shows them.
        discard([_queue(workspace)])
        return []


def _publish(workspace: Workspace) -> bool:
    """False if a run is under way, which then does it. Needs the lock of the notes."""
    if not (answers := _waiting(workspace)) or is_running(workspace):
        return not answers
    # It brings in pandas, which a run with nothing to do is spared.
    from dagster_project.store.publish import amended, opened_draft

    with run_lock(workspace), amended(workspace), opened_draft(workspace) as connection:
        connection.execute("use warehouse.marts")
        try:
            for answer in answers:
                _amend(connection, answer)
        finally:
            connection.execute("use memory")
    _queue(workspace).unlink()
    return True


def _amend(connection: Connection, answer: _Waiting) -> None:
    plant_id = answer.order.plant_id
    said = dict(answer.note) | {"plant": plant_id, "line": answer.line}
    for order in filter(answer.order.is_same_fault, published_orders(connection, [plant_id])):
        values = said | {"order": order.order_id}
        for statement in _AMENDMENTS:
            used = {name: values[name] for name in re.findall(r"\$(\w+)", statement)}
            connection.execute(statement, used)


def _order(workspace: Workspace, order_id: str) -> Order:
    with open_warehouse(workspace) as connection:
        orders = {one.order_id: one for one in published_orders(connection)}
        if "order_answers" not in column(connection, "show tables"):
            raise SunledgerError("The warehouse is from an earlier release. Do `sunledger run`.")
    if order_id not in orders:
        hint = suggestion(order_id, orders)
        hint = f"{hint} " * hint.startswith("Did")
        raise SettingsError(f'There is no order "{order_id}". {hint}See `sunledger orders --all`.')
    return orders[order_id]
