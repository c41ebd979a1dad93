"""`sunledger orders` and `sunledger alerts test`."""

from collections.abc import Sequence

from dagster_project.cli.console import say, show_table
from dagster_project.errors import SettingsError
from dagster_project.orders.delivery import DeliveryError, deliver, label_of, recipients_of
from dagster_project.orders.published import published_orders
from dagster_project.orders.visits import visit_lines
from dagster_project.pages.view import published_plants
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.alerts import Alert
from dagster_project.store.warehouse import open_warehouse
from dagster_project.wording import money, number, word
from dagster_project.workspace import Workspace

_HEADINGS = (
    "Order", "Plant", "Device", "Fault", "Priority", "Status", "Opened", "kWh a day", "Cost a day",
)  # fmt: skip


def print_orders(workspace: Workspace, plant_ids: Sequence[str], *, with_ended: bool) -> None:
    with open_warehouse(workspace) as connection:
        if plant_ids:
            # It refuses a plant that the warehouse lacks.
            published_plants(connection, plant_ids)
        orders = published_orders(connection, plant_ids)
    shown = [one for one in orders if with_ended or one.is_due]
    rows = [
        (
            one.order_id,
            one.plant_id,
            one.device_id,
            word(one.cause),
            one.priority,
            "not fixed" if one.failed_repair_on else one.status,
            str(one.opened_on),
            number(one.energy_lost_kwh_per_day),
            money(one.revenue_lost_per_day, one.currency),
            "; ".join(filter(None, (one.ticket, one.note))),
        )
        for one in shown
    ]
    if rows:
        names = (*_HEADINGS, "Note")
        show_table(names, rows, [name.endswith("a day") for name in names])
    else:
        say("No work order is worth a visit.")
    for line in visit_lines(orders):
        say(line)
    if len(shown) < len(orders):
        say(f"--all also lists the {len(orders) - len(shown)} others.")


def try_alerts(workspace: Workspace, plant_ids: Sequence[str]) -> bool:
    """Send a trial message to every destination, and return whether all took it."""
    plants = [one for one in load_plants(workspace, plant_ids) if one.settings.alerts]
    if not plants:
        raise SettingsError("No plant.yaml has alerts. Add `alerts: [{url_env: OPS_MAIL_URL}]`.")
    is_sound = True
    for plant in plants:
        title = f"{plant.settings.name or plant.id}: a test of its alerts"
        for position, to in enumerate(plant.settings.alerts, 1):
            is_sound &= _try_address(label_of(plant.id, position, to), to, title)
    return is_sound


def _try_address(label: str, to: Alert, title: str) -> bool:
    problems = []
    try:
        for one in recipients_of(to):
            try:
                deliver(one, title, ["Sunledger will send this plant's alerts here."])
                say(f"{label}{one.place}: sent.")
            except DeliveryError as error:
                problems.append(f"{label}{one.place}: {error}")
    except DeliveryError as error:
        problems.append(f"{label}: {error}")
    for problem in problems:
        say(problem, "red", stderr=True)
    return not problems
