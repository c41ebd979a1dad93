"""Giving hours of a device a category. events.csv keeps it, and every run applies it."""

import datetime as dt
from pathlib import Path

from dagster_project.errors import SettingsError
from dagster_project.orders.appending import append_row, drop_row, notes_lock, read_rows, tidy_note
from dagster_project.orders.published import LAST_DAY
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.economics import Category
from dagster_project.settings.events import Event, check_event
from dagster_project.settings.statement import FOLDER
from dagster_project.store.connection import scalar
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace

_FOLLOWS = "The ledger, availability and orders follow with the next run."


def record_event(
    workspace: Workspace,
    plant_id: str,
    *,
    device_id: str,
    start: dt.datetime | None,
    end: dt.datetime | None,
    category: Category | None,
    note: str,
    recorded_by: str,
) -> str:
    """Times are on the plant's clock. Returns what to tell the user."""
    if not (start and end and category and tidy_note(recorded_by)):
        raise SettingsError("Nothing was recorded. Give the hours, a category and your name.")
    [plant] = load_plants(workspace, [plant_id])
    event = Event(
        start=start,
        end=end,
        device_id=device_id,
        category=category,
        note=tidy_note(note) or None,
        recorded_by=tidy_note(recorded_by),
        recorded_at_utc=f"{dt.datetime.now(dt.UTC):%Y-%m-%d %H:%M}",
    )
    check_event(event, plant.settings.timezone, plant.devices, "Nothing was recorded")
    with open_warehouse(workspace) as connection:
        last_day = scalar(connection, LAST_DAY, plant_id)
    if last_day and (end - dt.timedelta(seconds=1)).date() > last_day:
        raise SettingsError(f"Nothing was recorded, since the data end on {last_day}.")
    path = plant.folder / "events.csv"
    with notes_lock(workspace):
        # Only the last line counts as a repeat, since a later line outranks an earlier.
        stampless = {"recorded_at_utc": None}
        rows = [one.model_copy(update=stampless) for one in read_rows(path, Event).values()]
        if rows[-1:] != [event.model_copy(update=stampless)]:
            append_row(path, event)
    said = f"Recorded {described(event)}. {_FOLLOWS}"
    return f"{said} {closed_note(plant.folder, start, end)}".strip()


def take_back(workspace: Workspace, plant_id: str, event: Event) -> str:
    with notes_lock(workspace):
        drop_row(workspace.plants / plant_id / "events.csv", event)
    return f"Took back {described(event)}. {_FOLLOWS}"


def described(event: Event) -> str:
    text = f"{event.category.replace('_', ' ')} for {event.device_id}"
    text += f" from {event.start:%Y-%m-%d %H:%M}"
    return f"{text} to {event.end:%Y-%m-%d %H:%M}" if event.end else text


def closed_note(folder: Path, start: dt.datetime, end: dt.datetime) -> str:
    """Says so if these hours reach into a closed month."""
    first, last = f"{start:%Y-%m}", f"{end - dt.timedelta(seconds=1):%Y-%m}"
    names = sorted(one.stem for one in (folder / FOLDER).glob("????-??.json"))
    if months := [name for name in names if first <= name <= last]:
        return f"These hours lie in a closed month ({', '.join(months)}), which a change restates."
    return ""
