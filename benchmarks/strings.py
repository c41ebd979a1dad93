"""The string methods on simulated plants: accuracy, speed beside scikit-learn, and memory."""

import argparse
import pickle
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

import duckdb
import numpy as np

from benchmarks.measure import measure
from benchmarks.string_plants import counted, days_of, layout_of, scenarios, scored
from dagster_project.analyses.strings.boxes import BoxDay
from dagster_project.analyses.strings.counts import COUNTS, LEVELS, update_counts
from dagster_project.analyses.strings.missing_strings import level_table
from dagster_project.store import days as day_ids
from dagster_project.store.days import DayRange
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.strings import Layout, StringOptions, count_strings
from models_py.strings.kmeans_method import noon_offset

_BATCH_DAYS = 32
_MOUNT = Mount("single_axis", backtrack=True, tracker_count=8)


def accuracy(seeds: list[int]) -> None:
    print(f"{'simulated plant':<28} neighbours: F1, worst, phantoms | kmeans: F1, phantoms")
    for name in scenarios(0):
        plants = [sim.simulate(scenarios(seed)[name]) for seed in seeds]
        own, published = (
            np.array([scored(plant, counted(plant, options)[0]) for plant in plants]).T
            for options in (StringOptions(), StringOptions(method="kmeans"))
        )
        print(
            f"{name:<28} {own[0].mean():.3f} {own[0].min():.3f} {own[1].sum():4.0f} | "
            f"{published[0].mean():.3f} {published[1].sum():4.0f}"
        )


def large_plant() -> tuple[Layout, list[BoxDay]]:
    """1,056 boxes in 36 regions, and a batch of their days to repeat."""
    design = sim.Design(stations=33, inverters_per_station=4, boxes_per_inverter=8)
    scenario = sim.Scenario(days=_BATCH_DAYS, design=design, mount=_MOUNT)
    plant = sim.simulate(
        scenario.with_faults(
            *sim.draw_missing_strings(scenario), *sim.draw_stuck_trackers(scenario)
        )
    )
    layout = layout_of(plant, StringOptions(region_count=36))
    listed = layout.is_listed
    return layout, [
        BoxDay(0, 600, currents, sun, listed, ~listed, np.nan, False)
        for currents, sun in days_of(plant)
    ]


def repeated(days: list[BoxDay], span: DayRange) -> Iterator[BoxDay]:
    numbers = range(span.first, span.last + 1)
    return (replace(day, day_id=n) for day, n in zip(cycle(days), numbers, strict=False))


def speed(layout: Layout, days: list[BoxDay]) -> None:
    from sklearn.cluster import KMeans

    year = list(islice(cycle(days), 365))
    # The loop costs the same each day, so one batch of it stands for the year.
    started = time.perf_counter()
    for day in days:
        zenith, azimuth = day.sun[["zenith", "azimuth"]].to_numpy().T
        offset = noon_offset(_MOUNT, zenith, azimuth, layout.options)
        noon = np.median(day.currents[offset <= 5], axis=0) / layout.string_count
        for region in np.unique(layout.regions.code):
            KMeans(2, random_state=0).fit(noon[layout.regions.code == region, None])
    baseline = (time.perf_counter() - started) * len(year) / len(days)
    print(f"a year of scikit-learn's KMeans {baseline:5.1f} s")
    for options in (replace(layout.options, method="kmeans"), layout.options):
        started, chosen = time.perf_counter(), replace(layout, options=options)
        level, ceiling, error = np.array(
            [day.levels(chosen, _MOUNT)[2:5] for day in year]
        ).swapaxes(0, 1)
        count_strings(level, ceiling, error, layout.string_count, options)
        seconds = time.perf_counter() - started
        print(f"a year of {options.method:<21} {seconds:5.1f} s  speed-up {baseline / seconds:.0f}")


def history(folder: Path, years: int) -> None:
    """Store the levels and counts of so many years, then time one more day."""
    layout, days = pickle.loads((folder / "plant.pickle").read_bytes())
    end = 365 * years
    stale = [DayRange(n, min(n + _BATCH_DAYS, end) - 1) for n in range(0, end, _BATCH_DAYS)]
    # DuckDB fills whatever memory it is given with its cache.
    with duckdb.connect(folder / f"{years}.duckdb", config={"memory_limit": "200MB"}) as connection:
        for table in (LEVELS, COUNTS):
            table.create(connection)
        for spans in (stale, [DayRange(end, end)]):
            started = time.perf_counter()
            for span in spans:
                found = level_table(repeated(days, span), layout, _MOUNT)
                LEVELS.replace_days(connection, span, found)
            update_counts(connection, day_ids.days_of(0), layout, spans)
    (folder / "day_s").write_text(f"{time.perf_counter() - started:.2f}")


def memory(years: list[int]) -> None:
    call = "import sys, pathlib, benchmarks.strings as b; folder = pathlib.Path(sys.argv[1]); "
    with tempfile.TemporaryDirectory() as folder:
        # In another process, since children would inherit this one's peak memory.
        write = "(folder / 'plant.pickle').write_bytes(b.pickle.dumps(b.large_plant()))"
        measure("-c", call + write, folder)
        for count in years:
            run = measure("-c", f"{call}b.history(folder, {count})", folder)
            print(f"{count:2d} years {run}  one more day {Path(folder, 'day_s').read_text()} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["memory", "speed", "accuracy"])
    parser.add_argument("--seeds", type=int, nargs="+", default=[21, 22, 23])
    parser.add_argument("--years", type=int, nargs="+", default=[1, 3, 10])
    arguments = parser.parse_args()
    if arguments.part in (None, "memory"):
        memory(arguments.years)
    if arguments.part in (None, "speed"):
        speed(*large_plant())
    if arguments.part in (None, "accuracy"):
        accuracy(arguments.seeds)


if __name__ == "__main__":
    main()
