"""The files that a plant's sources name."""

import os
import re
import stat
import time
from collections.abc import Sequence, Set
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path, PurePath

from dagster_project.errors import SettingsError
from dagster_project.settings.logs import LOG_ROWS
from dagster_project.settings.plant_folder import Plant, digest, without_notes
from dagster_project.settings.sources import Source
from dagster_project.settings.statement import FOLDER
from dagster_project.workspace import SHARED

# A copy that is under way writes something at least this often.
SETTLING_S = 2.0
_TEMPORARY_ENDINGS = (".tmp", ".part", ".partial", ".crdownload", ".filepart", ".swp", "~")
_CLUTTER = ("thumbs.db", "desktop.ini")
_OWN_FILES = ("plant.yaml", "devices.csv", *(f"{name}.csv" for name in LOG_ROWS))


@dataclass(frozen=True)
class InboxFile:
    path: Path
    # The path within the plant's folder, with forward slashes.
    name: str
    # Changes whenever the content may have, so that an untouched file is not read again.
    signature: str
    modified_s: float


# Files by source name and path.
Inboxes = dict[tuple[str, str], InboxFile]


def plant_inboxes(plant: Plant) -> Inboxes:
    return {
        (source.name, file.name): file
        for source in plant.settings.sources
        for file in inbox_files(plant, source)
    }


def still_growing(plant: Plant, inboxes: Inboxes) -> set[str]:
    """The names of files that are being written. A fresh file is watched for a moment to tell."""
    ages = [time.time() - file.modified_s for file in inboxes.values()]
    waits = [SETTLING_S - age for age in ages if abs(age) < SETTLING_S]
    if not waits:
        return set()
    time.sleep(min(max(waits), SETTLING_S))
    return {
        file.name for key, file in plant_inboxes(plant).items() if inboxes.get(key, file) != file
    }


def inputs_digest(plant: Plant, inboxes: Inboxes) -> str:
    """Changes whenever a run would have something to load. Notes change only its second word."""
    how = [plant.reading_fingerprint(source) for source in plant.settings.sources]
    what = [f"{key} {file.signature}" for key, file in inboxes.items()]
    saved = plant.to_json()
    return f"{digest(str(without_notes(saved)), *how, *what)} {digest(saved)}"


def is_clutter(name: str) -> bool:
    lower = name.lower()
    return lower.startswith((".", "~")) or lower.endswith(_TEMPORARY_ENDINGS) or lower in _CLUTTER


def inbox_files(plant: Plant, source: Source) -> list[InboxFile]:
    """The source's files in order of name, without lock files and unfinished downloads."""
    found = {}
    for pattern in source.files:
        for path in plant.folder.glob(pattern):
            name = path.relative_to(plant.folder).as_posix()
            if is_clutter(path.name) or name in _OWN_FILES or name.startswith(f"{FOLDER}/"):
                continue
            if source.rivals.own_file(name):
                continue
            # A name in a legacy code page is not valid text, which the store needs.
            name = name.encode(errors="backslashreplace").decode()
            try:
                status = path.stat()
            except FileNotFoundError:
                continue
            except OSError as error:
                # Reading it will name the cause.
                found[name] = InboxFile(path, name, f"error {error.errno}", 0)
                continue
            if stat.S_ISREG(status.st_mode):
                signature = f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
                modified_s = max(status.st_mtime, status.st_ctime)
                found[name] = InboxFile(path, name, signature, modified_s)
    return [found[name] for name in sorted(found)]


def split_pattern(pattern: str) -> tuple[str, str]:
    """The folder that a pattern of files names outright, and the pattern within it."""
    parts = PurePath(pattern).parts
    fixed = list(takewhile(lambda part: not re.search(r"[*?[]", part), parts[:-1]))
    return "/".join(fixed), "/".join(parts[len(fixed) :])


def check_inboxes(plant: Plant) -> None:
    """Refuse a folder that cannot be listed, which a search would take for an empty one."""
    for pattern in {pattern for source in plant.settings.sources for pattern in source.files}:
        fixed, rest = split_pattern(pattern)
        folder = plant.folder / fixed
        try:
            # One that was never made has no files, but a link must lead somewhere.
            if os.path.lexists(folder):
                with os.scandir(folder) as entries:
                    list(entries)
            if "/" in rest:
                list(plant.folder.glob(pattern))
        except OSError as error:
            raise SettingsError(
                f"{plant.shown(fixed)} cannot be read ({error.strerror}). Check that "
                "it is mounted, and that this user may read it."
            ) from None


def unmatched_files(
    plant: Plant, inbox: str = "inbox", matched: Set[Path] = frozenset()
) -> list[str]:
    """A sentence for each file in the inbox that no source reads, and each closed folder.

    `matched` has the files of a shared inbox that any plant reads, as real paths.
    """
    own, errors = {file.path for file in plant_inboxes(plant).values()}, list[OSError]()
    paths = [
        Path(folder, name)
        for folder, _, names in os.walk(plant.folder / inbox, onerror=errors.append)
        for name in names
        if not is_clutter(name)
    ]

    def shown(path: Path | str) -> str:
        return plant.shown(Path(path).relative_to(plant.folder).as_posix())

    return [
        f"{shown(error.filename)} cannot be read ({error.strerror}). Check that this user may "
        "read it, or move it away."
        for error in errors
        if not isinstance(error, FileNotFoundError)
    ] + [
        f"{shown(path)}: no source matches it, so it is not read. Widen the files of a source in "
        "plant.yaml, or move it away."
        for path in sorted(set(paths) - own)
        if os.access(path, os.F_OK) and path.resolve() not in matched
    ]


def unmatched_shared_files(plants: Sequence[Plant]) -> dict[str, list[str]]:
    """The same for the inboxes of the plants' fleets, by a plant of each."""
    inboxes = {
        found[0]: plant
        for plant in plants
        for source in plant.settings.sources
        for pattern in source.files
        if (found := re.match(f"{re.escape(SHARED)}fleets/[^/]+/inbox(?=/)", pattern))
    }
    if not inboxes:
        return {}
    read = {file.path.resolve() for one in plants for file in plant_inboxes(one).values()}
    return {plant.id: unmatched_files(plant, inbox, read) for inbox, plant in inboxes.items()}
