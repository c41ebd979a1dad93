"""The commands and their options. Each imports its machinery only when it is called."""

import atexit
import datetime as dt
import gc
import os
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Literal

import typer

from dagster_project.cli.console import progress, say, warn
from dagster_project.cli.dashboard import dashboard
from dagster_project.cli.options import Folder, Host, Plants, Port, Scheduler
from dagster_project.cli.orders import alerts, orders
from dagster_project.cli.what_if import what_if
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.workspace import Workspace

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.add_typer(orders, name="orders")
app.add_typer(alerts, name="alerts")
Format = Literal["table", "csv", "json", "parquet", "xlsx"]


def _date_option(flag: str, text: str) -> typer.models.OptionInfo:
    return typer.Option(flag, formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=text)


@app.callback(invoke_without_command=True)
def _sunledger(
    show_version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """An analytics warehouse for solar plants: from SCADA exports to what is broken."""
    if show_version:
        say(f"sunledger {version('sunledger')}")
        raise typer.Exit


@app.command()
def demo(workspace: Folder = None) -> None:
    """Write a few simulated plants and run everything."""
    from dagster_project.demo.closed_month import close_demo_month
    from dagster_project.demo.plants import write_demo

    with progress():
        plant_ids = write_demo(Workspace.at(workspace))
        close_demo_month(Workspace.at(workspace), plant_ids)
    _run(workspace, plant_ids, None)
    where = f" -w {workspace}" if workspace else ""
    say(f'\nThese plants are simulated. Try: sunledger sql{where} "from tracker_reliability"')


@app.command()
def init(
    plant_id: Annotated[str, typer.Argument(help="The name of the plant's folder.")],
    files: Annotated[list[Path] | None, typer.Argument(help="Exports, or folders of them.")] = None,
    workspace: Folder = None,
    latitude: Annotated[float | None, typer.Option(min=-90, max=90, help="Degrees north.")] = None,
    longitude: Annotated[
        float | None, typer.Option(min=-180, max=180, help="Degrees east.")
    ] = None,
    timezone: Annotated[str | None, typer.Option(help="Such as Europe/Madrid.")] = None,
    dc_capacity_kw: Annotated[float | None, typer.Option(help="The DC rating.")] = None,
    ac_capacity_kw: Annotated[float | None, typer.Option(help="The AC rating.")] = None,
    mount: Annotated[str | None, typer.Option(help="fixed, single_axis or dual_axis.")] = None,
    tilt_deg: Annotated[float | None, typer.Option(help="Of a fixed mount.")] = None,
    azimuth_deg: Annotated[
        float | None, typer.Option(help="Of a fixed mount, east of north.")
    ] = None,
    date_order: Annotated[str | None, typer.Option(help="day_first or month_first.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the exports, such as cp1251.")] = None,
) -> None:
    """Draft plant.yaml from a plant's exports, and copy them into its inbox."""
    from dagster_project.cli.init import init_plant

    facts = {
        "latitude": latitude,
        "longitude": longitude,
        "timezone": timezone,
        "dc_capacity_kw": dc_capacity_kw,
        "ac_capacity_kw": ac_capacity_kw,
        "mount": mount,
        "tilt_deg": tilt_deg,
        "azimuth_deg": azimuth_deg,
        "date_order": date_order,
        "encoding": encoding,
    }
    init_plant(Workspace.at(workspace), plant_id, files or [], facts)


@app.command()
def fleet(
    name: Annotated[str, typer.Argument(help="The name of the fleet's folder.")],
    sites: Annotated[Path, typer.Argument(help="A table with a row for each site.")],
    files: Annotated[
        list[Path], typer.Argument(help="Exports of all sites, satellite weather, or folders.")
    ],
    workspace: Folder = None,
    timezone: Annotated[str | None, typer.Option(help="For the rows that name none.")] = None,
    date_order: Annotated[str | None, typer.Option(help="day_first or month_first.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the exports, such as cp1251.")] = None,
) -> None:
    """Make a plant of each row of a table, from exports with a column or rows for each site."""
    from dagster_project.cli.fleet import init_fleet

    facts = {"timezone": timezone, "date_order": date_order, "encoding": encoding}
    init_fleet(Workspace.at(workspace), name, sites, files, facts)


@app.command()
def check(workspace: Folder = None, plant: Plants = None) -> None:
    """Validate the settings and preview how each source is read, without writing."""
    from dagster_project.cli.preview import preview

    if not preview(Workspace.at(workspace), plant or []):
        raise typer.Exit(1)


@app.command()
def run(workspace: Folder = None, plant: Plants = None, scheduler: Scheduler = None) -> None:
    """Load what is new, bring everything up to date and publish."""
    _run(workspace, plant or [], None, scheduler)


@app.command()
def backfill(
    first: Annotated[dt.datetime, _date_option("--from", "The first day to compute again.")],
    last: Annotated[dt.datetime, _date_option("--to", "The last day to compute again.")],
    workspace: Folder = None,
    plant: Plants = None,
    scheduler: Scheduler = None,
) -> None:
    """Do as `run` does, and compute a range of days again."""
    _run(workspace, plant or [], (first.date(), last.date()), scheduler)


@app.command()
def remove(
    plant_id: Annotated[str, typer.Argument(help="The name of the plant's folder.")],
    files: Annotated[list[str], typer.Argument(help="Paths as in marts.source_files.")],
    workspace: Folder = None,
    version: Annotated[
        int | None,
        typer.Option(help="Only this version of an overwritten file, from marts.file_versions."),
    ] = None,
) -> None:
    """Take the rows of wrongly loaded files out, set the files aside, and publish."""
    from dagster_project.reading.plant_folders import load_plants
    from dagster_project.store.connection import run_lock
    from dagster_project.store.removal import remove_files

    place = Workspace.at(workspace)
    [plant] = load_plants(place, [plant_id])
    with progress(), run_lock(place):
        saved, plant_ids = remove_files(place, plant, files, version)
    for path in saved:
        say(f"Set aside as {path}. To undo this, put it back in the inbox.")
    _run(workspace, [one for one in dict.fromkeys(plant_ids) if one in place.plant_ids()], None)


@app.command()
def rename(
    old_id: Annotated[str, typer.Argument(help="The name under which the history is stored.")],
    new_id: Annotated[str, typer.Argument(help="The new name.")],
    workspace: Folder = None,
    plant: Annotated[
        str | None, typer.Option(metavar="ID", help="Rename a source of this plant instead.")
    ] = None,
) -> None:
    """Rename a plant or a source, keeping the history of files that have left, and publish."""
    from dagster_project.reading.plant_folders import load_plants
    from dagster_project.store.connection import run_lock
    from dagster_project.store.renaming import rename_plant, rename_source

    place = Workspace.at(workspace)
    if not place.plants.is_dir():
        raise SettingsError(f"{place.root} holds no plants. Name another workspace with -w.")
    with progress(), run_lock(place):
        if plant:
            rename_source(place, load_plants(place, [plant])[0], old_id, new_id)
        else:
            rename_plant(place, old_id, new_id)
    say(f'The history of "{old_id}" is now that of "{new_id}".')
    _run(workspace, [plant or new_id], None)


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="One query, in DuckDB's SQL.")],
    workspace: Folder = None,
    output: Annotated[Format, typer.Option("--format", help="How to give the rows.")] = "table",
    file: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Write a file. Its ending can name the format."),
    ] = None,
) -> None:
    """Query the published warehouse, read-only."""
    from dagster_project.cli.query import print_query

    print_query(Workspace.at(workspace), query, output, file)


