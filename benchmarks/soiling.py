"""Soiling from the performance ratio alone, side by side with RdTools' `soiling_srr`."""

import argparse
import time
import warnings
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.soiling import fit_soiling

# A name, the days, and the true rate and loss in percent.
Case = tuple[str, pd.DataFrame, float, float]
CLIMATES: list[tuple[sim.Climate, float]] = [
    ("miami", 0.05),
    ("sand_point", 0.2),
    ("greensboro", 0.4),
]


def simulated() -> Iterator[Case]:
    for seed, (climate, rate) in enumerate(CLIMATES, 50):
        soiling = sim.Soiling(rate_pct_per_day=rate, washes=(date(2023, 6, 1), date(2024, 3, 1)))
        scenario = sim.Scenario(
            climate=climate,
            days=730,
            interval_min=60,
            mount=Mount("fixed", tilt_deg=20),
            design=sim.Design(boxes_per_inverter=1, dc_ac_ratio=1.0),
            variation=sim.Variation(rain_chance=0.25),
            faults=(soiling,),
            seed=seed,
        )
        plant = sim.simulate(scenario)
        day, poa = plant.weather.index.tz_convert(scenario.zone).date, plant.poa.iloc[:, 0] / 1000
        corrected = (poa * (1 - 0.004 * (plant.weather["temp_module"] - 25))).groupby(day).sum()
        energy = plant.plant["ac_power"].groupby(day).sum()
        # Real daily ratios scatter by about a percent, which the simulated sensors alone do not.
        scatter = np.random.default_rng(seed).normal(1, 0.01, len(energy))
        days = pd.DataFrame(
            {
                "performance": energy / corrected * scatter,
                "energy_kwh": energy,
                "poa_kwh_m2": poa.groupby(day).sum(),
            }
        )
        clean = plant.truth.days["energy_kwh"] / plant.truth.soiling["soiling_ratio"]
        loss = 100 * (1 - plant.truth.days["energy_kwh"].sum() / clean.sum())
        yield climate, days.rename_axis("local_date").reset_index(), rate, loss


def published(workspace: Path) -> Iterator[Case]:
    query = """select local_date, pr_corrected_pct as performance, energy_kwh, poa_kwh_m2
        from marts.plant_daily where plant_id = ? order by 1"""
    with duckdb.connect(workspace / "warehouse.duckdb", read_only=True) as connection:
        for name, rate, loss in pd.read_csv(workspace / "truth/soiling.csv").itertuples(
            index=False
        ):
            yield name, connection.execute(query, [name]).df(), rate, loss


def ours(days: pd.DataFrame) -> tuple[float, float]:
    fit = fit_soiling(days)
    return fit.rate_pct_per_day, fit.loss_pct


def theirs(days: pd.DataFrame) -> tuple[float, float]:
    from rdtools.soiling import NoValidIntervalError, soiling_srr

    daily = days.set_index(pd.to_datetime(days["local_date"])).asfreq("D")
    # RdTools draws from NumPy's global generator.
    np.random.seed(0)  # noqa: NPY002
    try:
        ratio, _, found = soiling_srr(
            daily["performance"] / daily["performance"].quantile(0.95), daily["poa_kwh_m2"]
        )
    except NoValidIntervalError:
        return 0.0, 0.0
    intervals = found["soiling_interval_summary"].query("valid")
    return -100 * np.average(intervals["soiling_rate"], weights=intervals["length"]), 100 * (
        1 - ratio
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workspace", type=Path, help="a built workspace with truth/soiling.csv")
    workspace = parser.parse_args().workspace
    warnings.simplefilter("ignore")
    import rdtools.soiling  # noqa: F401 (so that the import is not timed)

    rows = []
    for name, days, rate, loss in published(workspace) if workspace else simulated():
        for tool, estimate in (("Sunledger", ours), ("RdTools", theirs)):
            started = time.process_time()
            found = estimate(days)
            rows.append(
                (
                    tool,
                    name,
                    abs(found[0] - rate),
                    abs(found[1] - loss),
                    time.process_time() - started,
                )
            )
    table = pd.DataFrame(rows, columns=["tool", "plant", "rate_error", "loss_error", "seconds"])
    means = table.groupby("tool").mean(numeric_only=True)
    print(table.round(3).to_string(index=False), means.round(3), sep="\n\n")
    print(f"{means['seconds']['RdTools'] / means['seconds']['Sunledger']:.0f} times faster")


if __name__ == "__main__":
    main()
