"""`sunledger init`."""

import filecmp
import shutil
import sys
from pathlib import Path
from typing import Any

import typer
from pydantic import TypeAdapter, ValidationError

from dagster_project.cli.console import progress, say
from dagster_project.cli.proof import show_proof
from dagster_project.drafting import writing
from dagster_project.drafting.draft import Draft, draft_plant, read_tables
from dagster_project.drafting.site import site_facts
from dagster_project.drafting.sources import Table
from dagster_project.drafting.vendors import load_vendors
from dagster_project.errors import SettingsError, SunledgerError, listed
from dagster_project.reading.inbox import is_clutter
from dagster_project.reading.plant_folders import load_plants
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.base import Zone
from dagster_project.settings.plant import MountSettings, PlantSettings
from dagster_project.settings.sources import Encoding, TimeSettings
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
_TYPES: dict[str, Any] = {
    **{
        key: PlantSettings.model_fields[key].rebuild_annotation()
        for key in ("latitude", "longitude", "dc_capacity_kw", "ac_capacity_kw")
    },
    **{
        key: MountSettings.model_fields[key].rebuild_annotation()
        for key in ("tilt_deg", "azimuth_deg")
    },
    "timezone": Zone,
    "mount": MountSettings.model_fields["type"].annotation,
    "encoding": Encoding,
    "date_order": TimeSettings.model_fields["date_order"].annotation,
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
    facts = {key: checked_flag(key, value) for key, value in flags.items() if value is not None}
    paths = export_files(given or [folder / "inbox"], folder / "inbox")
    with progress():
        tables, failures = read_tables(
            paths, load_vendors(workspace.layouts), facts.get("encoding")
        )
    for table in tables:
        facts = site_facts(table.layout.preamble) | facts
    names = [path.name for path in paths if path.name not in failures]
    draft = draft_plant(tables, names, facts)
    if sys.stdin.isatty() and draft.text:
        draft = _with_answers(draft, tables, names, facts)
    if facts.get("mount") == "fixed" and "tilt_deg" not in facts:
        raise SettingsError("A fixed mount needs --tilt-deg.")
    failures |= draft.failures
    for path in paths:
        if path.name in failures:
            say(f"{path}: {failures[path.name]}", "red", stderr=True)
    if not draft.text:
        raise SunledgerError(
            "Nothing was written. docs/exports.md shows how to write plant.yaml by hand."
        )
    _write(folder, [path for path in paths if path.name not in failures], draft)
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
            places = (
                at for at in range(start, len(lines)) if f"signal: {column.signal}," in lines[at]
            )
            place = f"Line {next(places, start) + 1} of plant.yaml"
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


def checked_flag(key: str, value: object) -> Any:
    try:
        return TypeAdapter(_TYPES[key]).validate_python(value)
    except ValidationError as error:
        raise SettingsError(f"--{key.replace('_', '-')}: {explained(error.errors()[0])}") from None


def _ask(facts: dict[str, Any], has_power: bool) -> None:
    for key, question in _QUESTIONS.items():
        is_asked = key in _REQUIRED or (
            facts.get("mount") == "fixed" if key == "tilt_deg" else has_power
        )
        while is_asked and key not in facts:
            answer = typer.prompt(
                f"{question} (Enter to fill in later)", default="", show_default=False
            ).strip()
            if not answer:
                if key == "tilt_deg":
                    del facts["mount"]
                break
            try:
                facts[key] = checked_flag(key, answer.replace(",", "."))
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


def _write(folder: Path, paths: list[Path], draft: Draft) -> None:
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    for path in paths:
        if not (folder / "inbox" / path.name).exists():
            shutil.copyfile(path, folder / "inbox" / path.name)
    (folder / "plant.yaml").write_text(draft.text, encoding="utf-8")
    say(f"{draft.text}\nWrote {folder / 'plant.yaml'}. Files in its inbox: {len(paths)}.")
    devices = draft.devices
    if len(devices) > 1 and not (folder / "devices.csv").exists():
        (folder / "devices.csv").write_text(writing.devices_csv(devices), encoding="utf-8-sig")
        say(f"Wrote {folder / 'devices.csv'} with {len(devices)} devices.")
        if any(one["kind"] == "string_box" and not one["string_count"] for one in devices.values()):
            draft.warnings.append("Fill in each box's string_count in devices.csv.")
