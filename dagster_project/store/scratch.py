"""The folder .sunledger, in which only the logs and Dagster's history outlive a release."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from dagster_project.store.build_id import build_id
from dagster_project.workspace import Workspace

# The files and the folders that every release writes alike.
_LASTING = ("run*.log", "run*.log.1", "*.lock", "dagster/")


def cache(folder: Path) -> Path:
    """The part of a folder that the installed code has to itself."""
    return folder / f"cache-{build_id()[:12]}"


def made_cache(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    discard(one for one in folder.glob("cache-*") if one != cache(folder) or not one.is_dir())
    cache(folder).mkdir(exist_ok=True)
    return cache(folder)


def tidy_scratch(workspace: Workspace) -> None:
    """Delete the temporary files, and all that other code has left. Needs the run lock."""
    folder = workspace.scratch
    kept = {
        path
        for pattern in (*_LASTING, f"{cache(folder).name}/")
        for path in folder.glob(pattern)
        if path.is_dir() == pattern.endswith("/")
    }
    discard(set(folder.glob("*")) - kept)


def discard(paths: Iterable[Path]) -> None:
    for path in list(paths):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink(missing_ok=True)
