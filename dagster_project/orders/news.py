"""Which orders are news to a destination, and the message that tells of them."""

import datetime as dt
from typing import NamedTuple, get_args

from dagster_project.orders.published import Order
from dagster_project.orders.visits import visits
from dagster_project.settings.alerts import Alert, Priority
from dagster_project.wording import amount, counted, money, word

# A fault that ended longer than this before the latest data is history.
_RECENT = dt.timedelta(days=7)
# Chat services cut long messages short.
_MAX_LISTED = 10
_PRIORITIES = get_args(Priority)


class News(NamedTuple):
    new: list[Order]
    # Reported done, and seen again.
    not_fixed: list[Order]
    closed: list[Order]
    # Announced, and no longer borne out by the data.
    withdrawn: list[Order]


def news_of(
    orders: list[Order], told: list[Order], told_until: dt.date | None, last_day: dt.date, to: Alert
) -> News:
    """`told` are the orders as last announced, when the data ended on `told_until`."""
    news = News([], [], [], [])
    since = max(told_until or last_day, last_day - _RECENT)
    for order in orders:
        if order.status == "dismissed":
            continue
        before = [one for one in told if one.is_same_fault(order)]
        if order.failed_repair_on not in (None, *(one.failed_repair_on for one in before)):
            if before or _passes(order, to):
                news.not_fixed.append(order)
        elif any(one.status != "closed" for one in before):
            if order.closed_on:
                news.closed.append(order)
        elif (
            (not order.closed_on or order.closed_on > since)
            and all(order.last_seen_on > one.last_seen_on for one in before)
            and _passes(order, to)
        ):
            news.new.append(order)
    news.withdrawn.extend(
        one for one in told if one.status != "closed" and not any(map(one.is_same_fault, orders))
    )
    return news


def after_telling(told: list[Order], news: News) -> list[Order]:
    ended = [one.model_copy(update={"status": "closed"}) for one in news.withdrawn]
    latest = [*news.new, *news.not_fixed, *news.closed, *ended]
    return [one for one in told if not any(map(one.is_same_fault, latest))] + latest


def _passes(order: Order, to: Alert) -> bool:
    """A loss that is not known may be large, and so passes."""
    floors = (
        (order.revenue_lost_per_day, to.min_cost_per_day),
        (order.energy_lost_kwh_per_day, to.min_kwh_per_day),
    )
    if _PRIORITIES.index(order.priority) > _PRIORITIES.index(to.min_priority):
        return False
    return (to.causes is None or order.cause in to.causes) and all(
        not floor or value is None or value >= floor for value, floor in floors
    )


def message_of(news: News, all_orders: list[Order]) -> tuple[str, list[str]]:
    """A headline and the lines below it."""
    counts, lines = [], []
    for kind, orders in news._asdict().items():
        if not orders:
            continue
        count = counted(len(orders), "order" if kind == "not_fixed" else f"{kind} order")
        counts.append(count + " not fixed" * (kind == "not_fixed"))
        lines += ["", f"{word(kind)}:"]
        lines += [_line(one, kind) for one in orders[:_MAX_LISTED]]
        if len(orders) > _MAX_LISTED:
            lines.append(f"And {len(orders) - _MAX_LISTED} more. See: sunledger orders --all")
    if summary := visits(all_orders):
        lines += ["", summary]
    return ", ".join(counts), lines[1:]


def _line(order: Order, kind: str) -> str:
    if kind == "withdrawn":
        what = "Later data or settings no longer show this fault."
    elif order.closed_on:
        cost = _cost(order.energy_lost_kwh, order.revenue_lost, order.currency, "in all")
        what = f"{cost}From {order.opened_on}, and healthy again on {order.closed_on}."
    else:
        daily = order.energy_lost_kwh_per_day, order.revenue_lost_per_day
        what = f"{_cost(*daily, order.currency, 'a day')}Since {order.opened_on}. {order.evidence}"
        what = f"{word(order.priority)}. {what}"
    if kind == "not_fixed":
        what = f"Reported done on {order.failed_repair_on}, and the fault is still there. {what}"
    what += f" Ticket {order.ticket}." * bool(order.ticket)
    return f"{order.device_id}, {word(order.cause).lower()}: {what} Order {order.order_id}."


def _cost(kwh: float | None, value: float | None, currency: str | None, period: str) -> str:
    if not kwh:
        return ""
    return f"{amount(kwh, 'kWh')}{f' ({money(value, currency)})' if value else ''} {period}. "
