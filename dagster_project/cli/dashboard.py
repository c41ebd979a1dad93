"""`sunledger dashboard`."""

import os
import re
from importlib.resources import files
from typing import Annotated
from urllib.parse import urlsplit

import typer

from dagster_project.cli.console import say, warn
from dagster_project.cli.options import Folder, Host, Port
from dagster_project.dashboard.access import Access
from dagster_project.errors import SettingsError
from dagster_project.processes import become_python, check_address
from dagster_project.workspace import WORKSPACE_VARIABLE, Workspace

_URL = re.compile(r"https?://([\w.-]+|\[[\da-f:]+\])(:\d+)?[\w/.-]*")
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_OPTIONS = {
    "browser.gatherUsageStats": "false",
    # Neither asks for an e-mail address nor opens a browser.
    "server.headless": "true",
    # The welcome looks up this machine's public address on the internet.
    "logger.hideWelcomeMessage": "true",
    "logger.level": "warning",
    "logger.enableRich": "false",
    "server.fileWatcherType": "none",
    "global.developmentMode": "false",
    "runner.magicEnabled": "false",
    "client.toolbarMode": "minimal",
    "client.showErrorLinks": "false",
    "theme.base": "light",
    "theme.primaryColor": "#0072b2",
}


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
    if user_header and host not in _LOOPBACK:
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
    if host not in _LOOPBACK:
        text = "There is no login: whoever reaches this port sees every plant"
        text += ", and answers orders" * (not read_only) + "."
        warn(text)
    address = f"[{host}]" if ":" in host else host
    url = public_url or f"http://{address}:{port}"
    say(f"The dashboard is starting at {url}. Stop it with Ctrl+C.")
    access = Access(read_only, user_header, editor or ())
    environment = {**os.environ, **access.to_environment(), WORKSPACE_VARIABLE: str(place.root)}
    script = str(files("dagster_project.dashboard") / "app.py")
    become_python(["-m", "streamlit", "run", script, *_flags(host, port, public_url)], environment)


def _flags(host: str, port: int, public_url: str | None) -> list[str]:
    options = [*_OPTIONS.items(), ("server.address", host), ("server.port", port)]
    names = list(_LOOPBACK)
    if public_url:
        url = urlsplit(public_url)
        names.append(str(url.hostname))
        options.append(("server.corsAllowedOrigins", f"{url.scheme}://{url.netloc}"))
        options.append(("server.baseUrlPath", url.path.strip("/")))
    if host in _LOOPBACK:
        # Otherwise a web site could reach it under a name of its own that points here.
        options += [("server.allowedHosts", name) for name in names]
    return [f"--{name}={value}" for name, value in options]
