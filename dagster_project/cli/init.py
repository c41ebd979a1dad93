"""`sunledger init`."""

import filecmp
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import typer
from pydantic import TypeAdapter, ValidationError

from dagster_project.cli.console import progress, say
from dagster_project.cli.proof import show_proof
from dagster_project.drafting import writing
from dagster_project.drafting.draft import Draft, draft_plant, read_tables
from dagster_project.drafting.sources import Table
from dagster_project.drafting.vendors import load_vendors, site_facts
from dagster_project.errors import SettingsError, SunledgerError, listed
from dagster_project.reading.inbox import is_clutter
from dagster_project.reading.plant_folders import load_plants
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.plant import MountSettings, PlantSettings
from dagster_project.settings.sources import Dialect, TimeSettings
from dagster_project.workspace import Workspace, check_plant_id

_REQUIRED = ("latitude", "longitude", "timezone")
_MAX_LEFT_OUT = 40
_QUESTIONS = {
    "latitude": "Latitude in degrees north",
    "longitude": "Longitude in degrees east",
    "timezone": "Time zone, such as Europe/Madrid",
    "dc_capacity_kw": "DC rating in kW",
    "ac_capacity_kw": "AC rating in kW",
    "mount": "Mount: fixed, single_axis or dual_axis",
    "tilt_deg": "Tilt in degrees",
}
# The settings that each flag stands for.
_FIELDS = {
    **Dialect.model_fields,
    **TimeSettings.model_fields,
    **PlantSettings.model_fields,
    **MountSettings.model_fields,
    "mount": MountSettings.model_fields["type"],
}


def init_plant(
    workspace: Workspace, plant_id: str, given: list[Path], flags: dict[str, Any]
) -> None:
    folder = workspace.plants / plant_id
    check_plant_id(plant_id)
    if (folder / "plant.yaml").exists():
        raise SettingsError(
            f"{folder / 'plant.yaml'} exists already. Edit it, or move it away first."
        )
    facts = checked_flags(flags)
    paths = export_files(given or [folder / "inbox"], folder / "inbox")
    vendors = load_vendors(workspace.layouts)
    with progress():
        tables, failures = read_tables(paths, vendors, facts.get("encoding"))
    for table in tables:
        facts = site_facts(table.layout.preamble) | facts
    names = [path.name for path in paths if path.name not in failures]
    draft = draft_plant(tables, names, facts)
    if sys.stdin.isatty() and draft.text:
        draft = _with_answers(draft, tables, names, facts)
    if facts.get("mount") == "fixed" and "tilt_deg" not in facts:
        raise SettingsError("A fixed mount needs --tilt-deg.")
    failures |= draft.failures
    paths = readable_files(paths, failures)
    if not draft.text:
        raise SunledgerError(
            "Nothing was written. docs/exports.md shows how to write plant.yaml by hand."
        )
    _write(folder, paths, draft)
    if absent := [key for key in _REQUIRED if key not in facts]:
        draft.warnings.append(f"Fill in {listed(absent)} in plant.yaml.")
    else:
        [plant] = load_plants(workspace, [plant_id])
        draft.warnings += show_proof(plant)
    if draft.left_out:
        shown = listed((f'"{name}"' for name in draft.left_out), _MAX_LEFT_OUT)
        say(f"Numeric columns that were left out: {shown}. To load one, give it a channel.")
    for warning in (*_choices(draft), *draft.warnings):
        say(warning, "yellow")
    say("Next: sunledger run. After an edit, sunledger check shows how the files are read.")
    if failures:
        raise typer.Exit(1)


def _with_answers(
    draft: Draft, tables: list[Table], names: list[str], facts: dict[str, Any]
) -> Draft:
    """Ask for what the files cannot tell, and wherever two readings are plausible."""
    signals = {one.signal for columns in draft.columns.values() for one in columns}
    _ask(facts, bool(signals & {"ac_power", "energy_counter"}))
    if draft.needs_date_order:
        is_day_first = typer.confirm("Do its dates begin with the day, and not the month?")
        facts["date_order"] = "day_first" if is_day_first else "month_first"
    draft, preferred = draft_plant(tables, names, facts), set()
    rivals = {one.name: one.rival for own in draft.columns.values() for one in own if one.rival}
    for name, (other, how) in rivals.items():
        question = f'Is "{name}" what the plant made? The other choice, "{other.name}", {how}.'
        preferred.add(name if typer.confirm(question, default=True) else other.name)
    return draft_plant(tables, names, facts, preferred) if preferred else draft


