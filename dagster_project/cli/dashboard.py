"""`sunledger dashboard`."""

import re

from dagster_project.cli.console import say
from dagster_project.dashboard.access import Access
from dagster_project.dashboard.server import become_streamlit, is_private
from dagster_project.errors import SettingsError
from dagster_project.processes import check_address
from dagster_project.workspace import Workspace


def serve_dashboard(
    workspace: Workspace, host: str, port: int, public_url: str | None, access: Access
) -> None:
    if public_url and not re.fullmatch(
        r"https?://([\w.-]+|\[[\da-f:]+\])(:\d+)?[\w/.-]*", public_url
    ):
        raise SettingsError(
            "Give --public-url as users type it, such as https://example.org/solar."
        )
    if access.editors and not access.user_header:
        raise SettingsError("--editor needs --user-header, by which the proxy names the user.")
    if access.user_header and not is_private(host):
        raise SettingsError(
            f"On {host}, anyone could go round the proxy and send that header. Leave out --host."
        )
    check_address(host, port)
    if not workspace.warehouse.exists():
        say(
            f"{workspace.warehouse} does not exist yet. The pages fill once `sunledger run` or "
            "`sunledger demo` has built it.",
            "yellow",
            stderr=True,
        )
    if not is_private(host):
        text = "There is no login: whoever reaches this port sees every plant"
        text += ", and answers orders" * (not access.is_read_only) + "."
        say(text, "yellow", stderr=True)
    address = f"[{host}]" if ":" in host else host
    url = public_url or f"http://{address}:{port}"
    say(f"The dashboard is starting at {url}. Stop it with Ctrl+C.")
    become_streamlit(workspace, host, port, public_url, access)
