"""Running a scenario."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.simulate.logs import Log, logged_rows, spoil_signals
from models_py.simulate.production import PlantModel
from models_py.simulate.scenario import Scenario
from models_py.simulate.truth import Tally, Truth

# Steps times devices in one block: bounds memory, yet spreads the cost of each call.
_BLOCK_CELLS = 1_000_000


@dataclass(frozen=True)
class Simulation:
    """A simulated plant's logs, in stored units, on one index of UTC interval starts.

    The columns of `weather` and `plant` are signals. Those of `poa`, `inverter_power`,
    `box_currents` and `tracker_angles` are device ids. `devices` has the shape of devices.csv.
    """

    scenario: Scenario
    dc_capacity_kw: float
    ac_capacity_kw: float
    devices: pd.DataFrame
    weather: pd.DataFrame
    poa: pd.DataFrame
    plant: pd.DataFrame
    inverter_power: pd.DataFrame
    box_currents: pd.DataFrame
    tracker_angles: pd.DataFrame
    truth: Truth


def simulate(scenario: Scenario) -> Simulation:
    """Simulate a plant. The same scenario always gives the same result."""
    plant = PlantModel(scenario)
    timeline, devices, ids = plant.timeline, plant.devices, plant.devices.ids
    intervals, mean = len(timeline.starts), timeline.interval_means

    def device_log(signal: str, kind: str, is_logged: bool = True) -> Log:
        columns = ids[kind] if is_logged else []
        return Log(np.empty((intervals, len(columns))), columns, signal, kind)

    def sensed(values: Floats, noise_pct: float, purpose: str, number: int = 0) -> Floats:
        gain = scenario.random(purpose, number).normal(1, noise_pct / 100, values.shape)
        return values * np.maximum(gain, 0)

    poa, power = device_log("poa", "sensor"), device_log("ac_power", "inverter")
    currents = device_log("dc_current", "string_box")
    angles = device_log("tracker_angle", "tracker", scenario.log_tracker_angles)
    temp_module, rear, aim = np.empty((3, intervals))
    tally = Tally(plant)
    current_noise, noise = scenario.variation.current_noise_pct, scenario.variation.sensor_noise_pct
    size = max(1, _BLOCK_CELLS // (len(devices.frame) * timeline.steps_per_interval))
    for first in range(0, intervals, size):
        rows = slice(first, min(first + size, intervals))
        block = slice(first * timeline.steps_per_interval, rows.stop * timeline.steps_per_interval)
        output = plant.run(block)
        tally.add(block, output)
        poa.values[rows] = sensed(mean(output.poa[:, devices.sensor_inverter]), noise, "poa", first)
        currents.values[rows] = sensed(mean(output.box_current_a), current_noise, "current", first)
        power.values[rows] = mean(output.inverter_kw)
        angles.values[rows] = mean(output.tracker_angle_deg)
        temp_module[rows] = mean(output.temp_module)
        rear[rows], aim[rows] = mean(output.poa_rear), mean(output.tracker_setpoint_deg)

    def at_station(name: str) -> Floats:
        return mean(plant.weather.station[name].to_numpy())

    weather = {
        **{name: sensed(at_station(name), noise, name) for name in ("ghi", "dhi", "dni")},
        "temp_air": at_station("temp_air"),
        "temp_module": temp_module,
        "wind_speed": at_station("wind_speed"),
        "rain": at_station("rain") * timeline.steps_per_interval,
    }
    meter = {
        "ac_power": power.values.sum(axis=1),
        "power_setpoint": mean(plant.condition.setpoint_kw),
    }
    if scenario.log_bifacial_station:
        weather["poa_rear"] = sensed(rear, noise, "rear")
        weather["albedo"] = mean(plant.condition.albedo)
        dirt = mean(plant.condition.soiling_ratio[timeline.day])
        weather["soiling_ratio"] = sensed(dirt, noise, "soiling")
    if scenario.log_tracker_setpoint:
        meter["tracker_setpoint"] = aim
    if scenario.log_energy_counter:
        meter["energy_counter"] = np.cumsum(meter["ac_power"]) * scenario.interval_min / 60
    logs = {
        "weather": Log(np.column_stack(list(weather.values())), list(weather)),
        "plant": Log(np.column_stack(list(meter.values())), list(meter)),
        "poa": poa,
        "inverter_power": power,
        "box_currents": currents,
        "tracker_angles": angles,
    }
    spoil_signals(plant, list(logs.values()), sensed(at_station("ghi"), noise, "level poa"))
    kept, stamps = logged_rows(plant)
    return Simulation(
        scenario=scenario,
        dc_capacity_kw=float(devices.dc_kw.sum()),
        ac_capacity_kw=float(devices.ac_kw.sum()),
        devices=devices.frame,
        truth=tally.truth(),
        **{
            name: pd.DataFrame(log.values[kept], index=stamps, columns=log.columns, copy=False)
            for name, log in logs.items()
        },
    )
