"""Fleets: plants whose settings are a shared fleet.yaml, a row of sites.csv and their own file."""

import csv
import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from dagster_project.errors import SettingsError
from dagster_project.files import replace_text
from dagster_project.names import case_key
from dagster_project.reading.side_files import SideFile, checked_rows, read_side_file
from dagster_project.reading.site_sources import site_source
from dagster_project.reading.yaml_file import Document, Model, read_document, steps_to, validated
from dagster_project.settings.sites import ExportName, Site
from dagster_project.settings.sources import Dialect, code_pages
from dagster_project.spreadsheet import as_text
from dagster_project.workspace import Workspace

# Every name that each site has had in the exports, so that its older files stay its own.
_NAMES = "export_names.csv"
_OPENING = (
    "# Its settings are in the fleet's sites.csv and fleet.yaml. A key here overrides them.\n"
)


def read_sites(path: Path, shown_as: str, pages: Sequence[str]) -> SideFile[Site]:
    try:
        return _sites(path, shown_as, tuple(pages), path.read_bytes())
    except OSError as error:
        return SideFile({}, [f"{shown_as}: cannot be opened ({error.strerror})."])
    except SettingsError as error:
        return SideFile({}, [str(error)])


@lru_cache(maxsize=16)
def _sites(path: Path, shown_as: str, pages: tuple[str, ...], _content: bytes) -> SideFile[Site]:
    """Each plant of a fleet asks for it."""
    rows, problems, *_ = checked_rows(path, Site, shown_as, pages)
    valid: dict[int, Site] = {}
    seen: set[tuple[str, str]] = set()
    for line, row in rows.items():
        # Some file systems do not tell North from north.
        names = {("id", row.id.lower()), ("export_name", case_key(row.exported_as))}
        if names & seen:
            key, name = max(names & seen)
            problems.append(f'{shown_as}, line {line}: {key}: "{name}" is given twice. Keep one.')
        else:
            valid[line] = row
        seen |= names
    return SideFile(valid, problems)


def read_settings(folder: Path, model: type[Model]) -> Model:
    """A plant's settings, with those of its fleet. A mistake names the file that has it."""
    own = _own_document(folder)
    if not own.given.get("fleet"):
        return validated(own, model)
    name, site_id = str(own.given.pop("fleet")), str(own.given.pop("site", None) or folder.name)
    root, shown = folder.parent.parent, f"fleets/{name}"
    shared = read_document(root / shown / "fleet.yaml", f"{shown}/fleet.yaml")
    sites = read_sites(root / shown / "sites.csv", f"{shown}/sites.csv", _code_pages(shared))
    line = next((line for line, one in sites.rows.items() if one.id == site_id), None)
    if line is None:
        raise SettingsError(
            "\n".join(sites.problems)
            or f'{own.shown_as}: {shown}/sites.csv has no row with the id "{site_id}". Put it '
            f"back, or move plants/{folder.name} away to remove the plant."
        )
    site = sites.rows[line]
    if isinstance(sources := shared.given.get("sources"), list):
        names = _export_names(root / shown, sites)
        its_own = names.pop(site.id)
        others = [name for each in names.values() for name in each if name not in its_own]
        shared.given["sources"] = [site_source(one, shown, its_own, others) for one in sources]
    layers = [shared, Document(site.settings(), f"{shown}/sites.csv, line {line}"), own]
    try:
        return model.model_validate(_merged(layers))
    except ValidationError as error:
        raise SettingsError("\n".join(_placed(one, layers) for one in error.errors())) from None


def _own_document(folder: Path) -> Document:
    return read_document(folder / "plant.yaml", f"plants/{folder.name}/plant.yaml")


def _code_pages(shared: Document) -> list[str]:
    """A mistake in an encoding is named when the sources are validated."""
    try:
        return code_pages(Dialect(encoding=one.get("encoding")) for one in shared.given["sources"])
    except (KeyError, TypeError, AttributeError, ValidationError):
        return []


def _export_names(fleet: Path, sites: SideFile[Site]) -> dict[str, list[str]]:
    """Each site's name, and then its earlier ones that no other site has taken."""
    names = {one.id: [one.exported_as] for one in sites.rows.values()}
    taken = {case_key(own[0]) for own in names.values()}
    for row in reversed(_kept_names(fleet)):
        if row.id in names and (key := case_key(row.export_name)) not in taken:
            names[row.id].append(row.export_name)
            taken.add(key)
    return names


def _kept_names(fleet: Path) -> list[ExportName]:
    return _names_in(path, path.read_bytes()) if (path := fleet / _NAMES).is_file() else []


@lru_cache(maxsize=16)
def _names_in(path: Path, _content: bytes) -> list[ExportName]:
    return [*read_side_file(path, ExportName, f"fleets/{path.parent.name}/{_NAMES}").values()]


def _keep_names(fleet: Path, sites: SideFile[Site]) -> None:
    kept = [(one.id, one.export_name) for one in _kept_names(fleet)]
    rows = list(dict.fromkeys([*kept, *((one.id, one.exported_as) for one in sites.rows.values())]))
    if rows != kept:
        csv.writer(text := io.StringIO()).writerows(map(as_text, row) for row in rows)
        replace_text(fleet / _NAMES, "\ufeffid,export_name\r\n" + text.getvalue())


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


def _fleet_sites(workspace: Workspace) -> Iterator[tuple[str, SideFile[Site]]]:
    for path in sorted(workspace.fleets.glob("[!.]*/fleet.yaml")):
        name, pages = path.parent.name, list[str]()
        with suppress(SettingsError):
            pages = _code_pages(read_document(path, ""))
        yield name, read_sites(path.with_name("sites.csv"), f"fleets/{name}/sites.csv", pages)


def new_sites(workspace: Workspace) -> tuple[list[tuple[str, str]], list[str]]:
    """The fleet and the id of each row that has no plant yet, and the mistakes in the rows."""
    found: list[tuple[str, str]] = []
    mistakes, taken, unread = [], set(), set()
    fleets = list(_fleet_sites(workspace))
    for plant_id in workspace.plant_ids() if fleets else ():
        try:
            given = _own_document(workspace.plants / plant_id).given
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
    """Give each new row its plant's folder, keep its name in the exports, and return the ids."""
    for name, sites in _fleet_sites(workspace):
        with suppress(SettingsError):
            _keep_names(workspace.fleets / name, sites)
    new = new_sites(workspace)[0]
    for name, site_id in new:
        with suppress(OSError):
            workspace.plants.mkdir(exist_ok=True)
        text = yaml.safe_dump({"fleet": name, "site": site_id}, allow_unicode=True)
        replace_text(workspace.plants / site_id / "plant.yaml", _OPENING + text)
    return [site_id for _, site_id in new]
