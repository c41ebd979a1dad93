"""The rate of degradation beside RdTools, on simulated plants of four years."""

import argparse
import tempfile
import time
import warnings
from datetime import date
from pathlib import Path

import pandas as pd

from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.performance import year_on_year
from models_py.physics.mounts import Mount

_FAULTS: dict[str, tuple[sim.Fault, ...]] = {
    "sound": (),
    "dirty": (sim.Soiling(rate_pct_per_day=0.15),),
    "faulty": (
        sim.Soiling(rate_pct_per_day=0.1),
        sim.LostCapacity(device_id="INV001", start=date(2022, 6, 1), share=0.25),
        sim.LostCapacity(device_id="INV002", start=date(2023, 8, 1), share=0.15),
        sim.Derating(device_id="INV003", start=date(2024, 3, 1), limit_pct=65),
        sim.Snow(start=date(2022, 1, 10), days=4),
    ),
    "fading_sensor": (sim.BadSensor(kind="fading", device_id="POA1", gain=0.95),),
}
_WITHOUT = ("box_currents", "dni", "dhi", "power_setpoint")


def plant(name: str, seed: int) -> tuple[sim.Simulation, float]:
    """A simulated plant, and its true change in percent a year."""
    rate = 0.4 + 0.25 * (seed % 4)
    scenario = sim.Scenario(
        climate="greensboro" if seed % 2 else "miami",
        start=date(2021, 1, 1),
        days=1461,
        interval_min=60,
        mount=Mount("fixed", tilt_deg=25),
        design=sim.Design(stations=2, boxes_per_inverter=1),
        faults=(*_FAULTS[name], sim.Degradation(rate_pct_per_year=rate)),
        seed=seed,
    )
    return sim.simulate(scenario), -rate


def by_rdtools(simulation: sim.Simulation) -> tuple[float, float, float]:
    """Its rate, and the seconds that it and `year_on_year` take on its own daily ratio."""
    import rdtools

    analysis = rdtools.TrendAnalysis(
        1000 * simulation.plant["ac_power"],
        poa_global=simulation.poa["POA1"],
        temperature_cell=simulation.weather["temp_module"],
        gamma_pdc=simulation.scenario.design.gamma_pct_per_c / 100,
        power_dc_rated=1000 * simulation.dc_capacity_kw,
    )
    analysis.sensor_analysis()
    daily = analysis.sensor_aggregated_performance
    start = time.perf_counter()
    rdtools.degradation_year_on_year(daily)
    middle = time.perf_counter()
    year_on_year(daily)
    seconds = middle - start, time.perf_counter() - middle
    return analysis.results["sensor"]["yoy_degradation"]["p50_rd"], *seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="build the workspace here")
    warnings.simplefilter("ignore")
    rows = {}
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace.at(parser.parse_args().keep or scratch)
        for seed, name in enumerate(sorted(2 * list(_FAULTS))):
            simulation, true = plant(name, seed)
            write_plant(workspace.plants / f"{name}_{seed}", simulation, without=_WITHOUT)
            rows[f"{name}_{seed}"] = (name, true, *by_rdtools(simulation))
        run_pipeline(workspace)
        with open_warehouse(workspace) as connection:
            found = connection.sql("from degradation where device_id = 'plant'").df()
    table = pd.DataFrame.from_dict(
        rows, "index", columns=["plants", "true", "rdtools", "rdtools_s", "sunledger_s"]
    ).join(found.set_index("plant_id"))
    table["sunledger_error"] = (table["rate_pct_per_year"] - table["true"]).abs()
    table["rdtools_error"] = (table["rdtools"] - table["true"]).abs()
    print(table.groupby("plants")[["sunledger_error", "rdtools_error"]].mean().round(2))
    is_held = table["true"].between(table["rate_low_pct_per_year"], table["rate_high_pct_per_year"])
    print(f"The interval holds the true rate on {is_held.sum()} of {len(table)} plants.")
    ratio = table["rdtools_s"].sum() / table["sunledger_s"].sum()
    print(f"From the daily ratio to the rate and its interval: {ratio:.0f} times as fast.")


if __name__ == "__main__":
    main()