def _choices(draft: Draft) -> list[str]:
    """Each doubt about a column, with the line of plant.yaml that settles it."""
    lines, found = draft.text.splitlines(), {}
    for source, columns in draft.columns.items():
        start = lines.index(f"  - name: {source}")
        for column in columns:
            signal = f"signal: {column.signal},"
            at = next((at for at in range(start, len(lines)) if signal in lines[at]), start)
            place = f"Line {at + 1} of plant.yaml"
            if column.rival:
                other, how = column.rival
                found[place, column.name] = (
                    f'{place} takes "{column.name}" for what the plant made. "{other.name}" {how}, '
                    "and could be meant too. If it is, name it there."
                )
            elif column.guesses:
                text = f'{place} is a guess about "{column.key}": {"; ".join(column.guesses)}.'
                found.setdefault((place, ""), text)
    return list(found.values())


def checked_flags(flags: Mapping[str, object]) -> dict[str, Any]:
    """Those that are given, as their settings would be read."""
    found = {}
    for key, value in ((key, value) for key, value in flags.items() if value is not None):
        try:
            found[key] = TypeAdapter(_FIELDS[key].rebuild_annotation()).validate_python(value)
        except ValidationError as error:
            raise SettingsError(
                f"--{key.replace('_', '-')}: {explained(error.errors()[0])}"
            ) from None
    return found


def _ask(facts: dict[str, Any], has_power: bool) -> None:
    for key, question in _QUESTIONS.items():
        is_needed = facts.get("mount") == "fixed" if key == "tilt_deg" else has_power
        while (is_needed or key in _REQUIRED) and key not in facts:
            prompt = f"{question} (Enter to fill in later)"
            if not (answer := typer.prompt(prompt, default="", show_default=False).strip()):
                if key == "tilt_deg":
                    del facts["mount"]
                break
            try:
                facts |= checked_flags({key: answer.replace(",", ".")})
            except SettingsError as error:
                say(str(error).partition(": ")[2], "red")


def export_files(given: list[Path], inbox: Path) -> list[Path]:
    found: dict[str, Path] = {}
    for place in given:
        if not place.exists():
            raise SettingsError(
                f"{place} does not exist. Name the plant's exports, or a folder of them."
            )
        for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
            if not path.is_file() or is_clutter(path.name):
                continue
            for other in (found.setdefault(path.name, path), inbox / path.name):
                if other.exists() and not filecmp.cmp(path, other, shallow=False):
                    raise SettingsError(f"{path} and {other} differ but have one name. Rename one.")
    if not found:
        raise SettingsError(f"There are no exports in {listed(given)}.")
    return list(found.values())


def readable_files(paths: list[Path], failures: dict[str, str]) -> list[Path]:
    """The others are named, with the cause."""
    for path in (one for one in paths if one.name in failures):
        say(f"{path}: {failures[path.name]}", "red", stderr=True)
    return [one for one in paths if one.name not in failures]


def copy_file(path: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if not (target.exists() and filecmp.cmp(path, target, shallow=False)):
        shutil.copyfile(path, target)


def _write(folder: Path, paths: list[Path], draft: Draft) -> None:
    for path in paths:
        copy_file(path, folder / "inbox" / path.name)
    (folder / "plant.yaml").write_text(draft.text, encoding="utf-8")
    say(f"{draft.text}\nWrote {folder / 'plant.yaml'}. Files in its inbox: {len(paths)}.")
    devices = draft.devices
    if len(devices) > 1 and not (folder / "devices.csv").exists():
        writing.write_devices(folder / "devices.csv", devices)
        say(f"Wrote {folder / 'devices.csv'} with {len(devices)} devices.")
        if any(one["kind"] == "string_box" and not one["string_count"] for one in devices.values()):
            draft.warnings.append("Fill in each box's string_count in devices.csv.")
