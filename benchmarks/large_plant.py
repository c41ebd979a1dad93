"""A simulated plant of 132 metered inverters and 1,056 boxes, for any number of years."""

import multiprocessing
import shutil
from datetime import date, datetime, timedelta
from pathlib import Path

ROWS_A_DAY = 144
DAYS_A_YEAR = 365
_START = date(2015, 1, 1)


def day_count(years: int) -> int:
    return (_START.replace(year=_START.year + years) - _START).days


def simulated_year(folder: Path) -> Path:
    """The plant's folder with one year of exports, written unless it is there."""
    if not folder.exists():
        # In another process, since children would inherit this one's peak memory.
        writer = multiprocessing.Process(target=_simulate, args=(folder,))
        writer.start()
        writer.join()
    return folder


def write_days(year: Path, folder: Path, days: range, days_a_file: int) -> None:
    """Write these days, counted from the year's first, by repeating the simulated year."""
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    for name in ("plant.yaml", "devices.csv"):
        if not (folder / name).exists():
            shutil.copy(year / name, folder)
    for export in sorted((year / "inbox").iterdir()):
        with export.open("rb") as source:
            header, starts = source.readline(), [source.tell()]
            for _ in source:
                starts.append(source.tell())
            for first in days[::days_a_file]:
                name = f"{export.name.split('_')[0]}_{first:04d}.csv"
                with (folder / "inbox" / name).open("wb") as target:
                    target.write(header)
                    for day in range(first, min(first + days_a_file, days.stop)):
                        source.seek(starts[day % DAYS_A_YEAR * ROWS_A_DAY])
                        shift = timedelta(days=day - day % DAYS_A_YEAR)
                        for _ in range(ROWS_A_DAY):
                            stamp, rest = source.readline().split(b",", 1)
                            moved = datetime.fromisoformat(stamp.decode()) + shift
                            target.write(f"{moved},".encode() + rest)


def _simulate(folder: Path) -> None:
    from dagster_project.demo.exports import write_plant
    from models_py import simulate as sim

    design = sim.Design(stations=33, inverters_per_station=4, boxes_per_inverter=8, poa_sensors=8)
    # Without daylight saving, every day has the same rows, and can stand for any year's.
    scenario = sim.Scenario(start=_START, days=DAYS_A_YEAR, design=design, timezone="Etc/GMT+5")
    scenario = scenario.with_faults(
        *sim.draw_missing_strings(scenario), *sim.draw_outages(scenario), sim.Soiling()
    )
    economics = {"currency": "USD", "tariff_per_kwh": 0.05, "cleaning_cost": 40_000}
    write_plant(
        folder,
        sim.simulate(scenario),
        file_per="%Y",
        settings={"economics": economics},
    )
