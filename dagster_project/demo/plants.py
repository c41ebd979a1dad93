"""The plants of `sunledger demo`."""

import logging
import shutil
from collections.abc import Callable
from datetime import date
from pathlib import Path

from dagster_project.demo import exports
from dagster_project.demo.exports import SIMULATED_NOTICE, write_plant
from dagster_project.demo.hybrid import write_hybrid
from dagster_project.demo.merchant import write_merchant
from dagster_project.store.connection import run_lock
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount

log = logging.getLogger("sunledger")
_FANS_FAIL = date(2025, 4, 10)
_MODEL = """\
-- An example of a model of your own. Each run publishes it as custom.best_days.
select plant_id, arg_max(local_date, energy_kwh) as best_day, max(energy_kwh) as energy_kwh
from {{ ref('plant_daily') }}
where energy_kwh is not null
group by plant_id
"""


def write_demo(workspace: Workspace) -> list[str]:
    """Write the demo plants that are not there yet, and return the ids of all of them.

    A new workspace also gets a small dbt model.
    """
    plant_ids, is_new = [], not workspace.plant_ids()
    with run_lock(workspace):
        for name, write in _PLANTS.items():
            folder = workspace.plants / name
            # A plant of the user's keeps its name, and the demo takes another.
            while folder.exists() and not _is_simulated(folder):
                folder = folder.with_name(f"{folder.name}_simulated")
            if not folder.exists():
                log.info("Simulating %s", folder.name)
                draft = workspace.temporary / folder.name
                write(draft)
                workspace.plants.mkdir(exist_ok=True)
                shutil.move(draft, folder)
            plant_ids.append(folder.name)
        if is_new and not workspace.dbt.exists():
            (workspace.dbt / "models").mkdir(parents=True)
            (workspace.dbt / "models" / "best_days.sql").write_text(_MODEL, encoding="utf-8")
    return plant_ids


def _is_simulated(folder: Path) -> bool:
    settings = folder / "plant.yaml"
    return settings.is_file() and settings.read_bytes().startswith(SIMULATED_NOTICE.encode()[:-1])


def _economics(tariff: float, cleaning_cost: float) -> dict[str, object]:
    return {"currency": "USD", "tariff_per_kwh": tariff, "cleaning_cost": cleaning_cost}


def _field(folder: Path) -> None:
    """A bifacial tracking plant behind an export limit, with string boxes and every fault."""
    scenario = sim.Scenario(
        climate="miami",
        start=date(2025, 2, 1),
        days=90,
        timezone="America/New_York",
        mount=Mount("single_axis", backtrack=True, tracker_count=4, bifaciality=0.7),
        design=sim.Design(
            stations=4,
            inverters_per_station=2,
            boxes_per_inverter=8,
            poa_sensors=4,
            export_limit_pct=92,
        ),
        log_bifacial_station=True,
        log_tracker_setpoint=True,
        seed=1,
    )
    ids = sim.devices_of(scenario).groupby("kind")["device_id"].agg(list)
    scenario = scenario.with_faults(
        *sim.draw_missing_strings(scenario, box_share=0.06, mean_days=25),
        sim.StuckTrackers(
            device_id=ids["inverter"][2], start=date(2025, 3, 3), days=9, angle_deg=-35
        ),
        sim.StuckTrackers(device_id=ids["inverter"][5], start=date(2025, 4, 22), share=0.5),
        sim.Outage(device_id=ids["inverter"][6], start=date(2025, 2, 18), days=3),
        sim.Curtailment(start=date(2025, 4, 6), days=2, hours=(10, 15), limit_pct=45),
        sim.Derating(device_id=ids["inverter"][0], start=_FANS_FAIL, limit_pct=70),
        sim.LostCapacity(device_id=ids["inverter"][3], start=date(2025, 3, 24), share=0.14),
        sim.Shading(device_id=ids["inverter"][7], start=date(2025, 3, 15), hours=(8, 11)),
        sim.Stow(start=date(2025, 3, 17), days=1, hours=(13, 20)),
        sim.Soiling(rate_pct_per_day=0.08),
        sim.BadSensor(kind="dead", device_id=ids["sensor"][3], start=date(2025, 3, 20)),
        sim.LostCommunication(device_id=ids["string_box"][10], start=date(2025, 3, 12), days=4),
        sim.LogGap(start=date(2025, 2, 25), days=1, hours=(11, 14)),
        sim.RepeatedRows(share=0.002),
    )
    settings = {
        "name": "Simulated field, Miami",
        "economics": _economics(0.06, 4000) | {"visit_cost": 650},
    }
    simulation = sim.simulate(scenario)
    limit_kw = round(scenario.design.export_limit_pct / 100 * simulation.ac_capacity_kw, 3)
    # The derated inverter's fans have failed.
    load = simulation.inverter_power / simulation.inverter_power.max()
    load.loc[load.index >= str(_FANS_FAIL), ids["inverter"][0]] *= 2.4
    write_plant(
        folder,
        simulation,
        without=("dni",),
        settings=settings | {"export_limit_kw": limit_kw},
        more={"temp_inverter": (25 * load).add(simulation.weather["temp_air"], axis=0)},
    )
    (folder / "budget.csv").write_text(
        "month,energy_kwh,ghi_kwh_m2\n2,1520000,125\n3,1980000,165\n4,2180000,185\n5,2180000,190\n"
    )