@app.command()
def label(
    workspace: Folder = None,
    plant: Plants = None,
    days: Annotated[int, typer.Option(min=1, max=1000, help="Days to export per plant.")] = 60,
    output: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write all files here, in a folder for each plant."),
    ] = None,
) -> None:
    """Export the tracker days most worth labelling: pictures, and a tracker_labels.csv to fill."""
    from dagster_project.cli.label import export_days

    with progress():
        export_days(Workspace.at(workspace), plant or [], days, output)


@app.command()
def report(
    workspace: Folder = None,
    plant: Plants = None,
    first: Annotated[
        dt.datetime | None, _date_option("--from", "The first day. Default: the last.")
    ] = None,
    last: Annotated[
        dt.datetime | None, _date_option("--to", "The last day. Default: the last with data.")
    ] = None,
    month: Annotated[
        dt.datetime | None,
        typer.Option(formats=["%Y-%m"], metavar="YYYY-MM", help="The owner's report of a month."),
    ] = None,
    contract_year: Annotated[
        int | None,
        typer.Option(metavar="YYYY", help="The statement of the contract year that starts in it."),
    ] = None,
) -> None:
    """Write a self-contained HTML report into the workspace's reports/."""
    from dagster_project.report import write_contract_report, write_monthly_report, write_report

    if bool(month) + bool(first or last) + (contract_year is not None) > 1:
        raise SettingsError("Give either --month, or --from and --to, or --contract-year.")
    place, plant_ids = Workspace.at(workspace), plant or []
    if contract_year is not None:
        path = write_contract_report(place, contract_year, plant_ids)
    elif month:
        path = write_monthly_report(place, month.date(), plant_ids)
    else:
        days = (day.date() if day else None for day in (first, last))
        path = write_report(place, plant_ids, *days)
    say(f"Wrote {path}")


