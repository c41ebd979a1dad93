"""Taking a wrongly loaded file out of the store, without losing it."""

import shutil
from itertools import count
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, listed, suggestion
from dagster_project.files import sync
from dagster_project.settings.plant_folder import Plant
from dagster_project.store import originals
from dagster_project.store.connection import open_store, scalar, transaction
from dagster_project.store.plants import plant_key
from dagster_project.store.staleness import record_inputs, touch_plant
from dagster_project.store.versions import READ_AGAIN, drop_unused
from dagster_project.workspace import SHARED, Workspace

_OF_FILE = "where plant_id = ? and path = ?"


class Removal(NamedTuple):
    """Where the files now are, and the plants that had rows of them."""

    saved: list[Path]
    plant_ids: list[str]


def remove_files(
    workspace: Workspace, plant: Plant, names: list[str], version: int | None = None
) -> Removal:
    """Delete the rows of the files, or of one `version` of each. Needs the run lock.

    A file outside the plant's folder is taken from all plants that read it.
    """
    held: dict[tuple[str, str], str] = {}
    query = "select plant_id, path from raw.files where plant_id = ? or starts_with(path, ?)"
    for store in workspace.store_names():
        with open_store(workspace, store) as connection:
            held |= dict.fromkeys(connection.execute(query, [plant.id, SHARED]).fetchall(), store)
    own, done = [path for one, path in held if one == plant.id], Removal([], [plant.id])
    for path in dict.fromkeys([_resolve(plant, name, own) for name in names]):
        with open_store(workspace, held[plant.id, path]) as connection:
            kept = _versions(connection, plant.id, path)
            if version is not None and version not in kept:
                raise SettingsError(
                    f"{plant.shown(path)} has no version {version}. It has "
                    f"{listed(map(str, kept))}; marts.file_versions gives their days."
                )
            gone = [kept[version]] if version else list(kept.values())
            (folder := workspace.removed / plant.id).mkdir(parents=True, exist_ok=True)
            is_present = version in (None, max(kept))
            done.saved.extend(_set_aside(connection, folder, plant, path, gone, is_present))
            _withdraw(connection, plant.id, path, [version] if version else list(kept))
        for other in (one for one, its in held if its == path and one != plant.id):
            with open_store(workspace, held[other, path]) as connection:
                kept = _versions(connection, other, path)
                only_its = [one for one in kept.values() if one not in gone and not version]
                done.saved.extend(_set_aside(connection, folder, plant, path, only_its, False))
                numbers = [at for at, one in kept.items() if one in gone or not version]
                _withdraw(connection, other, path, numbers)
            done.plant_ids.append(other)
    return done


def _versions(connection: Connection, plant_id: str, path: str) -> dict[int, str | None]:
    """The digest of each content that the path has had, the present one last."""
    file = [plant_id, path]
    query = f"select version, sha256 from raw.versions {_OF_FILE} order by 1"
    kept = dict(connection.execute(query, file).fetchall())
    present = scalar(connection, f"select max(readable_sha256) from raw.files {_OF_FILE}", *file)
    return kept | {max(kept, default=0) + 1: present}


def _withdraw(connection: Connection, plant_id: str, path: str, gone: list[int]) -> None:
    file, before = [plant_id, path], _versions(connection, plant_id, path)
    kept, present = {at: one for at, one in before.items() if at not in gone}, max(before)
    with transaction(connection):
        if not kept:
            connection.execute(f"delete from raw.files {_OF_FILE}", file)
        elif present in gone:
            newest = kept[max(kept)]
            connection.execute(
                f"update raw.files set signature = '', sha256 = ?, readable_sha256 = ? {_OF_FILE}",
                [newest, newest, *file],
            )
        connection.execute(
            f"delete from raw.versions {_OF_FILE} and not list_contains(?::integer[], version)",
            [*file, list(kept)[:-1]],
        )
        # What the withdrawn version had corrected counts again.
        connection.execute(
            "update raw.loads set fingerprint = ? "
            "where plant_id = ? and trimmed_at is not null and list_contains(?::varchar[], sha256)",
            [READ_AGAIN, plant_id, list(kept.values())],
        )
        drop_unused(connection, [plant_id])
        touch_plant(connection, plant_key(connection, plant_id))
        record_inputs(connection, {plant_id: None})


def _resolve(plant: Plant, name: str, known: list[str]) -> str:
    """A path as marts.source_files gives it, or any way to write it that leaves no doubt."""
    if name in known:
        return name
    wanted = Path(name)
    found = [
        path
        for path in known
        if (plant.folder / path).parts[-len(wanted.parts) :] == wanted.parts
        or (plant.folder / path).resolve() == wanted.resolve()
    ]
    if len(found) != 1:
        raise SettingsError(
            f'"{name}" names {"several" if found else "none"} of the files of {plant.id} in '
            f"marts.source_files. Nothing was removed. {suggestion(name, found or known)}"
        )
    return found[0]


def _set_aside(
    connection: Connection,
    folder: Path,
    plant: Plant,
    path: str,
    contents: list[str | None],
    leaves_inbox: bool,
) -> list[Path]:
    """Move the file out of the inbox, and write out the stored contents that differ from it."""
    file, saved = plant.folder / path, []
    if leaves_inbox and file.is_file():
        moved = originals.sha256_of(file)
        contents = [one for one in contents if one != moved]
        saved.append(Path(shutil.move(file, _free_name(folder, file))))
    for sha256 in filter(None, reversed(contents)):
        saved.append(_free_name(folder, file))
        originals.restore(connection, sha256, saved[-1])
        sync(saved[-1])
    return saved


def _free_name(folder: Path, file: Path) -> Path:
    names = (f"{number}_{file.name}" if number > 1 else file.name for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())
