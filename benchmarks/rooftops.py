"""A fleet of simulated rooftops, each with one meter and four weather signals at 15 minutes."""

import shutil
from concurrent.futures import ProcessPoolExecutor
from datetime import date
from pathlib import Path

ROWS_A_DAY = 96
DAYS = 365
# A few more days are simulated, to be added one at a time.
_SPARE_DAYS = 5


def simulated_roofs(folder: Path, count: int) -> list[Path]:
    """Each roof's folder, with its whole record in one file; written unless it is there."""
    roofs = [folder / f"roof_{number:03d}" for number in range(count)]
    with ProcessPoolExecutor() as pool:
        list(pool.map(_simulate, [roof for roof in roofs if not roof.exists()]))
    return roofs


def write_roof_days(roofs: list[Path], plants: Path, days: range) -> None:
    """Give each roof one file with these days."""
    for roof in roofs:
        (inbox := plants / roof.name / "inbox").mkdir(parents=True, exist_ok=True)
        if not (inbox.parent / "plant.yaml").exists():
            shutil.copy(roof / "plant.yaml", inbox.parent)
        header, *rows = (roof / "inbox" / "plant_all.csv").read_text().splitlines(keepends=True)
        chosen = rows[days.start * ROWS_A_DAY : days.stop * ROWS_A_DAY]
        (inbox / f"plant_{days.start:04d}.csv").write_text("".join([header, *chosen]))


def _simulate(folder: Path) -> None:
    from dagster_project.demo.exports import write_plant
    from models_py import simulate as sim
    from models_py.physics.mounts import Mount

    number = int(folder.name[-3:])
    scenario = sim.Scenario(
        climate=("miami", "greensboro")[number % 2],
        start=date(2023, 1, 1),
        days=DAYS + _SPARE_DAYS,
        interval_min=15,
        timezone="Etc/GMT+5",
        mount=Mount("fixed", tilt_deg=10 + number % 25, azimuth_deg=150 + 7 * number % 60),
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, box_sizes=(2, 3, 5)),
        faults=(sim.Soiling(),) * (number % 3 == 0),
        seed=number,
    )
    unlogged = ("dni", "dhi", "temp_module", "rain", "power_setpoint")
    write_plant(
        folder,
        sim.simulate(scenario),
        without=(*unlogged, "inverter_power", "box_currents"),
        file_per="all",
        settings={"economics": {"currency": "USD", "tariff_per_kwh": 0.15, "cleaning_cost": 150}},
    )