@app.command()
def close(
    month: Annotated[
        dt.datetime,
        typer.Argument(formats=["%Y-%m"], metavar="YYYY-MM", help="A month that has ended."),
    ],
    workspace: Folder = None,
    plant: Plants = None,
) -> None:
    """Run, and keep a month's figures as issued. Closing it again accepts later changes."""
    from dagster_project.report.closing import close_where_possible

    with progress():
        closed, obstacles = close_where_possible(Workspace.at(workspace), month.date(), plant or [])
    if not closed:
        raise SettingsError("\n".join(obstacles))
    say("\n".join(closed.values()))
    for obstacle in obstacles:
        warn(obstacle)
    _run(workspace, list(closed), None)
    if obstacles:
        raise typer.Exit(SettingsError.exit_status)


app.command("what-if")(what_if)
app.command()(dashboard)


@app.command()
def dagster(
    workspace: Folder = None,
    host: Host = "127.0.0.1",
    port: Port = 3000,
    cron: Annotated[
        str | None,
        typer.Option(help='When the schedule runs. Default: $SUNLEDGER_CRON, else "0 5 * * *".'),
    ] = None,
) -> None:
    """Start Dagster's UI, with the daily schedule and the sensor on the inboxes."""
    from dagster_project.cli.serve import serve_dagster

    serve_dagster(Workspace.at(workspace), host, port, cron)


@app.command()
def docs(workspace: Folder = None, host: Host = "127.0.0.1", port: Port = 8080) -> None:
    """Serve dbt's documentation of every table, with the lineage and your own models."""
    from dagster_project.cli.docs import serve_docs

    serve_docs(Workspace.at(workspace), host, port)


def _run(
    folder: Path | None,
    plant_ids: list[str],
    recompute: tuple[dt.date, dt.date] | None,
    scheduler: str | None = None,
) -> None:
    from dagster_project.cli.summary import print_summary
    from dagster_project.run import PlantsLeftOutError, run_pipeline

    workspace = Workspace.at(folder)
    try:
        with progress():
            result = run_pipeline(workspace, plant_ids, recompute, scheduler)
    except PlantsLeftOutError as error:
        print_summary(workspace, error.result)
        raise
    print_summary(workspace, result)
    if result.failures:
        raise typer.Exit(1)


def main() -> None:
    # dbt and Dagster make millions of small objects. Python would scan them all the time, and once
    # more as it ends.
    gc.set_threshold(100_000, 100)
    atexit.register(gc.freeze)
    try:
        app(prog_name="sunledger")
    except SunledgerError as error:
        say(str(error), "red", stderr=True)
        sys.exit(error.exit_status)
    except Exception as error:
        if os.environ.get("SUNLEDGER_TRACEBACK"):
            raise
        say(
            f"Sunledger stopped: {error or type(error).__name__}\nLoaded data is safe. Check the "
            "free space and permissions of the workspace, and run again. Set "
            "SUNLEDGER_TRACEBACK=1 to see where it stopped.",
            "red",
            stderr=True,
        )
        sys.exit(1)
