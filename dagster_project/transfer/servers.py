"""Opening a remote folder with fsspec."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from dagster_project.errors import SunledgerError
from dagster_project.settings.remote import Remote
from dagster_project.transfer.secrets import secret

TIMEOUT_S = 30


@contextmanager
def opened(remote: Remote) -> Iterator[tuple[Any, str]]:
    """The file system, and the folder's path in it."""
    url = urlsplit(remote.url)
    login = {"username": secret(remote.user_env), "password": secret(remote.password_env)}
    # Their records of a failure are tracebacks, and may quote the login.
    for name in ("paramiko", "botocore", "aiobotocore", "s3fs", "fsspec"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if url.scheme == "s3":
            yield _s3(remote, **login), url.netloc + url.path
            return
        given = {"host": url.hostname, "timeout": TIMEOUT_S, "skip_instance_cache": True, **login}
        if url.scheme == "sftp":
            system = _sftp(remote, port=url.port or 22, **given)
        else:
            system = _ftp(port=url.port or 21, tls=url.scheme == "ftps", **given)
    except ImportError:
        raise SunledgerError('it needs the extra: pip install ".[remote]"') from None
    try:
        yield system, unquote(url.path) or "/"
    finally:
        (system.client if url.scheme == "sftp" else system.ftp).close()


def _s3(remote: Remote, username: str | None, password: str | None) -> Any:
    from s3fs import S3FileSystem

    limits = {
        "connect_timeout": TIMEOUT_S,
        "read_timeout": TIMEOUT_S,
        "retries": {"max_attempts": 1},
    }
    system = S3FileSystem(
        key=username,
        secret=password,
        endpoint_url=remote.endpoint_url,
        config_kwargs=limits,
        skip_instance_cache=True,
    )
    system.retries = 1
    return system


def _ftp(**given: Any) -> Any:
    import ftplib
    import ssl

    from fsspec.implementations.ftp import FTPFileSystem

    class Verified(FTPFileSystem):
        """fsspec would take any certificate, and send the files in the clear."""

        def _connect(self) -> None:
            self.ftp = ftplib.FTP_TLS(context=ssl.create_default_context(), timeout=TIMEOUT_S)
            self.ftp.connect(self.host, self.port)
            self.ftp.login(*self.cred)
            self.ftp.prot_p()

    return (Verified if given["tls"] else FTPFileSystem)(**given)


def _sftp(remote: Remote, **given: Any) -> Any:
    import paramiko
    from fsspec.implementations.sftp import SFTPFileSystem

    class Refuse(paramiko.MissingHostKeyPolicy):
        def missing_host_key(self, *_: object) -> None:
            raise SunledgerError(
                f"its host key is not in {remote.known_hosts}; connect once with sftp to add it"
            )

    class Verified(SFTPFileSystem):
        """fsspec would trust any host that answers, and give it the password."""

        def _connect(self) -> None:
            self.client = paramiko.SSHClient()
            self.client.set_missing_host_key_policy(Refuse())
            if (path := Path(remote.known_hosts).expanduser()).exists():
                self.client.load_system_host_keys(str(path))
            try:
                self.client.connect(self.host, **self.ssh_kwargs)
                self.ftp = self.client.open_sftp()
            except BaseException:
                self.client.close()
                raise
            self.ftp.get_channel().settimeout(TIMEOUT_S)

    return Verified(key_filename=secret(remote.key_file_env), **given)
