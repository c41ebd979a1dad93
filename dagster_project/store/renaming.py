"""Giving stored history to a plant's or a source's new name, and naming the history left out."""

import shlex

from duckdb import DuckDBPyConnection as Connection

from dagster_project.errors import SettingsError, listed, suggestion
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.connection import column, open_store, transaction
from dagster_project.store.file_register import NO_SOURCE
from dagster_project.store.moves import delete_plant_rows, held_plants, move_plants, shelve_plant
from dagster_project.store.staleness import record_inputs
from dagster_project.workspace import Workspace, check_plant_id

_KEPT_FILES = ["raw.files", "raw.versions"]
# Of a path that both names have, what the old one held becomes the earlier versions.
_MERGE = (
    """
    insert into raw.versions
    select distinct $old, path, 1 + (
        select coalesce(max(version), 0) from raw.versions where (plant_id, path) = ($old, old.path)
    ), old.readable_sha256, false
    from raw.files as old join raw.files as new using (path)
    where old.plant_id = $old and new.plant_id = $new and old.readable_sha256 is not null
        and old.readable_sha256 is distinct from new.readable_sha256
    """,
    """
    update raw.versions set version = version + earlier.last
    from (select path, max(version) as last from raw.versions where plant_id = $old group by path)
        as earlier
    where plant_id = $new and versions.path = earlier.path
    """,
    """
    delete from raw.files
    where plant_id = $old and path in (select path from raw.files where plant_id = $new)
    """,
)
_LEFT_OUT = """
    select plant_id, list_contains($present, plant_id) as has_folder,
        if(has_folder, former_source, null), list(distinct path order by path)
    from raw.files
    where readable_sha256 is not null
        and (not has_folder or source_name = $no_source and list_contains($chosen, plant_id))
    group by all order by all
"""


def rename_plant(workspace: Workspace, old: str, new: str) -> None:
    """Rename the folder, unless that has been done, and the history. Needs the run lock.

    What a run has meanwhile loaded under the new name is merged with it. If this is interrupted,
    doing it again finishes it.
    """
    check_plant_id(new)
    present, stores = workspace.plant_ids(), dict(held_plants(workspace))
    if old not in (*present, *stores):
        raise SettingsError(f'There is no plant "{old}". {suggestion(old, {*present, *stores})}')
    if old in present:
        if (workspace.plants / new).exists() or new in stores:
            raise SettingsError(
                f'"{new}" is taken, by a folder or by stored history. Choose another name.'
            )
        (workspace.plants / old).rename(workspace.plants / new)
    elif new not in present:
        raise SettingsError(
            f"Neither plants/{old} nor plants/{new} has a plant.yaml. {suggestion(new, present)}"
        )
    if (told := workspace.alerts / f"{old}.json").exists():
        told.replace(workspace.alerts / f"{new}.json")
    if (workspace.removed / old).is_dir() and not (workspace.removed / new).exists():
        (workspace.removed / old).rename(workspace.removed / new)
    if old in stores:
        move_plants(workspace, {new: stores[old]})
        with open_store(workspace, stores[old]) as connection, transaction(connection):
            _rename_history(connection, old, new)


def _rename_history(connection: Connection, old: str, new: str) -> None:
    names = {"old": old, "new": new}
    shelve_plant(connection, old)
    # The new name's files are read again, into the old one's series.
    delete_plant_rows(connection, new, spared=_KEPT_FILES)
    for statement in _MERGE:
        connection.execute(statement, names)
    for table in (*_KEPT_FILES, "raw.loads", "raw.series", "state.plants"):
        connection.execute(f"update {table} set plant_id = $new where plant_id = $old", names)


def rename_source(workspace: Workspace, plant: Plant, old: str, new: str) -> None:
    """Give the files of a source that plant.yaml no longer has to one that it has."""
    sources = [source.name for source in plant.settings.sources]
    if new not in sources or old in sources:
        raise SettingsError(
            f'First rename the source "{old}" to "{new}" in {plant.shown("plant.yaml")}. It now '
            f"has: {listed(sources, 30)}."
        )
    names = {"plant": plant.id, "old": old, "new": new}
    its_files = "plant_id = $plant and $old in (source_name, former_source)"
    known: list[str] = []
    for store in workspace.store_names():
        with open_store(workspace, store) as connection, transaction(connection):
            query = "select coalesce(former_source, source_name) from raw.files where plant_id = ?"
            known += column(connection, query, plant.id)
            connection.execute(
                f"delete from raw.files where {its_files} and path in "
                "(select path from raw.files where plant_id = $plant and source_name = $new)",
                names,
            )
            connection.execute(
                f"update raw.files set source_name = $new, former_source = null where {its_files}",
                names,
            )
            record_inputs(connection, {plant.id: None})
    if old not in known:
        hint = suggestion(old, set(known) - {NO_SOURCE})
        raise SettingsError(f'The store has no files of a source "{old}" of {plant.id}. {hint}')


def history_left_out(workspace: Workspace, plant_ids: list[str]) -> list[str]:
    """A message for each plant without a folder, and for these plants' files without a source."""
    values = {"present": workspace.plant_ids(), "chosen": plant_ids, "no_source": NO_SOURCE}
    rows = []
    for name in workspace.store_names():
        with open_store(workspace, name, read_only=True) as connection:
            rows += connection.execute(_LEFT_OUT, values).fetchall()
    return [_left_out(*row) for row in rows]


def _left_out(plant_id: str, has_folder: bool, source: str | None, paths: list[str]) -> str:
    start = f"{plant_id}: the stored readings of {listed(paths, 2)} are left out"
    plant = shlex.quote(plant_id)
    if not has_folder:
        return (
            f"{start}, since there is no plants/{plant_id}/plant.yaml. If the plant has a new "
            f"name, do: sunledger rename {plant} NEW_ID"
        )
    if source:
        return (
            f'{start}, since their source "{source}" is gone. If it has a new name, do: '
            f"sunledger rename {shlex.quote(source)} NEW_NAME --plant {plant}"
        )
    return (
        f"{start}, since no source matches them. Widen the files of a source in plant.yaml, or "
        "take them out with `sunledger remove`."
    )
