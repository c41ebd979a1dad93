"""The plants that a store holds, with the settings they were last loaded with."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from duckdb import DuckDBPyConnection as Connection

from dagster_project.settings.peer_groups import neighbour_ids
from dagster_project.settings.plant_folder import Plant, without_notes
from dagster_project.settings.spelling import spellings
from dagster_project.store.connection import has_table, scalar, transaction
from dagster_project.store.days import DayRange, days_of
from dagster_project.store.staleness import mark_plant, touch_plant
from dagster_project.store.steps import LOAD_STEP, NEW_NOTES, forget_steps, record_steps
from dagster_project.workspace import Workspace

_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class StoredPlant:
    plant: Plant
    key: int
    is_stale: bool

    @property
    def day_zero(self) -> int:
        """The day_id of 1 January 1970."""
        return self.all_days.first

    @property
    def all_days(self) -> DayRange:
        return days_of(self.key)


def plant_key(connection: Connection, plant_id: str) -> int:
    """The plant's number in this store, given on first use."""
    query = "select plant_key from state.plants where plant_id = ?"
    if (key := scalar(connection, query, plant_id)) is None:
        key = scalar(connection, "select coalesce(max(plant_key) + 1, 0) from state.plants")
        connection.execute(
            "insert into state.plants values (?, ?, null, null, null, true)", [key, plant_id]
        )
    return int(key)


def save_settings(connection: Connection, plants: Sequence[Plant]) -> list[int]:
    """Record settings and logs, and return the keys. Edited settings mark all of a plant's days."""
    query = "select plant_id, plant_key, settings, fingerprint from state.plants"
    saved = {plant_id: rest for plant_id, *rest in connection.execute(query).fetchall()}
    with transaction(connection):
        for plant in plants:
            if plant.id not in saved:
                saved[plant.id] = [plant_key(connection, plant.id), None, None]
            _save(connection, plant, *saved[plant.id])
    return [saved[plant.id][0] for plant in plants]


def _save(
    connection: Connection, plant: Plant, key: int, before: str | None, fingerprint: str | None
) -> None:
    if (now := plant.to_json(), plant.fingerprint) == (before, fingerprint):
        return
    connection.execute(
        "update state.plants set settings = ?, fingerprint = ?, is_stale = true "
        "where plant_key = ?",
        [now, plant.fingerprint, key],
    )
    if not before or fingerprint != plant.fingerprint:
        mark_plant(connection, key)
    elif without_notes(before) == without_notes(now):
        forget_steps(connection, [LOAD_STEP])
        record_steps(connection, [NEW_NOTES])
    else:
        touch_plant(connection, key)
        _mark_edited_hours(connection, key, Plant.from_json(plant.folder, before), plant)


def _mark_edited_hours(connection: Connection, key: int, before: Plant, now: Plant) -> None:
    """A later line outranks an earlier, so one that has moved counts as edited."""
    old, new = (set((one.logs.events or {}).items()) for one in (before, now))
    for event in {event for _, event in old ^ new}:
        last = event.end.date() + _DAY if event.end else dt.date.max
        mark_plant(connection, key, event.start.date() - _DAY, last)
    excluded, excluding = (set((one.logs.exclusions or {}).values()) for one in (before, now))
    for first, last in (one.days for one in excluded ^ excluding):
        mark_plant(connection, key, first - _DAY, last + _DAY)


@lru_cache(maxsize=2048)
def _as_logged(plants: Path, plant_id: str, settings: str, device_ids: tuple[str, ...]) -> Plant:
    """The plant with its devices spelled as its readings are. Every analysis asks for it."""
    return Plant.from_json(plants / plant_id, settings).spelled_as(spellings(device_ids))


def stored_plants(connection: Connection, workspace: Workspace) -> list[StoredPlant]:
    rows = connection.execute(
        """
        select plant_id, settings, plant_key, is_stale, coalesce(device_ids, []) from state.plants
        left join (
            select plant_id, list(distinct device_id order by device_id) as device_ids
            from raw.series group by plant_id
        ) using (plant_id)
        where settings is not null order by plant_id
        """
    ).fetchall()
    return [
        StoredPlant(_as_logged(workspace.plants, plant_id, settings, tuple(names)), key, is_stale)
        for plant_id, settings, key, is_stale, names in rows
    ]


def touch_neighbours(connection: Connection, plants: Sequence[StoredPlant]) -> None:
    """A plant's results rest on those of its peer group, and on who is in that."""
    query = "select plant_id, neighbour_ids from work.plants"
    is_written = has_table(connection, "work", "plants")
    before = dict(connection.execute(query).fetchall()) if is_written else {}
    now = neighbour_ids([one.plant for one in plants])
    changed = {one.plant.id for one in plants if one.is_stale}
    changed |= {name for name, others in now.items() if others != before.get(name, [])}
    keys = [
        one.key
        for one in plants
        if not one.is_stale and changed.intersection([one.plant.id, *now[one.plant.id]])
    ]
    if keys:
        touch_plant(connection, *keys)
