"""Starting and stopping servers."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NoReturn

import psutil

from dagster_project.errors import SettingsError, SunledgerError

_TEND_EVERY_S, _STOPPING_S = 5, 20


def check_address(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise SettingsError(
            f"Sunledger cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another with --host or --port."
        ) from None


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


def supervise(
    first: tuple[Sequence[object], Callable[[], bool]],
    others: Sequence[Sequence[object]],
    tend: Callable[[], None],
) -> None:
    """Run Python with the first arguments and, once it is ready, with each of the others.

    A request to stop, or the end of any one, stops them all. `tend` is called every few seconds.
    """
    # A script's background job inherits an ignored SIGINT, and would pass that on.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.default_int_handler)
    servers, waiting = [_started(first[0])], list(others)
    try:
        while all(server.poll() is None for server in servers):
            if waiting and first[1]():
                servers += map(_started, waiting)
                waiting = []
            time.sleep(0.5 if waiting else _TEND_EVERY_S)
            tend()
        raise SunledgerError("One of the servers has ended, and the others with it. See above.")
    except KeyboardInterrupt:
        return
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        family = psutil.Process().children(recursive=True)
        _stop([one for one in family if one.pid in [server.pid for server in servers[1:]]])
        _stop(family)


def _started(arguments: Sequence[object]) -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, *map(str, arguments)])


def _stop(processes: list[psutil.Process]) -> None:
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in processes:
            with suppress(psutil.Error):
                end(process)
        processes = psutil.wait_procs(processes, timeout=_STOPPING_S)[1]
