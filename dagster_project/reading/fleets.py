"""Fleets: plants whose settings are a shared fleet.yaml, a row of sites.csv and their own file."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from pydantic import ValidationError

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.reading.side_files import checked_rows
from dagster_project.reading.yaml_file import Document, Model, read_document, steps_to, validated
from dagster_project.settings.sites import Site
from dagster_project.workspace import SHARED, Workspace

PLACEHOLDER = "{site}"
_OPENING = (
    "# Its settings are in the fleet's sites.csv and fleet.yaml. A key here overrides them.\n"
)


class Sites(NamedTuple):
    """The sound rows by their lines, and what is wrong with the others."""

    rows: dict[int, Site]
    problems: list[str]


def read_sites(path: Path, shown_as: str) -> Sites:
    try:
        return _sites(path, shown_as, path.read_bytes())
    except OSError as error:
        return Sites({}, [f"{shown_as}: cannot be opened ({error.strerror})."])
    except SettingsError as error:
        return Sites({}, [str(error)])


@lru_cache(maxsize=16)
def _sites(path: Path, shown_as: str, _content: bytes) -> Sites:
    """Each plant of a fleet asks for it."""
    rows, problems = checked_rows(path, Site, shown_as)
    sound: dict[int, Site] = {}
    seen: set[tuple[str, str]] = set()
    for line, row in rows.items():
        # Some file systems do not tell North from north.
        names = {("id", row.id.lower()), ("export_name", row.exported_as.lower())}
        if names & seen:
            key, name = max(names & seen)
            problems.append(f'{shown_as}, line {line}: {key}: "{name}" is given twice. Keep one.')
        else:
            sound[line] = row
        seen |= names
    return Sites(sound, problems)


def read_settings(folder: Path, model: type[Model]) -> Model:
    """A plant's settings, with those of its fleet. A mistake names the file that has it."""
    own = read_document(folder / "plant.yaml", f"plants/{folder.name}/plant.yaml")
    if not own.given.get("fleet"):
        return validated(own, model)
    name, site_id = str(own.given.pop("fleet")), str(own.given.pop("site", None) or folder.name)
    root, shown = folder.parent.parent, f"fleets/{name}"
    shared = read_document(root / shown / "fleet.yaml", f"{shown}/fleet.yaml")
    sites = read_sites(root / shown / "sites.csv", f"{shown}/sites.csv")
    line = next((line for line, one in sites.rows.items() if one.id == site_id), None)
    if line is None:
        raise SettingsError(
            "\n".join(sites.problems)
            or f'{own.shown_as}: {shown}/sites.csv has no row with the id "{site_id}". Put it '
            f"back, or move plants/{folder.name} away to remove the plant."
        )
    site = sites.rows[line]
    if isinstance(sources := shared.given.get("sources"), list):
        shared.given["sources"] = [_for_site(one, shown, site.exported_as) for one in sources]
    layers = [shared, Document(site.settings(), f"{shown}/sites.csv, line {line}"), own]
    try:
        return model.model_validate(_merged(layers))
    except ValidationError as error:
        raise SettingsError("\n".join(_placed(one, layers) for one in error.errors())) from None


def _for_site(source: Any, fleet: str, site: str) -> Any:
    """A source of fleet.yaml, as the plant's own file would give it."""
    if not isinstance(source, dict):
        return source

    def filled(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {name: filled(one, name) for name, one in value.items()}
        if isinstance(value, list):
            return [filled(one, key) for one in value]
        if not isinstance(value, str):
            return value
        if key == "files" and not value.startswith("/"):
            value = SHARED + posixpath.normpath(f"{fleet}/{value}")
        return value.replace(PLACEHOLDER, re.escape(site) if key == "column_pattern" else site)

    is_shared = source.get("site_column") or PLACEHOLDER in str(source.get("channels"))
    return filled(source, "") | ({"site": site} if is_shared else {})


def _merged(layers: list[Document]) -> dict[str, Any]:
    """A later layer overrides keys, also within a section, and adds its sources."""
    found: dict[str, Any] = {}
    for key, value in (item for layer in layers for item in layer.given.items()):
        before = found.get(key)
        if isinstance(before, dict) and isinstance(value, dict):
            found[key] = before | value
        elif key == "sources" and isinstance(before, list) and isinstance(value, list):
            found[key] = before + value
        elif value is not None:
            found[key] = value
    return found


def _placed(problem: Mapping[str, Any], layers: list[Document]) -> str:
    steps, (shared, _, own) = steps_to(problem), layers
    if steps[:1] == ["sources"] and steps[1:] and isinstance(steps[1], int):
        if (at := steps[1] - len(shared.given.get("sources") or ())) < 0:
            return shared.described(problem, steps)
        return own.described(problem, [steps[0], at, *steps[2:]])

    def depth(layer: Document) -> int:
        section = layer.given.get(str(steps[0])) if steps else None
        has_key = isinstance(section, dict) and steps[1:] and steps[1] in section
        return (section is not None) + bool(has_key)

    nearest = max(reversed(layers), key=depth)
    return (nearest if depth(nearest) else shared).described(problem, steps)


def fleet_sites(workspace: Workspace) -> Iterator[tuple[str, Sites]]:
    for path in sorted(workspace.fleets.glob("[!.]*/fleet.yaml")):
        name = path.parent.name
        yield name, read_sites(path.with_name("sites.csv"), f"fleets/{name}/sites.csv")


def new_sites(workspace: Workspace) -> tuple[list[tuple[str, str]], list[str]]:
    """The fleet and the id of each row that has no plant yet, and the mistakes in the rows."""
    found: list[tuple[str, str]] = []
    mistakes, taken, unread = [], set(), set()
    fleets = list(fleet_sites(workspace))
    for plant_id in workspace.plant_ids() if fleets else ():
        try:
            given = read_document(workspace.plants / plant_id / "plant.yaml", "").given
            taken.add((str(given.get("fleet")), str(given.get("site") or plant_id)))
        except SettingsError:
            unread.add(plant_id)
    for name, sites in fleets:
        mistakes += ["\n".join(sites.problems)] if sites.problems else []
        for line, site in sites.rows.items():
            if (name, site.id) in taken or site.id in unread:
                continue
            if (workspace.plants / site.id / "plant.yaml").exists() or any(
                site.id == other for _, other in found
            ):
                mistakes.append(
                    f'fleets/{name}/sites.csv, line {line}: id: "{site.id}" is another plant. '
                    "Choose another id, and give the site's name in the exports as export_name."
                )
            else:
                found.append((name, site.id))
    return found, mistakes


def add_new_sites(workspace: Workspace) -> list[str]:
    """Give each new row its plant's folder, and return their ids."""
    new = new_sites(workspace)[0]
    for name, site_id in new:
        with suppress(OSError):
            workspace.plants.mkdir(exist_ok=True)
        text = yaml.safe_dump({"fleet": name, "site": site_id}, allow_unicode=True)
        replace_text(workspace.plants / site_id / "plant.yaml", _OPENING + text)
    return [site_id for _, site_id in new]
