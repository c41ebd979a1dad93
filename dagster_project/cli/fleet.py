"""`sunledger fleet`."""

from pathlib import Path

import typer

from dagster_project.cli.console import progress, say
from dagster_project.cli.init import checked_flags, copy_file, export_files, readable_files
from dagster_project.cli.proof import show_proof
from dagster_project.drafting.fleet import draft_fleet
from dagster_project.drafting.vendors import load_vendors
from dagster_project.errors import SettingsError, SunledgerError, listed
from dagster_project.reading.fleets import add_new_sites, read_sites
from dagster_project.reading.plant_folders import load_plants
from dagster_project.reading.providers import provider_of
from dagster_project.settings.peer_groups import suggested_groups
from dagster_project.settings.sites import Site
from dagster_project.settings.sources import Dialect, code_pages
from dagster_project.workspace import Workspace, check_plant_id


def init_fleet(
    workspace: Workspace, name: str, table: Path, given: list[Path], flags: dict[str, str | None]
) -> None:
    check_plant_id(name)
    folder = workspace.fleets / name
    if (folder / "fleet.yaml").exists():
        raise SettingsError(
            f"{folder / 'fleet.yaml'} exists already. To add a plant, add a row to its sites.csv."
        )
    facts = checked_flags(flags)
    pages = code_pages([Dialect(encoding=facts.get("encoding"))])
    sites = _checked_sites(workspace, table, pages, has_zone="timezone" in facts)
    paths = [one for one in export_files(given, folder / "inbox") if not one.samefile(table)]
    weather = {path: provider for path in paths if (provider := provider_of(path))}
    exports, providers = [one for one in paths if one not in weather], sorted({*weather.values()})
    if providers[1:]:
        raise SettingsError(f"The weather files are of {listed(providers)}. Give those of one.")
    with progress():
        draft = draft_fleet(name, sites, exports, providers, facts, load_vendors(workspace.layouts))
    paths = readable_files(paths, draft.failures)
    if not draft.text:
        raise SunledgerError(
            f"Nothing was written, since no export has a column or rows of output for a site of "
            f'{table}, such as "{sites[0].exported_as}". Give each site\'s name in the exports in '
            "a column export_name."
        )
    for path in paths:
        place = f"weather/{weather[path]}" if path in weather else "inbox"
        copy_file(path, folder / place / path.name)
    copy_file(table, folder / "sites.csv")
    (folder / "fleet.yaml").write_text(draft.text, encoding="utf-8")
    plants = load_plants(workspace, add_new_sites(workspace))
    say(draft.text)
    say(f"Wrote {folder / 'fleet.yaml'}, and {len(plants)} plants. The first of them:")
    for warning in (*show_proof(plants[0]), *draft.warnings, *suggested_groups(plants)):
        say(warning, "yellow")
    say(f"Next: sunledger run. New exports go into {folder / 'inbox'}, new sites into sites.csv.")
    if draft.failures:
        raise typer.Exit(1)


def _checked_sites(
    workspace: Workspace, table: Path, pages: list[str], *, has_zone: bool
) -> list[Site]:
    rows, problems, *_ = read_sites(table, str(table), pages)
    problems, taken = list(problems), workspace.plant_ids()
    for line, site in rows.items():
        if site.id in taken:
            problems.append(f'{table}, line {line}: id: "{site.id}" is a plant. Choose another.')
        if site.mount == "fixed" and site.tilt_deg is None:
            problems.append(f"{table}, line {line}: tilt_deg: a fixed mount needs it. Add it.")
    if not has_zone and not all(site.timezone for site in rows.values()):
        problems.append(f"Give --timezone, or a timezone in each row of {table}.")
    if problems or not rows:
        raise SettingsError("\n".join(problems) or f"{table} has no sites. Give each a row.")
    return list(rows.values())
