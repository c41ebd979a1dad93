"""What the orders that are left off a list come to, in words."""

from collections.abc import Sequence
from itertools import groupby

from dagster_project.orders.published import UNDONE, Order
from dagster_project.wording import counted

_YEAR_DAYS = 365


def the_rest(orders: Sequence[Order]) -> str:
    """Counts the open orders that a list of those worth a visit leaves out."""
    watched = sum(one.status in UNDONE and not one.is_due for one in orders)
    done = sum(one.status == "done" for one in orders)
    parts = [f"{counted(watched, 'order is', 'orders are')} too small for a visit."] * bool(watched)
    waiting = f"{counted(done, 'repair waits', 'repairs wait')} for bright days to be checked."
    return " ".join(parts + [waiting] * bool(done))


def visits(orders: Sequence[Order]) -> str:
    """The rest of one plant's orders, and when its open ones together pay for one visit."""
    days = [one.payback_days for one in orders if one.status in UNDONE and one.payback_days]
    if not days:
        return the_rest(orders)
    subject = f"Together, its {len(days)} open orders" if len(days) > 1 else "Its open order"
    payback = "not pay for a visit within a year"
    if (together := 1 / sum(1 / one for one in days)) <= _YEAR_DAYS:
        payback = f"pay for a visit in {counted(max(round(together), 1), 'day')}"
    return f"{the_rest(orders)} {subject} would {payback}.".strip()


def visit_lines(orders: Sequence[Order]) -> list[str]:
    """For each plant of which there is something to say."""
    plants = groupby(orders, key=lambda one: one.plant_id)
    return [f"{plant_id}: {text}" for plant_id, own in plants if (text := visits(list(own)))]
