"""The warehouse's codes and numbers as people read them."""

from math import floor

import pandas as pd

UNKNOWN = "–"
_WORDS = {
    "strings": "Dead strings",
    "missing_strings": "Dead strings",
    "trackers": "Stuck trackers",
    "outage": "Outages",
    "capacity": "Lost capacity",
    "shading": "Shade",
    "failure": "Stuck",
    "undefined": "Cannot tell",
    "missing_data": "Too little data",
    "ac_power": "AC power",
    "dc_power": "DC power",
    "dc_current": "DC current",
    "dc_voltage": "DC voltage",
    "ghi": "Horizontal irradiance",
    "poa": "Irradiance on the modules",
    "poa_rear": "Irradiance on the rear",
    "dhi": "Diffuse irradiance",
    "dni": "Direct irradiance",
    "temp_air": "Air temperature",
    "temp_module": "Module temperature",
    "temp_inverter": "Inverter temperature",
    "battery_idle": "Idle battery",
    "battery_soc": "State of charge",
    "done": "Reported done",
    "gev": "Extreme value (GEV)",
    "pvwatts": "PVWatts",
    "ok": "Ran",
    "no_data": "No contact",
}


def word(code: object) -> str:
    """`too_few_days` becomes "Too few days"."""
    if pd.isna(code):
        return UNKNOWN
    return _WORDS.get(str(code), str(code).replace("_", " ").capitalize())


def device(device_id: str) -> str:
    return "The plant" if device_id == "plant" else device_id


def joined(separator: str, *parts: object) -> str:
    """Those of the parts that are not empty."""
    return separator.join(str(part) for part in parts if part)


def position(north: float, east: float) -> str | None:
    """As text, since a position rounded like other numbers would be kilometres off."""
    if pd.isna(north):
        return None
    return f"{abs(north):.5f} {'NS'[north < 0]}, {abs(east):.5f} {'EW'[east < 0]}"


def number(value: float | None) -> str:
    """Whole from 100 up, and three significant digits below."""
    if value is None or pd.isna(value):
        return UNKNOWN
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4) + 0:.3g}"


def amount(value: float | None, unit: str | None) -> str:
    return UNKNOWN if pd.isna(value) else f"{number(value)} {unit or ''}".strip()


def share(part: float | None, whole: float | None) -> str:
    return percent(100 * part / whole if whole and part is not None else None)


def price(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 or not value else f"{round(value, 2) + 0:.2f}"


def money(value: float | None, currency: str | None) -> str:
    if value is None or pd.isna(value):
        return UNKNOWN
    return f"{price(value)} {'at the tariff' if pd.isna(currency) else currency}"


def percent(value: float | None) -> str:
    """One decimal, but never rounded up to a perfect 100."""
    if value is None or pd.isna(value):
        return UNKNOWN
    return ">99.9%" if 99.95 <= value < 100 - 1e-9 else f"{round(value, 1) + 0:.1f}%"


def guaranteed(value: float | None, guarantee: float | None = None) -> str:
    """A percentage to two decimals, cut off so that it never seems to reach a guarantee."""
    if value is None or pd.isna(value):
        return UNKNOWN
    cut = floor(round(100 * value, 6)) / 100
    return f"{value:g}%" if guarantee and cut < guarantee <= value else f"{cut:.2f}%"


def verdict(value: float, guarantee: float) -> str:
    return f"{'misses' if value < guarantee else 'meets'} the guarantee of {guarantee:g}%"


def counted(count: float, one: str, many: str = "") -> str:
    return f"{count:,.0f} {one if count == 1 else many or one + 's'}"
