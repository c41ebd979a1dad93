"""The commands under `orders` and `alerts`. Each imports its machinery only when it is called."""

from typing import Annotated, Literal

import typer

from dagster_project.cli.console import say
from dagster_project.cli.options import Folder, Plants
from dagster_project.workspace import Workspace

orders = typer.Typer(help="List work orders, and answer them.")
alerts = typer.Typer(help="Try the destinations of alerts.", no_args_is_help=True)

All = Annotated[bool, typer.Option("--all", help="Also small, done, closed and dismissed orders.")]
Ticket = Annotated[str, typer.Option(metavar="TEXT", help="Its number in your own system.")]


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
    from dagster_project.cli.orders import print_orders

    print_orders(Workspace.at(workspace or context.obj), plant or [], with_ended=ended)


def _add_answer(
    name: str, answer: Literal["open", "acknowledged", "done", "dismissed"], text: str
) -> None:
    @orders.command(name, help=text)
    def command(
        context: typer.Context,
        order_id: Annotated[str, typer.Argument(help="As `sunledger orders` lists it.")],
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
    order_id: Annotated[str, typer.Argument(help="As `sunledger orders` lists it.")],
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
    from dagster_project.cli.orders import try_alerts

    if not try_alerts(Workspace.at(workspace), plant or []):
        raise typer.Exit(1)
