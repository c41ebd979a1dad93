"""`sunledger dashboard`."""

from dagster_project.cli.console import say
from dagster_project.dashboard.server import become_streamlit, is_private
from dagster_project.processes import check_address
from dagster_project.workspace import Workspace


def serve_dashboard(workspace: Workspace, host: str, port: int) -> None:
    check_address(host, port)
    if not workspace.warehouse.exists():
        say(
            f"{workspace.warehouse} does not exist yet. The pages fill once `sunledger run` or "
            "`sunledger demo` has built it.",
            "yellow",
            stderr=True,
        )
    if not is_private(host):
        text = "There is no login: whoever reaches this port sees every plant, and answers orders."
        say(text, "yellow", stderr=True)
    address = f"[{host}]" if ":" in host else host
    say(f"The dashboard is starting at http://{address}:{port}. Stop it with Ctrl+C.")
    become_streamlit(workspace, host, port)
