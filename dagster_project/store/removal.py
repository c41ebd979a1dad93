"""Taking a wrongly loaded file out of the store, without losing it."""

import shutil
from itertools import count
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, listed, suggestion
from dagster_project.settings.plant_folder import Plant
from dagster_project.store import originals
from dagster_project.store.connection import column, open_store, scalar, transaction
from dagster_project.store.plants import plant_key
from dagster_project.store.reading_files import sync
from dagster_project.store.staleness import touch_plant
from dagster_project.store.versions import READ_AGAIN, drop_unused
from dagster_project.workspace import Workspace


def remove_files(
    workspace: Workspace, plant: Plant, names: list[str], version: int | None = None
) -> list[Path]:
    """Delete the rows of the files, or of one `version` of each. Needs the run lock.

    Returns where the files now are.
    """
    held: dict[str, str] = {}
    for store in workspace.store_names():
        with open_store(workspace, store) as connection:
            paths = column(connection, "select path from raw.files where plant_id = ?", plant.id)
        held |= dict.fromkeys(paths, store)
    saved = []
    for path in dict.fromkeys([_resolve(plant, name, list(held)) for name in names]):
        with open_store(workspace, held[path]) as connection:
            saved += _remove(connection, workspace.removed / plant.id, plant, path, version)
    return saved


def _remove(
    connection: Connection, folder: Path, plant: Plant, path: str, version: int | None
) -> list[Path]:
    file, where = [plant.id, path], "where plant_id = ? and path = ?"
    query = f"select version, sha256 from raw.versions {where} order by 1"
    kept = dict(connection.execute(query, file).fetchall())
    present = max(kept, default=0) + 1
    kept[present] = scalar(connection, f"select max(readable_sha256) from raw.files {where}", *file)
    if version is not None and version not in kept:
        raise SettingsError(
            f"{plant.shown(path)} has no version {version}. It has {listed(map(str, kept))}; "
            "marts.file_versions gives their days."
        )
    gone = {number: kept.pop(number) for number in ([version] if version else list(kept))}
    folder.mkdir(parents=True, exist_ok=True)
    saved = _set_aside(connection, folder, plant, path, list(gone.values()), present in gone)
    with transaction(connection):
        if not kept:
            connection.execute(f"delete from raw.files {where}", file)
        elif present in gone:
            newest = kept[max(kept)]
            connection.execute(
                f"update raw.files set signature = '', sha256 = ?, readable_sha256 = ? {where}",
                [newest, newest, *file],
            )
        connection.execute(
            f"delete from raw.versions {where} and not list_contains(?::integer[], version)",
            [*file, list(kept)[:-1]],
        )
        # What the withdrawn version had corrected counts again.
        connection.execute(
            "update raw.loads set fingerprint = ? "
            "where plant_id = ? and trimmed_at is not null and list_contains(?::varchar[], sha256)",
            [READ_AGAIN, plant.id, list(kept.values())],
        )
        drop_unused(connection, [plant.id])
        key = plant_key(connection, plant.id)
        touch_plant(connection, key)
        connection.execute(
            "update state.plants set inputs_digest = null where plant_key = ?", [key]
        )
    return saved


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
