"""FTP and FTPS. ftputil reads the listings of Unix and DOS servers, and follows their links."""

import datetime as dt
import ftplib
import posixpath
import socket
import ssl
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import unquote_to_bytes, urlsplit

from ftputil import FTPHost
from ftputil.error import PermanentError

from dagster_project.settings.remote import Remote
from dagster_project.transfer.servers import TIMEOUT_S, Entry, file_name

# Paths keep the server's own bytes, one to a character.
_BYTES = "latin-1"
# A listing gives minutes at best, on a clock of any zone.
_RECENT_S = 2 * 86400


class _Tls(ftplib.FTP_TLS):
    """Many servers accept a data connection only in the TLS session of the login."""

    def ntransfercmd(
        self, cmd: str, rest: int | str | None = None
    ) -> tuple[socket.socket, int | None]:
        data, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        session = getattr(self.sock, "session", None)
        return self.context.wrap_socket(data, server_hostname=self.host, session=session), size


class _Ftp:
    def __init__(self, session: ftplib.FTP) -> None:
        self.session, self.host = session, FTPHost(session_factory=lambda: session)
        self.host.set_time_shift(0)

    def entries(self, folder: str) -> list[Entry]:
        self.host.chdir(folder)
        paths = [posixpath.join(folder, name) for name in self.host.listdir(".")]
        return [self._entry(path) for path in paths]

    def _entry(self, path: str) -> Entry:
        name = file_name(posixpath.basename(path).encode(_BYTES))
        facts = self.host.lstat(path)
        if stat.S_ISLNK(facts.st_mode):
            # Its target may lie where this user cannot list.
            with suppress(PermanentError):
                self.host.chdir(path)
                return Entry(name, path, True, None)
            return Entry(name, path, False, None)
        is_settled = facts.st_mtime < time.time() - _RECENT_S
        listed = f"{facts.st_size} {facts.st_mtime}" if is_settled else None
        return Entry(name, path, stat.S_ISDIR(facts.st_mode), listed)

    def mark(self, file: Entry) -> str:
        try:
            changed = self.session.sendcmd(f"MDTM {file.path}").split()[-1]
        except ftplib.error_perm:
            # After half a year a listing shows the year in place of the time, and keeps the day.
            changed = (
                f"{dt.datetime.fromtimestamp(self.host.stat(file.path).st_mtime, dt.UTC):%m%d}"
            )
        return f"{self._size(file)} {changed}"

    def copy(self, file: Entry, target: Path) -> int:
        with target.open("wb") as stream:
            self.session.retrbinary(f"RETR {file.path}", stream.write)
        return self._size(file)

    def _size(self, file: Entry) -> int:
        try:
            self.session.voidcmd("TYPE I")
            return int(self.session.size(file.path) or 0)
        except ftplib.error_perm:
            return int(self.host.stat(file.path).st_size)


@contextmanager
def connected(remote: Remote, user: str | None, password: str | None) -> Iterator[tuple[_Ftp, str]]:
    url = urlsplit(remote.url)
    session = ftplib.FTP(timeout=TIMEOUT_S)
    if url.scheme == "ftps":
        session = _Tls(context=ssl.create_default_context(), timeout=TIMEOUT_S)
    try:
        session.encoding = _BYTES
        session.connect(str(url.hostname), url.port or 21)
        session.login(*((one or "").encode().decode(_BYTES) for one in (user, password)))
        if isinstance(session, _Tls):
            session.prot_p()
        with suppress(ftplib.Error):
            session.sendcmd("OPTS UTF8 ON")
        yield _Ftp(session), unquote_to_bytes(url.path).decode(_BYTES) or "/"
    finally:
        session.close()
