"""A year of 1,056 simulated string boxes, from CSV to published warehouse, beside bare DuckDB."""

import argparse
import multiprocessing
import shutil
import tempfile
from pathlib import Path

from benchmarks.measure import measure

_BASELINE = """
import sys, duckdb
with duckdb.connect(sys.argv[2]) as connection:
    connection.execute("set enable_progress_bar = false")
    connection.execute(
        "create table wide as from read_csv(?, header = true, auto_type_candidates = "
        "['timestamp', 'double'])", [sys.argv[1]]
    )
    connection.execute(
        "create table readings as from wide "
        "unpivot (value for device in (columns(* exclude timestamp)))"
    )
"""


def write_large_plant(folder: Path, days: int) -> None:
    from dagster_project.demo.exports import write_plant
    from models_py import simulate as sim

    design = sim.Design(stations=33, inverters_per_station=4, boxes_per_inverter=8, poa_sensors=8)
    scenario = sim.Scenario(days=days, design=design)
    scenario = scenario.with_faults(
        *sim.draw_missing_strings(scenario), *sim.draw_outages(scenario)
    )
    write_plant(folder, sim.simulate(scenario), without=("inverter_power",), file_per="%Y")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--keep", type=Path, help="write the plant here, and reuse it next time")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        workspace = arguments.keep or Path(scratch) / "workspace"
        plant = workspace / "plants" / "large"
        if not plant.exists():
            # In another process, since children would inherit this one's peak memory.
            writer = multiprocessing.Process(target=write_large_plant, args=(plant, arguments.days))
            writer.start()
            writer.join()
        for built in ("store", "readings", ".sunledger"):
            shutil.rmtree(workspace / built, ignore_errors=True)
        boxes = plant / "inbox" / "boxes_*.csv"
        baseline = measure("-c", _BASELINE, boxes, Path(scratch) / "baseline.duckdb")
        print(f"DuckDB loads and unpivots  {baseline}")
        for label in ("sunledger run", "the same, nothing new"):
            run = measure("-m", "dagster_project", "run", "-w", workspace)
            print(f"{label:<26} {run}  {run.seconds / baseline.seconds:.1f} times the baseline")


if __name__ == "__main__":
    main()
