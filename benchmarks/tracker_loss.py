"""Speed and accuracy of the tracker loss on simulated plants.

Usage: python -m benchmarks.tracker_loss [speed] [sensors] [loss] [detection]
"""

import sys
import tempfile
import time
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import pvlib

from benchmarks.tracker_loss_cases import Case
from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.irradiance import ALBEDO
from models_py.physics.mounts import Mount
from models_py.trackers import loss
from models_py.trackers.loss.regression import compare_regressions
from models_py.trackers.loss.table import ANGLES_DEG

CLIMATES: tuple[sim.Climate, ...] = ("miami", "greensboro", "sand_point")
YEAR = sim.Scenario(
    days=365,
    mount=Mount("single_axis", backtrack=True, tracker_count=10),
    design=sim.Design(stations=4, inverters_per_station=1, boxes_per_inverter=1, poa_sensors=4),
    variation=sim.UNMODELLED_SKY,
)
SIGNALS = (("ghi", "dhi"), ("ghi", "poa"), ("ghi",), ("poa",))
# The baseline is timed on every tenth day and scaled to the year.
BASELINE_STEP = 10


def pvlib_loss(day: pd.DataFrame, mount: Mount, angles: np.ndarray) -> list[float]:
    """One day's losses by calling pvlib for each angle, on plain arrays."""
    zenith, azimuth, ghi, dni, dhi, extra, air, wind = (
        day[["zenith", "azimuth", "ghi", "dni", "dhi", "dni_extra", "temp_air", "wind_speed"]]
        .to_numpy()
        .T
    )

    def energy(rotation: np.ndarray | float) -> float:
        tilt, heading = np.abs(rotation), np.where(np.less(rotation, 0), 90.0, 270.0)
        poa = pvlib.irradiance.get_total_irradiance(
            tilt, heading, zenith, azimuth, dni, ghi, dhi, extra, albedo=ALBEDO, model="perez"
        )
        glass = pvlib.iam.physical(pvlib.irradiance.aoi(tilt, heading, zenith, azimuth))
        light = poa["poa_direct"] * glass + poa["poa_diffuse"]
        cell = pvlib.temperature.faiman(light, air, wind)
        return float(np.nansum(pvlib.pvsystem.pvwatts_dc(light, cell, 1, -0.004)))

    ideal = pvlib.tracking.singleaxis(
        zenith, azimuth, 0, 180, mount.max_angle_deg, mount.backtrack, mount.gcr
    )
    tracking = energy(ideal["tracker_theta"])
    return [100 * (1 - energy(angle) / tracking) for angle in angles]


def speed() -> pd.DataFrame:
    samples, _ = Case.of(YEAR).skies("ghi", "dhi")
    days = [day for _, day in samples.groupby("day_id")]
    ours, theirs = [], []
    for _ in range(3):
        started = time.process_time()
        table = loss.loss_table(samples, YEAR.mount)
        ours.append(time.process_time() - started)
        started = time.process_time()
        baseline = [pvlib_loss(day, YEAR.mount, ANGLES_DEG) for day in days[::BASELINE_STEP]]
        theirs.append((time.process_time() - started) * len(days) / len(baseline))
    found = table["loss_pct"].to_numpy().reshape(len(days), -1)[::BASELINE_STEP]
    row = {
        "table_s": min(ours),
        "pvlib_s": min(theirs),
        "times_faster": min(theirs) / min(ours),
        "largest_difference_points": np.abs(found - baseline).max(),
    }
    return pd.DataFrame([row])


