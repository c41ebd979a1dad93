"""`sunledger init`."""

import filecmp
import shutil
import sys
from pathlib import Path
from typing import Any

import typer
from pydantic import TypeAdapter, ValidationError

from dagster_project.cli.console import progress, say
from dagster_project.drafting import sources, writing
from dagster_project.drafting.layout import Layout, find_layout
from dagster_project.drafting.signals import choose_columns
from dagster_project.drafting.site import site_facts
from dagster_project.drafting.timing import interval_of, propose_timing
from dagster_project.errors import SettingsError, SunledgerError, UnreadableFileError, listed
from dagster_project.reading.inbox import is_clutter
from dagster_project.reading.yaml_file import explained
from dagster_project.settings.base import Zone
from dagster_project.settings.plant import MountSettings, PlantSettings
from dagster_project.settings.sources import TimeSettings
from dagster_project.workspace import Workspace

# Of files whose names differ only in their numbers, this many are looked into.
_MAX_ALIKE = 12
_REQUIRED = ("latitude", "longitude", "timezone")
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
    "date_order": TimeSettings.model_fields["date_order"].annotation,
}


def init_plant(
    workspace: Workspace, plant_id: str, given: list[Path], flags: dict[str, Any]
) -> None:
    folder = workspace.plants / plant_id
    if plant_id.startswith(".") or not plant_id.strip() or set(plant_id) & set("/\\"):
        raise SettingsError(
            f'"{plant_id}" cannot be the name of a folder. Choose one such as north.'
        )
    if (folder / "plant.yaml").exists():
        raise SettingsError(
            f"{folder / 'plant.yaml'} exists already. Edit it, or move it away first."
        )
    facts = {key: _checked(key, value) for key, value in flags.items() if value is not None}
    paths = _files(given or [folder / "inbox"], folder / "inbox")
    with progress():
        layouts, failures = _layouts(paths)
    for layout in layouts:
        facts = site_facts(layout.preamble) | facts
    has_power = any(
        one.signal == "ac_power" for layout in layouts[:3] for one in choose_columns(layout, None)
    )
    if sys.stdin.isatty():
        _ask(facts, has_power)
    if facts.get("mount") == "fixed" and "tilt_deg" not in facts:
        raise SettingsError("A fixed mount needs --tilt-deg.")
    rating_kw = facts.get("ac_capacity_kw") or facts.get("dc_capacity_kw")
    files = [(layout, choose_columns(layout, rating_kw)) for layout in layouts]
    for layout, columns in files:
        if not columns:
            failures[layout.path] = (
                f"none of its columns is a known signal: {listed(filter(None, layout.names), 8)}."
            )
    for path, why in failures.items():
        say(f"{path}: {why}", "red", stderr=True)
    groups = sources.group_files([file for file in files if file[1]])
    if not groups:
        raise SunledgerError(
            "Nothing was written. docs/your-plant.md shows how to write plant.yaml by hand."
        )
    _write(folder, [path for path in paths if path not in failures], groups, facts)
    if failures:
        raise typer.Exit(1)


def _checked(key: str, value: object) -> Any:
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
                facts[key] = _checked(key, answer.replace(",", "."))
            except SettingsError as error:
                say(str(error).partition(": ")[2], "red")


def _files(given: list[Path], inbox: Path) -> list[Path]:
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


def _layouts(paths: list[Path]) -> tuple[list[Layout], dict[Path, str]]:
    alike: dict[str, list[Path]] = {}
    for path in paths:
        alike.setdefault(sources.name_shape(path.name), []).append(path)
    layouts, failures = [], {}
    for family in alike.values():
        for path in dict.fromkeys([*family[:: len(family) // _MAX_ALIKE + 1], family[-1]]):
            try:
                layout = find_layout(path)
                interval_of(layout)
                layout.stamps.proved_order()
                layouts.append(layout)
            except UnreadableFileError as error:
                failures[path] = str(error)
    return layouts, failures


def _write(
    folder: Path, paths: list[Path], groups: list[list[sources.File]], facts: dict[str, Any]
) -> None:
    texts, warnings = [], []
    devices: dict[str, Any] = {}
    owners = sources.owners([path.name for path in paths], groups)
    for number, group in enumerate(groups):
        own = [name for name, owner in owners.items() if owner == number]
        others = [name for name, owner in owners.items() if owner != number]
        name, interval_s = f"export_{number + 1}", interval_of(group[0][0])
        timing = propose_timing(group, interval_s, facts)
        texts.append(
            writing.source_yaml(name, sources.patterns(own, others), group, interval_s, timing)
        )
        devices |= sources.devices(group)
        warnings += [f'Source "{name}": {warning}' for warning in timing.warnings]
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    for path in paths:
        if not (folder / "inbox" / path.name).exists():
            shutil.copyfile(path, folder / "inbox" / path.name)
    text = writing.plant_yaml(facts, texts)
    (folder / "plant.yaml").write_text(text, encoding="utf-8")
    say(f"{text}\nWrote {folder / 'plant.yaml'}. Files in its inbox: {len(paths)}.")
    if len(devices) > 1 and not (folder / "devices.csv").exists():
        (folder / "devices.csv").write_text(writing.devices_csv(devices), encoding="utf-8-sig")
        say(f"Wrote {folder / 'devices.csv'} with {len(devices)} devices.")
        if any(one["kind"] == "string_box" and not one["string_count"] for one in devices.values()):
            warnings.append("Fill in each box's string_count in devices.csv.")
    if absent := [key for key in _REQUIRED if key not in facts]:
        warnings.append(f"Fill in {listed(absent)} in plant.yaml.")
    for warning in warnings:
        say(warning, "yellow")
    say("Next: sunledger check, then sunledger run.")
