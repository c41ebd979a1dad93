"""Whole runs on a simulated plant of 132 metered inverters and on fleets of rooftops.

Each is timed beside the last release, which is taken from git and run on the same files.
"""

import argparse
import compileall
import io
import re
import shutil
import statistics
import subprocess
import tarfile
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise
from pathlib import Path

from benchmarks import baselines, cluster, rooftops
from benchmarks.large_plant import DAYS_A_YEAR, day_count, simulated_year, write_days
from benchmarks.measure import Measurement, measure

_ROOT, _RELEASE = Path(__file__).parents[1], "656db1b6477b66717dd5dcefc272c4ecb97cda09"
_REPEATS = 3
# A run waits for a file that was written a moment ago.
_SETTLED_S = 3
_STEP = re.compile(r"^(\S+ \S+) INFO ([\w ]+?)(?= of | \(| plants/|,|$)", re.MULTILINE)
_STEPS_SHOWN = 12

# Puts some days into a workspace's inboxes.
Writer = Callable[[Path, range], None]


def sunledger(*arguments: object, code: Path = _ROOT) -> Measurement:
    return measure("-m", "dagster_project", *arguments, cwd=code)


def show(label: str, found: Measurement, **bases: Measurement) -> Measurement:
    ratios = [f"{found.seconds / base.seconds:.2f} x {name}" for name, base in bases.items()]
    print(f"{label:<44} {found}  {', '.join(ratios).replace('_', ' ')}", flush=True)
    return found


def middle(found: Sequence[Measurement]) -> Measurement:
    return Measurement(*map(statistics.median, zip(*found, strict=True)))


def arrivals(count: int, repeats: int) -> list[range]:
    """Whole years but for their last day; that day, on which all is learned again; and mornings."""
    return [range(count - 1), *(range(day, day + 1) for day in range(count - 1, count + repeats))]


def add_days(write: Writer, workspace: Path, days: range, code: Path = _ROOT) -> Measurement:
    if not days.start:
        shutil.rmtree(workspace, ignore_errors=True)
    write(workspace, days)
    time.sleep(_SETTLED_S)
    return sunledger("run", "-w", workspace, code=code)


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


def beside_release(
    label: str, write: Writer, workspace: Path, release: Path, repeats: int
) -> Measurement:
    """A year, and then single days, with both codes in turn. Returns the usual morning."""

    def both(days: range) -> tuple[Measurement, Measurement]:
        old = add_days(write, workspace.with_suffix(".release"), days, release)
        return add_days(write, workspace, days), old

    def report(label: str, new: Measurement, old: Measurement) -> Measurement:
        show(f"{label}, last release", old)
        show(label, new, the_last_release=old)
        show_profile(workspace)
        return new

    history, last, *others = arrivals(DAYS_A_YEAR, repeats)
    report(label, *both(history))
    report("  the last day of a month", *both(last))
    return report("  one more day", *map(middle, zip(*map(both, others), strict=True)))


def compare_large(folder: Path, release: Path, years: int, repeats: int) -> None:
    year = simulated_year(folder / "simulated")

    def write(workspace: Path, days: range) -> None:
        write_days(year, workspace / "plants" / "large", days, DAYS_A_YEAR)

    short, long = folder / "one_year", folder / "many_years"
    day = beside_release("One year", write, short, release, repeats)
    show_quick_commands(short)
    if years > 1:
        history, last, *others = arrivals(day_count(years), repeats)
        show(f"{years} years", add_days(write, long, history))
        show("  the last day of a month", add_days(write, long, last))
        show("  one more day", middle([add_days(write, long, one) for one in others]), one_year=day)
        show_profile(long)
        show_quick_commands(long)


def compare_rooftops(folder: Path, release: Path, count: int, repeats: int) -> None:
    roofs = rooftops.simulated_roofs(folder / "simulated_roofs", count)

    def write(workspace: Path, days: range) -> None:
        rooftops.write_roof_days(roofs, workspace / "plants", days)

    beside_release(f"{count} rooftops, one year", write, folder / "roofs", release, repeats)
    show("  pvlib's sun position alone, for that year", baselines.sun_positions(count))


def compare_small(folder: Path, repeats: int) -> None:
    roof, small = rooftops.simulated_roofs(folder / "simulated_roofs", 1), folder / "one_roof"

    def write(workspace: Path, days: range) -> None:
        rooftops.write_roof_days(roof, workspace / "plants", days)

    first, own, default = DAYS_A_YEAR - 2 * repeats - 1, [], []
    add_days(write, small, range(first))
    for day in range(first, first + 2 * repeats, 2):
        own.append(add_days(write, small, range(day, day + 1)))
        write(small, range(day + 1, day + 2))
        time.sleep(_SETTLED_S)
        default.append(baselines.run_with_default_collector(small))
    show("One more day of one rooftop", middle(own), with_the_default_collector=middle(default))


def compare_stores(folder: Path, count: int, stores: int) -> None:
    roofs = rooftops.simulated_roofs(folder / "simulated_roofs", count)
    one = show(f"{count} rooftops on a cluster", cluster.first_build(roofs, folder / "cluster", 1))
    many = cluster.first_build(roofs, folder / "cluster", stores)
    show(
        f"{count * stores} rooftops",
        many,
        as_long_per_roof=one._replace(seconds=one.seconds * stores),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10, help="of the large plant; 0 leaves it out")
    parser.add_argument("--roofs", type=int, default=200, help="in a store; 0 leaves them out")
    parser.add_argument("--stores", type=int, default=10, help="on the cluster; 0 leaves it out")
    parser.add_argument("--repeats", type=int, default=_REPEATS, choices=range(1, 5))
    parser.add_argument("--keep", type=Path, help="a folder in which to leave the workspaces")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, release = (given.keep or Path(scratch)).resolve(), Path(scratch, "release")
        archive = subprocess.check_output(["git", "archive", _RELEASE], cwd=_ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(release)
        # No run is timed compiling the source, or the loops that a first run compiles for good.
        for name, code in (("The demo", _ROOT), ("The last release's demo", release)):
            for package in ("dagster_project", "models_py"):
                compileall.compile_dir(code / package, quiet=1)
            show(name, sunledger("demo", "-w", Path(scratch, name), code=code))
        if given.years:
            compare_large(folder, release, given.years, given.repeats)
        if given.roofs:
            compare_small(folder, given.repeats)
            compare_rooftops(folder, release, given.roofs, given.repeats)
        if given.roofs and given.stores:
            compare_stores(folder, given.roofs, given.stores)


if __name__ == "__main__":
    main()