def sensors() -> pd.DataFrame:
    """Percent of half days on which a sensor is ruled out: sunny ones if faulty, all if sound."""
    kinds: dict[str, Any] = {"POA4": "flat", "POA5": "dead", "POA6": "low"}
    faults = tuple(sim.BadSensor(kind=kind, device_id=name) for name, kind in kinds.items())
    scenario = replace(YEAR, design=replace(YEAR.design, stations=6, poa_sensors=6), faults=faults)
    groups: dict[str, list[tuple[str, ...]]] = {
        "six": [("POA1", "POA2", "POA3", *kinds)],
        "pair": [("POA2", name) for name in kinds],
        "alone": [("POA2",), *((name,) for name in kinds)],
    }
    rows = []
    for climate in CLIMATES:
        case = Case.of(replace(scenario, climate=climate))
        sunny = case.truth.index[case.truth["beam_pct"] >= 50]
        for signals, (group, sets) in product((("ghi",), ()), groups.items()):
            weather = case.measuring(*signals)
            statuses = pd.concat(
                loss.reference_irradiance(weather, case.readings(*ids), YEAR.mount).statuses
                for ids in sets
            )
            kind = statuses["device_id"].map(kinds).fillna("sound")
            counted = statuses["day_id"].isin(sunny) | (kind == "sound")
            is_out = (statuses["status"] != "available")[counted]
            found = 100 * is_out.groupby(kind[counted].to_numpy()).mean()
            rows.append({"climate": climate, "ghi": bool(signals), "sensors": group, **found})
    return pd.DataFrame(rows)


def known_shares() -> pd.DataFrame:
    """Relative error in percent with a true outage log, and the regression of each year."""
    rows = []
    for climate in CLIMATES:
        scenario = replace(YEAR, climate=climate)
        case = Case.of(scenario.with_faults(*sim.draw_stuck_trackers(scenario)))
        errors = {
            "+".join(signals): 100 * case.relative_error(case.daily(case.outage_log(), *signals))
            for signals in SIGNALS
        }
        samples, days = case.skies("ghi", "poa")
        table = loss.loss_table(samples, YEAR.mount).merge(days)
        models = compare_regressions(
            table.assign(local_date=pd.to_datetime(table["day_id"], unit="D"))
        )
        chosen = models[models["is_chosen"]].iloc[0]
        r2 = models.set_index("model")["r2"]
        scores = {"r2": chosen["r2"], "rmse": chosen["rmse_pct"], **r2[["line", "quadratic"]]}
        rows.append({"climate": climate, **errors, "chosen": chosen["model"], **scores})
    return pd.DataFrame(rows)


def detection() -> pd.DataFrame:
    """Error of the year's lost energy in percent, from one meter and no log."""
    design = sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0)
    query = "select plant_id, sum(energy_lost_kwh) from tracker_loss_daily group by 1"
    cases: dict[str, tuple[str, int, str, float]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace.at(scratch)
        for climate, count in product(CLIMATES, (1, 5)):
            mount = replace(YEAR.mount, tracker_count=count)
            scenario = replace(YEAR, climate=climate, mount=mount, design=design)
            faults = sim.draw_stuck_trackers(scenario, mean_operating_days=40 * count)
            case = Case.of(scenario.with_faults(*faults))
            for sky, without in (("ghi+dhi", ("dni",)), ("ghi", ("dni", "dhi"))):
                name = f"plant_{len(cases)}"
                write_plant(workspace.plants / name, case.plant, without=without)
                cases[name] = (climate, count, sky, case.truth["lost_kwh"].sum())
        run_pipeline(workspace)
        with open_warehouse(workspace) as connection:
            found = pd.Series(dict(connection.execute(query).fetchall()))
    table = pd.DataFrame(cases.values(), list(cases), ["climate", "trackers", "sky", "true"])
    table["error"] = 100 * (found / table["true"] - 1)
    return table.pivot(index=["climate", "trackers"], columns="sky", values="error").reset_index()


def main() -> None:
    parts = {"speed": speed, "sensors": sensors, "loss": known_shares, "detection": detection}
    for name in sys.argv[1:] or parts:
        print(f"\n{name}\n{parts[name]().round(2).to_string(index=False)}")


if __name__ == "__main__":
    main()
