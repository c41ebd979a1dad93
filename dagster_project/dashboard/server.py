"""Starting Streamlit."""

import os
from importlib.resources import files
from urllib.parse import urlsplit

from dagster_project.dashboard.access import Access
from dagster_project.processes import become_python
from dagster_project.workspace import WORKSPACE_VARIABLE, Workspace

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


def is_private(host: str) -> bool:
    return host in _LOOPBACK


def become_streamlit(
    workspace: Workspace, host: str, port: int, public_url: str | None, access: Access
) -> None:
    options = [*_OPTIONS.items(), ("server.address", host), ("server.port", port)]
    names = list(_LOOPBACK)
    if public_url:
        url = urlsplit(public_url)
        names.append(str(url.hostname))
        options.append(("server.corsAllowedOrigins", f"{url.scheme}://{url.netloc}"))
        options.append(("server.baseUrlPath", url.path.strip("/")))
    if is_private(host):
        # Otherwise a web site could reach it under a name of its own that points here.
        options += [("server.allowedHosts", name) for name in names]
    script = str(files("dagster_project.dashboard") / "app.py")
    command = ["-m", "streamlit", "run", script]
    environment = {**os.environ, **access.to_environment(), WORKSPACE_VARIABLE: str(workspace.root)}
    become_python(command + [f"--{k}={value}" for k, value in options], environment)
