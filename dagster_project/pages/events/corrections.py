"""Giving hours another category, and taking that back."""

import datetime as dt
from contextlib import suppress

import pandas as pd

from dagster_project.errors import SettingsError
from dagster_project.orders.appending import read_rows
from dagster_project.orders.event_log import closed_note
from dagster_project.pages.blocks import Blocks, Note, Table, known
from dagster_project.pages.view import Hours, View, record_of
from dagster_project.settings.events import Event
from dagster_project.wording import word

_DEVICES = """
    select device_id from devices where plant_id = $plant
    union select device_id from events where plant_id = $plant union select 'plant'
    order by 1
"""
_APPLIED = """
    select lower(device_id), category, epoch(started_at_utc), epoch(ended_at_utc)
    from event_log where plant_id = $plant
"""
_MAX_CHOICES = 300
_MINUTE = "%Y-%m-%d %H:%M"


def corrections(view: View, events: pd.DataFrame) -> Blocks:
    yield Note("To give hours another category, choose an event or enter any hours.")
    devices = view.column(_DEVICES)
    # A choice names its hours, so that it outlasts a run that changes the event.
    names = {
        f"{one.started_at_local:{_MINUTE}}|{one.ended_at_local:{_MINUTE}}|{one.device_id}": (
            f"{one.device_id}, {one.started_at_local:{_MINUTE}}, {word(one.category).lower()}"
        )
        for one in events.head(_MAX_CHOICES).itertuples()
    } | {"": "Other hours"}
    with suppress(ValueError):
        device_id, start, _ = _hours(wanted := view.controls.linked("event") or "")
        if device_id in devices:
            names.setdefault(wanted, f"{device_id}, {start:{_MINUTE}}")
    chosen = view.controls.choose("Event", [*names], next(iter(names)), names.__getitem__)
    view.controls.pin("event", chosen)
    noon = dt.datetime.combine(view.last, dt.time(12))
    device_id, start, end = _hours(chosen) if chosen else ("plant", noon, noon.replace(hour=13))
    folder = view.workspace.plants / view.plant.id
    if text := closed_note(folder, start, end):
        yield Note(text, is_warning=True)
    view.controls.ask_for_event(devices, (device_id, start, end), chosen)
    try:
        recorded = [*read_rows(folder / "events.csv", Event).values()][::-1]
    except SettingsError as error:
        yield Note(str(error), is_warning=True)
        return
    caption = "The lines of events.csv, latest first. A later one outranks an earlier."
    yield Table("Corrections", _table(view, recorded), caption, days=record_of(view.plants))
    view.controls.ask_to_take_back(recorded[:_MAX_CHOICES])


def _hours(choice: str) -> Hours:
    start, end, device_id = choice.split("|", 2)
    return device_id, dt.datetime.strptime(start, _MINUTE), dt.datetime.strptime(end, _MINUTE)


def _table(view: View, recorded: list[Event]) -> pd.DataFrame:
    applied = set(view.rows(_APPLIED).itertuples(index=False, name=None))
    rows = (
        {
            "Device": one.device_id,
            "Category": word(one.category),
            "State": "Applied"
            if (one.device_id.lower(), one.category, *one.seconds(view.plant.timezone)) in applied
            else "Waits for a run",
            "From": f"{one.start:{_MINUTE}}",
            "To": f"{one.end:{_MINUTE}}" if one.end else "Goes on",
            "Recorded by": one.recorded_by,
            "Note": one.note,
        }
        for one in recorded
    )
    return known(pd.DataFrame(rows))
