"""Copying what is new in the sources' remote folders into their inboxes."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from pydantic import BaseModel, ValidationError

from dagster_project.files import replace_text
from dagster_project.reading.inbox import is_clutter, split_pattern
from dagster_project.settings.plant_folder import Plant, digest
from dagster_project.settings.remote import Remote
from dagster_project.transfer.secrets import without_secrets
from dagster_project.transfer.servers import opened
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# What the servers say of a file that changes with its content.
_MARKS = ("size", "mtime", "modify", "ETag")


class _Record(BaseModel):
    """The mark of each file when it was copied, and why the last try failed."""

    files: dict[str, str] = {}
    failure: str | None = None


class _Feed(NamedTuple):
    """A pattern of files in a remote folder. Plants that share an inbox share this."""

    remote: Remote
    inbox: Path
    pattern: str

    def record_path(self, workspace: Workspace) -> Path:
        inbox = os.path.relpath(self.inbox, workspace.root)
        return workspace.fetched / f"{digest(self.remote.url, inbox, self.pattern)[:16]}.json"


def fetch_files(workspace: Workspace, plants: Sequence[Plant]) -> None:
    """It never raises: a failure is kept for `fetch_failures`. Needs the run lock."""
    silent: dict[Remote, str] = {}
    for feed in _feeds(plants):
        path = feed.record_path(workspace)
        record = _read(path)
        # A server that is down is waited for once.
        record.failure = silent.get(feed.remote) or _fetch(feed, record)
        if record.failure:
            silent[feed.remote] = record.failure
        replace_text(path, record.model_dump_json(indent=1))


def fetch_failures(workspace: Workspace, plants: Sequence[Plant]) -> dict[str, str]:
    """A sentence for each remote folder whose last try failed, by its address."""
    return {
        feed.remote.url: f"{feed.remote.url} could not be fetched: {failure}. Check the server, "
        "and the source's remote. The run used the files that it had, and the next tries again."
        for feed in _feeds(plants)
        if (failure := _read(feed.record_path(workspace)).failure)
    }


def _feeds(plants: Sequence[Plant]) -> list[_Feed]:
    found = (
        _Feed(source.remote, Path(os.path.normpath(plant.folder / folder)), pattern)
        for plant in plants
        for source in plant.settings.sources
        if source.remote
        for folder, pattern in map(split_pattern, source.files)
    )
    return list(dict.fromkeys(found))


def _read(path: Path) -> _Record:
    try:
        return _Record.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        # Everything is copied again, and what the store has is not loaded twice.
        return _Record()


def _fetch(feed: _Feed, record: _Record) -> str | None:
    """Returns what went wrong. One file's failure does not hold back the others."""
    remote, failure = feed.remote, None
    names = (remote.user_env, remote.password_env, "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY")
    secrets = [os.environ.get(name or "") for name in names]
    try:
        with opened(remote) as (system, folder):
            for name, path, mark in _listing(system, folder, feed.pattern):
                try:
                    if record.files.get(name) != mark and _copy(system, path, feed.inbox / name):
                        log.info("Fetched %s from %s", name, remote.url)
                        record.files[name] = mark
                except (TimeoutError, ConnectionError, EOFError):
                    raise
                except Exception as error:
                    failure = failure or f"{name}: {without_secrets(error, secrets)}"
    # Each protocol's library has errors of its own.
    except Exception as error:
        return without_secrets(error, secrets)
    return failure


def _listing(system: Any, folder: str, pattern: str) -> Iterator[tuple[str, str, str]]:
    """Each file's name in the inbox, its path on the server and its mark."""
    # A search takes a folder that is missing or closed for an empty one.
    if not system.ls(folder) and folder != "/" and not system.isdir(folder):
        raise FileNotFoundError("there is no such folder")
    for path, facts in sorted(system.glob(f"{folder.rstrip('/')}/{pattern}", detail=True).items()):
        name = PurePosixPath(path.lstrip("/")).relative_to(folder.strip("/"))
        is_inside = ".." not in name.parts and "\\" not in str(name)
        if facts["type"] != "directory" and is_inside and not is_clutter(name.name):
            yield str(name), path, _mark(facts)


def _mark(facts: dict[str, Any]) -> str:
    return " ".join(str(facts[key]) for key in _MARKS if key in facts)


def _copy(system: Any, path: str, target: Path) -> bool:
    """False if the file is still growing. No source reads the draft, which is hidden."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{digest(target.name)[:16]}.part")
    try:
        system.get_file(path, str(draft))
        system.invalidate_cache()
        if draft.stat().st_size != int(system.info(path)["size"]):
            return False
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return True
