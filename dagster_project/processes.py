"""Handing the process over to a server."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import NoReturn


def become_python(arguments: Sequence[str], environment: Mapping[str, str]) -> NoReturn:
    """Run Python with these arguments in place of this process, or on Windows until it ends."""
    command = [sys.executable, *arguments]
    sys.stdout.flush()
    if sys.platform != "win32":
        os.execve(sys.executable, command, environment)
    # There, exec starts another process and returns to the shell, out of the reach of Ctrl+C.
    with subprocess.Popen(command, env=environment) as server:
        while True:
            try:
                sys.exit(server.wait())
            except KeyboardInterrupt:
                continue  # The server got it too, and is shutting down.
