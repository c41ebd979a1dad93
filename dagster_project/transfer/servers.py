"""What fetching needs of a server, and opening one."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import NamedTuple, Protocol
from urllib.parse import urlsplit

from dagster_project.errors import SunledgerError
from dagster_project.settings.remote import Remote
from dagster_project.transfer.secrets import secret

TIMEOUT_S = 30


class Entry(NamedTuple):
    """One name in a folder, with links followed. `path` is as the server needs it.

    A file's `listed` changes with its content, and perhaps without; it is None if the listing is
    too coarse to tell.
    """

    name: str
    path: str
    is_folder: bool
    listed: str | None


class Server(Protocol):
    """A lost connection is a ConnectionError, a TimeoutError or an EOFError."""

    def entries(self, folder: str) -> list[Entry]: ...

    def mark(self, file: Entry) -> str:
        """Its size, a space, and what else changes exactly when its content does."""
        return str(file.listed)

    def copy(self, file: Entry, target: Path) -> int:
        """Returns the file's size on the server afterwards."""


def file_name(name: bytes) -> str:
    """No protocol says in which encoding a server keeps its names."""
    try:
        return name.decode()
    except UnicodeError:
        # Latin-1 has a letter for every byte, so no two names become one.
        return name.decode("latin-1")


@contextmanager
def opened(remote: Remote) -> Iterator[tuple[Server, str]]:
    """The server, and the folder's path on it."""
    url = urlsplit(remote.url)
    # Their records of a failure are tracebacks, and may quote the login.
    for name in ("asyncssh", "botocore", "aiobotocore", "s3fs", "fsspec"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        protocol = import_module(f"dagster_project.transfer.{url.scheme.removesuffix('s')}")
    except ImportError:
        raise SunledgerError('it needs the extra: pip install ".[remote]"') from None
    with protocol.connected(remote, secret(remote.user_env), secret(remote.password_env)) as found:
        yield found
