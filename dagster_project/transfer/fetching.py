"""Copying what is new in the sources' remote folders into their inboxes."""

import logging
import os
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, ValidationError

from dagster_project.errors import listed
from dagster_project.files import replace_text
from dagster_project.reading.inbox import is_clutter, split_pattern
from dagster_project.settings.plant_folder import Plant, digest
from dagster_project.settings.remote import Remote
from dagster_project.transfer.secrets import without_secrets
from dagster_project.transfer.servers import Entry, Server, opened
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
_MAX_DEPTH = 10
_LOST = (TimeoutError, ConnectionError, EOFError)


class _Record(BaseModel):
    """Each file's mark when it was copied, how it was last listed, and why the last try failed."""

    files: dict[str, str] = {}
    listed: dict[str, str | None] = {}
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
        secrets = _secrets(feed.remote)
        try:
            # A server that is down is waited for once.
            record.failure = silent.get(feed.remote) or _fetch(feed, record, secrets)
        # Each protocol's library has errors of its own.
        except Exception as error:
            record.failure = silent[feed.remote] = without_secrets(error, secrets)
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


def _secrets(remote: Remote) -> list[str | None]:
    names = (remote.user_env, remote.password_env, "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY")
    return [os.environ.get(name or "") for name in names]


def _fetch(feed: _Feed, record: _Record, secrets: list[str | None]) -> str | None:
    """Returns what went wrong with single files and folders, which hold back no others."""
    failures: list[str] = []

    def visit(entries: list[Entry], above: str, parts: Sequence[str]) -> None:
        part, *rest = parts
        if part == "**":
            visit(entries, above, rest or ["*"])
        # What the files below a folder have to match; nothing if this part is the files' own.
        below = parts if part == "**" else rest
        for one in sorted(entries):
            name, is_path = above + one.name, set(one.name) & set("/\\")
            if is_path or is_clutter(one.name) or not fnmatchcase(one.name, part):
                continue
            try:
                if one.is_folder and below and name.count("/") < _MAX_DEPTH:
                    visit(server.entries(one.path), f"{name}/", below)
                elif not (one.is_folder or below):
                    _update(server, one, name, feed, record)
            except _LOST:
                raise
            except Exception as error:
                failures.append(f"{name}: {without_secrets(error, secrets)}")

    with opened(feed.remote) as (server, folder):
        visit(server.entries(folder), "", feed.pattern.split("/"))
    return listed(failures, 3) or None


def _update(server: Server, file: Entry, name: str, feed: _Feed, record: _Record) -> None:
    if file.listed and record.listed.get(name) == file.listed:
        return
    mark, before = server.mark(file), record.files.get(name, "")
    # A stored mark such as "120 May 3 10:00" is from a listing, and only its size compares.
    size, _, rest = before.partition(" ")
    if mark != before and not (rest[:3].isalpha() and size == mark.split()[0]):
        if not _copy(server, file, feed.inbox / name):
            return
        log.info("Fetched %s from %s", name, feed.remote.url)
    record.files[name], record.listed[name] = mark, file.listed


def _copy(server: Server, file: Entry, target: Path) -> bool:
    """False if the file is still growing. No source reads the draft, which is hidden."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{digest(target.name)[:16]}.part")
    try:
        if server.copy(file, draft) != draft.stat().st_size:
            return False
        with draft.open("rb+") as stream:
            os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return True
