"""`sunledger dashboard`."""

import re
from typing import Annotated

import typer

from dagster_project.cli.console import say, warn
from dagster_project.cli.options import Folder, Host, Port
from dagster_project.dashboard.access import Access
from dagster_project.dashboard.server import become_streamlit, is_private
from dagster_project.errors import SettingsError
from dagster_project.processes import check_address
from dagster_project.workspace import Workspace

_URL = re.compile(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d+)?[\w/.-]*")


def dashboard(
    workspace: Folder = None,
    host: Host = "127.0.0.1",
    port: Port = 8501,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Where users reach it, through a proxy.")
    ] = None,
    user_header: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The header in which the proxy names the user."),
    ] = None,
    editor: Annotated[
        list[str] | None,
        typer.Option(metavar="USER", help="Only these may answer and correct. Repeatable."),
    ] = None,
    read_only: Annotated[bool, typer.Option("--read-only", help="Nobody may do so.")] = False,
) -> None:
    """Start the web dashboard, which shows each new publication."""
    if public_url and not _URL.fullmatch(public_url):
        raise SettingsError(
            "Give --public-url as users type it, such as https://example.org/solar."
        )
    if editor and not user_header:
        raise SettingsError("--editor needs --user-header, by which the proxy names the user.")
    if user_header and not is_private(host):
        raise SettingsError(
            f"On {host}, anyone could go round the proxy and send that header. Leave out --host."
        )
    check_address(host, port)
    place = Workspace.at(workspace)
    if not place.warehouse.exists():
        warn(
            f"{place.warehouse} does not exist yet. The pages fill once `sunledger run` or "
            "`sunledger demo` has built it."
        )
    if not is_private(host):
        text = "There is no login: whoever reaches this port sees every plant"
        text += ", and answers orders" * (not read_only) + "."
        warn(text)
    address = f"[{host}]" if ":" in host else host
    url = public_url or f"http://{address}:{port}"
    say(f"The dashboard is starting at {url}. Stop it with Ctrl+C.")
    become_streamlit(place, host, port, public_url, Access(read_only, user_header, editor or ()))
