"""Taking a wrongly loaded file out of the store, without losing it."""

import shutil
from itertools import count
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, suggestion
from dagster_project.settings.plant_folder import Plant
from dagster_project.store import originals
from dagster_project.store.connection import column, open_store, transaction
from dagster_project.store.ingest import drop_unused
from dagster_project.store.plants import plant_key
from dagster_project.store.reading_files import sync
from dagster_project.store.staleness import touch_plant
from dagster_project.workspace import Workspace


def remove_files(workspace: Workspace, plant: Plant, names: list[str]) -> list[Path]:
    """Delete the files' rows, and return where the files now are. Needs the run lock."""
    held: dict[str, str] = {}
    for store in workspace.store_names():
        with open_store(workspace, store) as connection:
            paths = column(connection, "select path from raw.files where plant_id = ?", plant.id)
        held |= dict.fromkeys(paths, store)
    saved = []
    for path in dict.fromkeys([_resolve(plant, name, list(held)) for name in names]):
        with open_store(workspace, held[path]) as connection:
            saved += _set_aside(connection, workspace, plant, path)
            with transaction(connection):
                connection.execute(
                    "delete from raw.files where plant_id = ? and path = ?", [plant.id, path]
                )
                drop_unused(connection, plant.id)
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


def _set_aside(connection: Connection, workspace: Workspace, plant: Plant, path: str) -> list[Path]:
    """Move the file out of the inbox, and write out the stored content if that is another."""
    query = "select distinct readable_sha256 from raw.files where plant_id = ? and path = ?"
    contents = set(column(connection, query, plant.id, path)) - {None}
    folder, saved = workspace.removed / plant.id, []
    folder.mkdir(parents=True, exist_ok=True)
    if (file := plant.folder / path).is_file():
        contents.discard(originals.sha256_of(file))
        saved.append(Path(shutil.move(file, _free_name(folder, file))))
    for sha256 in sorted(contents):
        saved.append(_free_name(folder, file))
        originals.restore(connection, plant.id, sha256, saved[-1])
        sync(saved[-1])
    return saved


def _free_name(folder: Path, file: Path) -> Path:
    names = (f"{number}_{file.name}" if number > 1 else file.name for number in count(1))
    return next(folder / name for name in names if not (folder / name).exists())
