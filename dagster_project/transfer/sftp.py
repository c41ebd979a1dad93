"""SFTP. AsyncSSH reads all of known_hosts as OpenSSH does, certificate authorities included."""

import asyncio
import datetime as dt
import os
import posixpath
import stat
from collections.abc import Awaitable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote, urlsplit

import asyncssh

from dagster_project.errors import SunledgerError
from dagster_project.settings.remote import Remote
from dagster_project.transfer.secrets import secret
from dagster_project.transfer.servers import TIMEOUT_S, Entry, Server, file_name

Answer = TypeVar("Answer")
_BLOCK_BYTES = 1 << 18


class _Sftp(Server):
    def __init__(self, runner: asyncio.Runner) -> None:
        self.runner = runner
        self.client: Any = None

    def wait(self, request: Awaitable[Answer]) -> Answer:
        try:
            return self.runner.run(asyncio.wait_for(request, TIMEOUT_S))
        except (asyncssh.DisconnectError, asyncssh.SFTPConnectionLost) as error:
            raise ConnectionError(error.reason) from None

    def entries(self, folder: str) -> list[Entry]:
        found = []
        for one in self.wait(self.client.readdir(os.fsencode(folder))):
            path, facts = posixpath.join(folder, os.fsdecode(one.filename)), one.attrs
            if stat.S_ISLNK(facts.permissions or 0):
                # A broken link fails by its name when it is copied.
                with suppress(asyncssh.SFTPError):
                    facts = self.wait(self.client.stat(os.fsencode(path)))
            mark = f"{facts.size} {dt.datetime.fromtimestamp(facts.mtime or 0, dt.UTC)}"
            found.append(
                Entry(file_name(one.filename), path, stat.S_ISDIR(facts.permissions or 0), mark)
            )
        return found

    def copy(self, file: Entry, target: Path) -> int:
        source = self.wait(self.client.open(os.fsencode(file.path), "rb"))
        try:
            with target.open("wb") as stream:
                while block := self.wait(source.read(_BLOCK_BYTES)):
                    stream.write(block)
        finally:
            self.wait(source.close())
        return int(self.wait(self.client.stat(os.fsencode(file.path))).size)


@contextmanager
def connected(
    remote: Remote, user: str | None, password: str | None
) -> Iterator[tuple[_Sftp, str]]:
    url, trusted = urlsplit(remote.url), Path(remote.known_hosts).expanduser()
    given = {"username": user, "password": password, "client_keys": secret(remote.key_file_env)}
    options: dict[str, Any] = {key: value for key, value in given.items() if value}
    hosts = asyncssh.import_known_hosts(trusted.read_text("latin-1") if trusted.exists() else "")

    async def connect() -> asyncssh.SSHClientConnection:
        try:
            return await asyncssh.connect(
                str(url.hostname), url.port or 22, config=None, known_hosts=hosts, **options
            )
        except asyncssh.HostKeyNotVerifiable:
            raise SunledgerError(
                f"its host key is not in {remote.known_hosts}; connect once with sftp to add it"
            ) from None

    with asyncio.Runner() as runner:
        connection = (server := _Sftp(runner)).wait(connect())
        try:
            server.client = server.wait(connection.start_sftp_client())
            yield server, unquote(url.path) or "/"
        finally:
            connection.abort()
            server.wait(connection.wait_closed())
