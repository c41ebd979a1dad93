"""A simulated site with a load, and a hybrid inverter whose battery rests for ten days."""

import datetime as dt
from pathlib import Path

import pandas as pd

from dagster_project.demo.exports import NEVER_STALE, write_settings
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.simulate.site import site_flows

SCENARIO = sim.Scenario(
    climate="greensboro",
    start=dt.date(2025, 2, 1),
    days=90,
    interval_min=15,
    mount=Mount("fixed", tilt_deg=25),
    design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0),
    seed=6,
)
DC_KW, CAPACITY_KWH, ROUND_TRIP = 10.0, 12.0, 0.9
_IDLE = "2025-04-07", "2025-04-17"
# Each column's signal and unit, in the words of a portal.
_COLUMNS = {
    "Inverter AC power (kW)": ("ac_power", "kW"),
    "Battery power (kW)": ("battery_power", "kW"),
    "Grid power (kW)": ("grid_power", "kW"),
    "Battery SOC (%)": ("battery_soc", "%"),
    "GHI (W/m2)": ("ghi", "W/m2"),
    "Air temperature (degC)": ("temp_air", "degC"),
}


def simulated_site() -> tuple[pd.DataFrame, float]:
    """The array's power, the flows and the weather by the local clock, and the AC rating."""
    simulation = sim.simulate(SCENARIO)
    scale = DC_KW / simulation.dc_capacity_kw
    array_kw = scale * simulation.plant["ac_power"].tz_convert(SCENARIO.zone).clip(lower=0)
    is_idle = (array_kw.index >= _IDLE[0]) & (array_kw.index < _IDLE[1])
    flows = site_flows(array_kw, CAPACITY_KWH, ROUND_TRIP, is_idle)
    weather = simulation.weather[["ghi", "temp_air"]].tz_convert(SCENARIO.zone)
    return flows.join(weather).assign(array_kw=array_kw), scale * simulation.ac_capacity_kw


def write_hybrid(folder: Path) -> None:
    site, ac_kw = simulated_site()
    site["ac_power"] = site["array_kw"] + site["battery_power"]
    site["battery_soc"] = (100 * site["battery_soc"]).round()
    export = pd.DataFrame({name: site[signal] for name, (signal, _) in _COLUMNS.items()})
    (folder / "inbox").mkdir(parents=True)
    export.tz_localize(None).round(3).to_csv(folder / "inbox" / "portal.csv", index_label="Time")
    channels = [{"column": name, "signal": s, "unit": unit} for name, (s, unit) in _COLUMNS.items()]
    time = {"columns": "Time", "zone": SCENARIO.zone, "label": "start"}
    source = {"name": "portal", "files": "inbox/*.csv", "interval": "15min", "time": time}
    settings = {
        "name": "Simulated hybrid, Greensboro",
        "latitude": SCENARIO.location.latitude,
        "longitude": SCENARIO.location.longitude,
        "timezone": SCENARIO.zone,
        "dc_capacity_kw": DC_KW,
        "ac_capacity_kw": round(ac_kw, 3),
        "mount": {"type": "fixed", "tilt_deg": SCENARIO.mount.tilt_deg},
        "battery": {"coupling": "dc", "capacity_kwh": CAPACITY_KWH},
        "economics": {"currency": "USD", "tariff_per_kwh": 0.05, "import_tariff_per_kwh": 0.18},
        **NEVER_STALE,
        "sources": [source | {"channels": channels}],
    }
    write_settings(folder, settings)
