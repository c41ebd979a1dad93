"""Whole runs on a simulated plant of 132 metered inverters and on a fleet of rooftops."""

import argparse
import compileall
import re
import shutil
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from benchmarks import baselines, rooftops
from benchmarks.large_plant import DAYS_A_YEAR, day_count, simulated_year, write_days
from benchmarks.measure import Measurement, measure

_REPEATS, _GROUP_SIZE = 3, 20
# A run waits for a file that was written a moment ago.
_SETTLED_S = 3
_STEP = re.compile(r"^(\S+ \S+) INFO ([\w ]+?)(?= of | \(| plants/|,|$)", re.MULTILINE)
_STEPS_SHOWN = 12


def sunledger(*arguments: object) -> Measurement:
    return measure("-m", "dagster_project", *arguments)


def show(label: str, found: Measurement, **bases: Measurement) -> Measurement:
    ratios = [f"{found.seconds / base.seconds:.2f} x {name}" for name, base in bases.items()]
    print(f"{label:<44} {found}  {', '.join(ratios).replace('_', ' ')}", flush=True)
    return found


def middle(found: Sequence[Measurement]) -> Measurement:
    return Measurement(*map(statistics.median, zip(*found, strict=True)))


def add_days(year: Path, workspace: Path, days: range, days_a_file: int) -> Measurement:
    write_days(year, workspace / "plants" / "large", days, days_a_file)
    time.sleep(_SETTLED_S)
    return sunledger("run", "-w", workspace)


def first_run(year: Path, workspace: Path, years: int, days_a_file: int) -> Measurement:
    shutil.rmtree(workspace, ignore_errors=True)
    return add_days(year, workspace, range(day_count(years)), days_a_file)


def one_more_day(year: Path, workspace: Path, years: int) -> Measurement:
    days = range(day_count(years), day_count(years) + _REPEATS)
    return middle([add_days(year, workspace, range(day, day + 1), 1) for day in days])


def show_quick_commands(workspace: Path) -> None:
    commands: dict[str, list[object]] = {
        "run, with nothing new": ["run", "-w", workspace],
        "sql": ["sql", "select sum(energy_kwh) from plant_daily", "-w", workspace],
        "--help": ["--help"],
    }
    for label, arguments in commands.items():
        show(f"  {label}", middle([sunledger(*arguments) for _ in range(_REPEATS)]))
    for name in ("store", "readings/.versions", "."):
        size = sum(path.stat().st_size for path in (workspace / name).glob("*") if path.is_file())
        print(f"  {'warehouse.duckdb' if name == '.' else name:<42} {size / 1e9:14.2f} GB on disk")


def show_profile(workspace: Path) -> None:
    """The longest steps of the last run, from the times at which its log says that each began."""
    text = (workspace / ".sunledger" / "run.log").read_text().rpartition("INFO Starting")[2]
    lines = [(datetime.fromisoformat(at), step) for at, step in _STEP.findall(text)]
    seconds: dict[str, float] = defaultdict(float)
    for (start, step), (end, _) in pairwise(lines):
        seconds[step] += (end - start).total_seconds()
    for step in sorted(seconds, key=seconds.__getitem__, reverse=True)[:_STEPS_SHOWN]:
        print(f"    {step:<40} {seconds[step]:6.1f} s")


def compare_rooftops(folder: Path, count: int, **bases: Measurement) -> None:
    roofs = rooftops.simulated_roofs(folder / "simulated_roofs", count)
    alone, grouped = folder / "roofs", folder / "grouped_roofs"

    def run(workspace: Path, days: range) -> Measurement:
        group_size = _GROUP_SIZE if workspace is grouped else 0
        rooftops.write_roof_days(roofs, workspace / "plants", days, group_size)
        time.sleep(_SETTLED_S)
        return sunledger("run", "-w", workspace)

    for workspace in (alone, grouped):
        shutil.rmtree(workspace, ignore_errors=True)
    year = show(f"{count} rooftops, one year", run(alone, range(rooftops.DAYS)), **bases)
    show_profile(alone)
    show("  pvlib's sun position alone", baselines.sun_positions(count), run=year)
    show(f"  in peer groups of {_GROUP_SIZE}", run(grouped, range(rooftops.DAYS)), alone=year)
    days = [range(day, day + 1) for day in range(rooftops.DAYS, rooftops.DAYS + _REPEATS)]
    one, other = map(middle, zip(*((run(alone, d), run(grouped, d)) for d in days), strict=True))
    show("  one more day", one, **bases)
    show_profile(alone)
    show("  one more day, in peer groups", other, alone=one)
    show_profile(grouped)


def compare(folder: Path, years: int, roofs: int) -> None:
    year = simulated_year(folder / "simulated")
    [boxes] = (year / "inbox").glob("boxes_*.csv")
    load = middle([baselines.load_and_unpivot(boxes) for _ in range(_REPEATS)])
    show("DuckDB loads and unpivots a year", load)
    one = show("One year", first_run(year, folder / "one_year", 1, DAYS_A_YEAR), DuckDB=load)
    show_profile(folder / "one_year")
    day = show("  one more day", one_more_day(year, folder / "one_year", 1), DuckDB=load)
    show_profile(folder / "one_year")
    show_quick_commands(folder / "one_year")
    # On the seventh of a month, the trackers' normal is learned anew.
    rest = range(day_count(1) + _REPEATS, day_count(1) + 7)
    monthly = add_days(year, folder / "one_year", rest, len(rest))
    show("  the day of the month's refit", monthly, DuckDB=load)
    if roofs:
        compare_rooftops(folder, roofs, DuckDB=load)
    if years == 1:
        return
    many = first_run(year, folder / "many_years", years, DAYS_A_YEAR)
    show(f"{years} years", many, one_year=one)
    later = one_more_day(year, folder / "many_years", years)
    show("  one more day", later, DuckDB=load, on_one_year=day)
    show_profile(folder / "many_years")
    show_quick_commands(folder / "many_years")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10, help="the long history; 1 leaves it out")
    parser.add_argument("--roofs", type=int, default=200, help="0 leaves the fleet out")
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the workspaces")
    arguments = parser.parse_args()
    # As an installation does, so that no run is timed compiling the source.
    for package in ("dagster_project", "models_py"):
        compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        # The first run of an installation compiles some loops, and keeps them for all later ones.
        show("The demo", sunledger("demo", "-w", Path(scratch) / "demo"))
        compare(arguments.keep or Path(scratch), arguments.years, arguments.roofs)


if __name__ == "__main__":
    main()
