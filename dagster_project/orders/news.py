"""Which orders are news to a destination, and the message that tells of them."""

import datetime as dt
from typing import NamedTuple

from dagster_project.orders.published import Order
from dagster_project.settings.alerts import Alert
from dagster_project.wording import amount, counted, money, word

# A fault that ended longer than this before the latest data is history.
_RECENT = dt.timedelta(days=7)
# Chat services cut long messages short.
_MAX_LISTED = 10


class News(NamedTuple):
    new: list[Order]
    closed: list[Order]
    # Announced, and no longer borne out by the data.
    withdrawn: list[Order]


def news_of(
    orders: list[Order], told: list[Order], told_until: dt.date | None, last_day: dt.date, to: Alert
) -> News:
    """`told` are the orders as last announced, when the data ended on `told_until`."""
    news = News([], [], [])
    since = max(told_until or last_day, last_day - _RECENT)
    for order in orders:
        if order.status == "dismissed":
            continue
        before = [one for one in told if one.is_same_fault(order)]
        if any(one.status != "closed" for one in before):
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
    latest = [*news.new, *news.closed, *ended]
    return [one for one in told if not any(map(one.is_same_fault, latest))] + latest


def _passes(order: Order, to: Alert) -> bool:
    """A loss that is not known may be large, and so passes."""
    floors = (
        (order.revenue_lost_per_day, to.min_cost_per_day),
        (order.energy_lost_kwh_per_day, to.min_kwh_per_day),
    )
    return (to.causes is None or order.cause in to.causes) and all(
        not floor or value is None or value >= floor for value, floor in floors
    )


def message_of(news: News) -> tuple[str, list[str]]:
    """A headline and the lines below it."""
    counts, lines = [], []
    for kind, orders in news._asdict().items():
        if not orders:
            continue
        counts.append(counted(len(orders), f"{kind} order"))
        lines += ["", f"{kind.capitalize()}:"]
        lines += [_line(one, kind) for one in orders[:_MAX_LISTED]]
        if len(orders) > _MAX_LISTED:
            lines.append(f"And {len(orders) - _MAX_LISTED} more. See: sunledger orders --all")
    return ", ".join(counts), lines[1:]


def _line(order: Order, kind: str) -> str:
    if kind == "withdrawn":
        what = "Later data or settings no longer show this fault."
    elif order.closed_on:
        cost = _cost(order.energy_lost_kwh, order.revenue_lost, order.currency, "in all")
        what = f"{cost}From {order.opened_on}, and sound again on {order.closed_on}."
    else:
        daily = order.energy_lost_kwh_per_day, order.revenue_lost_per_day
        what = f"{_cost(*daily, order.currency, 'a day')}Since {order.opened_on}. {order.evidence}"
    return f"{order.device_id}, {word(order.cause).lower()}: {what} Order {order.order_id}."


def _cost(kwh: float | None, value: float | None, currency: str | None, period: str) -> str:
    if not kwh:
        return ""
    return f"{amount(kwh, 'kWh')}{f' ({money(value, currency)})' if value else ''} {period}. "
