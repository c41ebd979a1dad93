"""The signals Sunledger knows, and how each accepted unit becomes the stored one."""

from functools import cache
from typing import Literal, NamedTuple

from dagster_project.errors import suggestion
from dagster_project.names import name_key

Signal = Literal[
    "ghi", "dhi", "dni", "poa", "temp_air", "temp_module", "wind_speed", "rain", "ac_power",
    "dc_power", "power_setpoint", "dc_current", "dc_voltage", "tracker_angle", "energy_counter",
    "price", "status", "poa_rear", "albedo", "soiling_ratio", "tracker_setpoint", "temp_inverter",
    "model_power", "battery_power", "battery_charge", "battery_discharge", "battery_soc",
    "grid_power", "grid_export", "grid_import", "load_power",
]  # fmt: skip
IRRADIANCE_SIGNALS = ("ghi", "dhi", "dni", "poa")
WEATHER_SIGNALS = (
    *IRRADIANCE_SIGNALS, "poa_rear", "albedo", "temp_air", "temp_module", "wind_speed", "rain",
)  # fmt: skip
BATTERY_SIGNALS = ("battery_power", "battery_charge", "battery_discharge")
FLOW_SIGNALS = (*BATTERY_SIGNALS, "grid_power", "grid_export", "grid_import", "load_power")
ANGLE_SIGNALS = ("tracker_angle", "tracker_setpoint")


class Conversion(NamedTuple):
    """stored = value * factor + shift. An amount per interval is also divided by its hours."""

    factor: float
    shift: float = 0.0
    is_per_interval: bool = False


def _scaled(factors: dict[str, float], *, per_interval: bool = False) -> dict[str, Conversion]:
    return {unit: Conversion(factor, 0.0, per_interval) for unit, factor in factors.items()}


_ENERGY = {"kWh": 1, "Wh": 1e-3, "MWh": 1e3, "GWh": 1e6, "Ws": 1 / 3.6e6}
_POWER = _scaled({"kW": 1, "W": 1e-3, "MW": 1e3}) | _scaled(_ENERGY, per_interval=True)
_IRRADIANCE = _scaled({"W/m2": 1, "kW/m2": 1e3}) | _scaled(
    {"Wh/m2": 1, "kWh/m2": 1e3, "J/m2": 1 / 3600, "kJ/m2": 1 / 3.6, "MJ/m2": 1e3 / 3.6},
    per_interval=True,
)
_TEMPERATURE = {
    "degC": Conversion(1),
    "degF": Conversion(5 / 9, -32 * 5 / 9),
    "K": Conversion(1, -273.15),
}

# The first unit of each signal is the stored one.
UNITS: dict[str, dict[str, Conversion]] = {
    **dict.fromkeys((*IRRADIANCE_SIGNALS, "poa_rear"), _IRRADIANCE),
    **dict.fromkeys(("temp_air", "temp_module", "temp_inverter"), _TEMPERATURE),
    **dict.fromkeys(("ac_power", "dc_power", "power_setpoint", "model_power"), _POWER),
    **dict.fromkeys(FLOW_SIGNALS, _POWER),
    "wind_speed": _scaled({"m/s": 1, "km/h": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600}),
    "rain": _scaled({"mm": 1, "cm": 10, "in": 25.4}),
    "dc_current": _scaled({"A": 1, "mA": 1e-3, "kA": 1e3}),
    "dc_voltage": _scaled({"V": 1, "kV": 1e3}),
    **dict.fromkeys(ANGLE_SIGNALS, _scaled({"deg": 1, "rad": 57.29577951308232})),
    **dict.fromkeys(
        ("albedo", "soiling_ratio", "battery_soc"), _scaled({"fraction": 1, "%": 0.01})
    ),
    "energy_counter": _scaled(_ENERGY),
    "price": _scaled({"per_kWh": 1, "per_MWh": 1e-3}),
    "status": _scaled({"": 1}),
}
_SPELLINGS = {"°c": "degc", "c": "degc", "°f": "degf", "f": "degf", "°": "deg", "knots": "kn"}


def stored_unit(signal: str) -> str:
    return next(iter(UNITS[signal]))


@cache
def conversion(signal: str, unit: str) -> Conversion:
    """How `unit` becomes the stored unit of `signal`; ValueError if it cannot."""
    key = name_key(unit).replace("^", "")
    known = {name.lower(): found for name, found in UNITS[signal].items()}
    found = known.get(_SPELLINGS.get(key, key))
    # Case is forgiven, except where it is the difference between milli and mega.
    if signal == "status" and found is None:
        raise ValueError("a status has no unit. Leave it out")
    if found is None or unit.startswith("mW"):
        raise ValueError(f'"{unit}" is not a unit of {signal}. {suggestion(unit, UNITS[signal])}')
    return found
