"""The commands under `orders` and `alerts`. Each imports its machinery only when it is called."""

from typing import Annotated, Literal

import typer

from dagster_project.cli.console import say, show_table
from dagster_project.cli.options import Folder, Plants
from dagster_project.errors import SettingsError
from dagster_project.workspace import Workspace

orders = typer.Typer(help="List work orders, and answer them.")
alerts = typer.Typer(help="Try the destinations of alerts.", no_args_is_help=True)

All = Annotated[bool, typer.Option("--all", help="Also small, done, closed and dismissed orders.")]
Ticket = Annotated[str, typer.Option(metavar="TEXT", help="Its number in your own system.")]
OrderId = Annotated[str, typer.Argument(help="As `sunledger orders` lists it.")]
_HEADINGS = (
    "Order", "Plant", "Device", "Fault", "Priority", "Status", "Opened", "kWh a day", "Cost a day",
    "Note",
)  # fmt: skip


@orders.callback(invoke_without_command=True)
def _orders(
    context: typer.Context, workspace: Folder = None, plant: Plants = None, ended: All = False
) -> None:
    # -w may stand before or after the subcommand.
    context.obj = workspace
    if not context.invoked_subcommand:
        _list(context, workspace, plant, ended)


@orders.command("list")
def _list(
    context: typer.Context, workspace: Folder = None, plant: Plants = None, ended: All = False
) -> None:
    """List the orders that are worth a visit, for each plant the costliest first."""
    from dagster_project.orders.published import published_orders
    from dagster_project.orders.visits import visit_lines
    from dagster_project.pages.view import published_plants
    from dagster_project.store.warehouse import open_warehouse
    from dagster_project.wording import joined, money, number, word

    with open_warehouse(Workspace.at(workspace or context.obj)) as connection:
        if plant:
            # It refuses a plant that is not in the warehouse.
            published_plants(connection, plant)
        orders = published_orders(connection, plant or [])
    shown = [one for one in orders if ended or one.is_due]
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
            joined("; ", one.ticket, one.note),
        )
        for one in shown
    ]
    if rows:
        show_table(_HEADINGS, rows, [name.endswith("a day") for name in _HEADINGS])
    else:
        say("No work order is worth a visit.")
    for line in visit_lines(orders):
        say(line)
    if len(shown) < len(orders):
        say(f"--all also lists {len(orders) - len(shown)} more.")


def _add_answer(
    name: str, answer: Literal["open", "acknowledged", "done", "dismissed"], text: str
) -> None:
    @orders.command(name, help=text)
    def command(
        context: typer.Context,
        order_id: OrderId,
        note: Annotated[str, typer.Option(metavar="TEXT", help="Why, or what was done.")] = "",
        ticket: Ticket = "",
        workspace: Folder = None,
    ) -> None:
        from dagster_project.orders.answers import answer_order

        at = Workspace.at(workspace or context.obj)
        say(answer_order(at, order_id, answer, note, ticket=ticket))


_add_answer("ack", "acknowledged", "Say that someone is seeing to an order.")
_add_answer("done", "done", "Say that it was repaired. It comes back if the fault is still there.")
_add_answer("dismiss", "dismissed", "Take an order off the list. Its loss stays in the ledger.")
_add_answer("reopen", "open", "Take back the answer to an order.")


@orders.command("note")
def _note(
    context: typer.Context,
    order_id: OrderId,
    text: Annotated[str, typer.Argument(help="The new note.")] = "",
    ticket: Ticket = "",
    workspace: Folder = None,
) -> None:
    """Give an order a new note or ticket, and leave its status."""
    from dagster_project.orders.answers import answer_order

    say(answer_order(Workspace.at(workspace or context.obj), order_id, None, text, ticket=ticket))


@alerts.command("test")
def _test(workspace: Folder = None, plant: Plants = None) -> None:
    """Send a trial message to each destination in plant.yaml."""
    from dagster_project.orders.delivery import send_trial
    from dagster_project.reading.plant_folders import load_plants

    plants = load_plants(Workspace.at(workspace), plant or [])
    if not any(one.settings.alerts for one in plants):
        raise SettingsError("No plant.yaml has alerts. Add `alerts: [{url_env: OPS_MAIL_URL}]`.")
    has_failed = False
    for label, problem in (result for one in plants for result in send_trial(one)):
        has_failed |= bool(problem)
        say(f"{label}: {problem or 'sent.'}", "red" if problem else None, stderr=bool(problem))
    if has_failed:
        raise typer.Exit(1)
