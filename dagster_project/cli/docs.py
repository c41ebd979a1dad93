"""`sunledger docs`."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from dagster_project.cli.console import progress, say, warn
from dagster_project.errors import SunledgerError
from dagster_project.processes import check_address
from dagster_project.transform.custom import custom_project, parse_custom
from dagster_project.workspace import Workspace


def serve_docs(workspace: Workspace, host: str, port: int) -> None:
    """dbt's own pages, of Sunledger's models and the workspace's together."""
    check_address(host, port)
    project = custom_project(workspace, "docs")
    with progress():
        custom = parse_custom(workspace, project, with_sql=True)
        if not custom.parsed:
            raise SunledgerError("\n".join(custom.mistakes))
        # Compiling would need a store, which a run may hold. Only `parse` then writes a manifest.
        project.invoke(["parse"])
        project.invoke(["docs", "generate", "--no-compile", "--empty-catalog"])
    for mistake in custom.mistakes:
        warn(mistake)
    handler = partial(SimpleHTTPRequestHandler, directory=str(project.output))
    with ThreadingHTTPServer((host, port), handler) as server:
        say(f"The documentation is at http://{host}:{port}. Stop it with Ctrl+C.")
        server.serve_forever()
