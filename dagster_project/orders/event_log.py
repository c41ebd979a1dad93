"""Giving hours of a device a category. events.csv keeps it, and every run applies it."""

import datetime as dt

from filelock import FileLock

from dagster_project.errors import SettingsError
from dagster_project.orders.appending import append_row, tidy_note
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.economics import Category
from dagster_project.settings.events import Event, check_event
from dagster_project.workspace import Workspace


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
    workspace.scratch.mkdir(exist_ok=True)
    with FileLock(workspace.scratch / "notes.lock"):
        append_row(plant.folder / "events.csv", event)
    return (
        f"Recorded {category.replace('_', ' ')} for {device_id} from {start:%Y-%m-%d %H:%M} to "
        f"{end:%Y-%m-%d %H:%M}. The ledger, availability and orders follow with the next run."
    )