def _trackers(folder: Path) -> None:
    """A small plant whose trackers often stick, with only a meter and a weather station."""
    scenario = sim.Scenario(
        climate="greensboro",
        start=date(2023, 5, 1),
        days=731,
        interval_min=15,
        mount=Mount("single_axis", max_angle_deg=50),
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0),
        seed=2,
    )
    scenario = scenario.with_faults(
        *sim.draw_stuck_trackers(scenario, mean_operating_days=45, mean_repair_days=8),
        sim.Snow(start=date(2024, 1, 16), days=3),
        sim.Degradation(rate_pct_per_year=0.8),
    )
    settings = {"name": "Simulated trackers, Greensboro", "economics": _economics(0.11, 150)}
    without = ("box_currents", "inverter_power", "dni", "temp_module", "power_setpoint")
    simulation = sim.simulate(scenario)
    write_plant(folder, simulation, without=without, file_per="%Y", settings=settings)
    exports.write_true_labels(folder, simulation)


def _roof(folder: Path) -> None:
    """A dusty fixed roof, exported the European way."""
    scenario = sim.Scenario(
        climate="miami",
        start=date(2024, 5, 1),
        days=365,
        interval_min=30,
        mount=Mount("fixed", tilt_deg=15),
        design=sim.Design(boxes_per_inverter=2),
        variation=sim.Variation(rain_chance=0.15),
        faults=(sim.Soiling(rate_pct_per_day=0.2), sim.JitteredStamps()),
        log_energy_counter=True,
        seed=3,
    )
    settings = {"name": "Simulated roof, Miami", "economics": _economics(0.14, 600)}
    without = ("box_currents", "dni", "dhi", "power_setpoint")
    write_plant(
        folder, sim.simulate(scenario), without=without, is_european=True, settings=settings
    )


def _home(folder: Path) -> None:
    """A weather station, and a household system to size against it."""
    scenario = sim.Scenario(
        climate="miami",
        start=date(2023, 3, 20),
        days=731,
        interval_min=60,
        mount=Mount("fixed"),
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0),
        seed=4,
    )
    adequacy = {
        "panel_counts": [8, 15],
        "panel_area_m2": 2.0,
        "efficiency_pct": 21,
        "peak_load_kw": 1.2,
        "target_lolp": 0.05,
        "target_hours": [10, 11, 12, 13, 14, 15],
    }
    settings = {"name": "Simulated home, Miami", "adequacy": adequacy}
    exports.write_weather_site(folder, sim.simulate(scenario), settings)


_PLANTS: dict[str, Callable[[Path], None]] = {
    "demo_field": _field,
    "demo_home": _home,
    "demo_hybrid": write_hybrid,
    "demo_merchant": write_merchant,
    "demo_roof": _roof,
    "demo_trackers": _trackers,
}
