"""The loss ledger against the truth, on simulated plants with every kind of fault at once."""

import argparse
import tempfile
from datetime import date, timedelta
from pathlib import Path

import pandas as pd

from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.store.warehouse import open_warehouse
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.simulate.climates import Climate

START = date(2023, 3, 1)
DAYS = 150


def day(number: int) -> date:
    return START + timedelta(days=number)


def all_faults(climate: Climate, mount: Mount, seed: int) -> sim.Scenario:
    design = sim.Design(stations=2, boxes_per_inverter=6, dc_ac_ratio=1.35, poa_sensors=3)
    scenario = sim.Scenario(
        climate=climate,
        start=START,
        days=DAYS,
        mount=mount,
        design=design,
        variation=sim.Variation(rain_chance=0.15),
        seed=seed,
    )
    ids = sim.devices_of(scenario).groupby("kind")["device_id"].agg(list)
    inverters, boxes = ids["inverter"], ids["string_box"]
    stuck = [
        sim.StuckTrackers(device_id=inverters[1], start=day(20), days=12, angle_deg=-35),
        sim.StuckTrackers(device_id=inverters[2], start=day(135)),
    ]
    return scenario.with_faults(
        *(stuck if mount.type != "fixed" else []),
        sim.MissingStrings(device_id=boxes[2], start=day(10), days=70, count=3),
        sim.MissingStrings(device_id=boxes[9], start=day(100), count=2),
        sim.MissingStrings(device_id=boxes[20], count=1),
        sim.Outage(device_id=inverters[0], start=day(40), days=5),
        sim.Outage(start=day(42), days=1),
        sim.Outage(device_id=ids["station"][1], start=day(90), days=1, hours=(9, 14)),
        sim.LostCommunication(device_id=inverters[3], start=day(60), days=4),
        sim.Curtailment(start=day(70), days=6, hours=(10, 15), limit_pct=45),
        sim.Derating(device_id=inverters[3], start=day(15), days=35, limit_pct=70),
        sim.LostCapacity(device_id=inverters[0], start=day(105), days=30, share=0.2),
        sim.Shading(device_id=inverters[3], start=day(95), hours=(8, 11)),
        sim.Snow(start=day(2), days=2),
        sim.Soiling(rate_pct_per_day=0.15),
        sim.BadSensor(kind="low", device_id=ids["sensor"][2], start=day(110)),
        sim.LogGap(start=day(5), days=1, hours=(11, 14)),
    )


def errors(workspace: Workspace, plant_id: str, truth: sim.Truth) -> dict[str, float]:
    """Each cause's error in percent of its truth, and the rest in percent of expected energy."""
    query = (
        "select cause, sum(energy_lost_kwh) as kwh from loss_ledger where plant_id = ? group by 1"
    )
    with open_warehouse(workspace) as connection:
        found = connection.execute(query, [plant_id]).df().set_index("cause")["kwh"]
    true = truth.losses.groupby("cause", sort=False)["energy_lost_kwh"].sum()
    true = true[true > 1]
    rest = 100 * found["unexplained"] / truth.days["expected_kwh"].sum()
    return {**(100 * (found[true.index] / true - 1)).to_dict(), "unexplained": rest}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="build the workspace here")
    tracking, fixed = Mount("single_axis", backtrack=True), Mount("fixed", tilt_deg=25)
    cases: dict[str, tuple[Climate, Mount, tuple[str, ...]]] = {
        "miami": ("miami", tracking, ()),
        "greensboro": ("greensboro", tracking, ()),
        "sand_point": ("sand_point", tracking, ()),
        "fixed": ("greensboro", fixed, ()),
        "one_meter": ("miami", tracking, ("inverter_power",)),
    }
    with tempfile.TemporaryDirectory() as scratch:
        workspace = Workspace.at(parser.parse_args().keep or scratch)
        truths = {}
        for seed, (name, (climate, mount, without)) in enumerate(cases.items(), 1):
            simulation = sim.simulate(all_faults(climate, mount, seed))
            economics = {"currency": "USD", "tariff_per_kwh": 0.08, "cleaning_cost": 1500}
            folder = workspace.plants / name
            write_plant(folder, simulation, without=without, settings={"economics": economics})
            truths[name] = simulation.truth
        run_pipeline(workspace)
        table = {name: errors(workspace, name, truth) for name, truth in truths.items()}
    print(pd.DataFrame(table).T.round(1).to_string())


if __name__ == "__main__":
    main()
