"""S3, of Amazon or of another."""

import posixpath
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from s3fs import S3FileSystem

from dagster_project.settings.remote import Remote
from dagster_project.transfer.servers import TIMEOUT_S, Entry, Server


class _S3(Server):
    def __init__(self, system: S3FileSystem) -> None:
        self.system = system

    def entries(self, folder: str) -> list[Entry]:
        found = self.system.ls(folder, detail=True)
        if not found and "/" in folder.strip("/"):
            raise FileNotFoundError("there is no such folder")
        return [
            Entry(
                posixpath.basename(one["name"]),
                one["name"],
                one["type"] == "directory",
                f"{one['size']} {one.get('ETag')}",
            )
            for one in found
        ]

    def copy(self, file: Entry, target: Path) -> int:
        """An object never grows."""
        self.system.get_file(file.path, str(target))
        return target.stat().st_size


@contextmanager
def connected(remote: Remote, user: str | None, password: str | None) -> Iterator[tuple[_S3, str]]:
    limits = {
        "connect_timeout": TIMEOUT_S,
        "read_timeout": TIMEOUT_S,
        "retries": {"max_attempts": 1},
    }
    system = S3FileSystem(
        key=user,
        secret=password,
        endpoint_url=remote.endpoint_url,
        config_kwargs=limits,
        skip_instance_cache=True,
    )
    system.retries = 1
    url = urlsplit(remote.url)
    yield _S3(system), url.netloc + url.path
