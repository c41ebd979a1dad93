"""Choosing a file's columns, with the signal, unit and device of each."""

from collections import defaultdict

import numpy as np

from dagster_project.drafting import evidence, vocabulary
from dagster_project.drafting.columns import PRODUCTION, Column
from dagster_project.drafting.flows import flow_columns
from dagster_project.drafting.production import choose_production
from dagster_project.errors import UnreadableFileError
from dagster_project.reading.workbooks import unsaved_formulas
from dagster_project.settings.signals import IRRADIANCE_SIGNALS, stored_unit

# No single string carries more, and an input that never reaches the second has none connected.
MAX_STRING_A, MIN_LIVE_A = 25.0, 1.0
# No module makes more from a square metre, and any sky gives more.
_MAX_OUTPUT_W_M2 = 300
# A wind with such a median is a direction in degrees.
_MAX_USUAL_WIND = 60
# A thermometer that is this much warmer than another on average is not in the open air.
_MAX_AIR_GAP = 4.0
_OF_INVERTERS = ("dc_voltage", "dc_current", "dc_power", "temp_inverter")
_RATIOS = ("albedo", "soiling_ratio")
_SENSORS = (*IRRADIANCE_SIGNALS, "temp_air", "temp_module", "wind_speed", "poa_rear", *_RATIOS)


def choose_columns(columns: list[Column], rating_kw: float | None) -> list[Column]:
    """The columns worth loading, best of each signal and device."""
    layout = columns[0].layout
    for column in columns:
        if column.signal and column.position in layout.unsaved and np.isnan(column.peak):
            raise UnreadableFileError(unsaved_formulas(column.name))
        if column.signal == "" and column.stated_unit("ghi") == "W/m2" and column.peak > 50:
            _take_by_size(column)
    made = choose_production(columns, rating_kw)
    by_signal: defaultdict[str, list[Column]] = defaultdict(list)
    for column in columns:
        is_other = column.signal not in PRODUCTION and column not in made
        if column.signal and is_other and _is_plausible(column, has_output=bool(made)):
            by_signal[column.signal].append(column)
    others = [
        one
        for signal, rivals in by_signal.items()
        for one in (_sensors(rivals) if signal in _SENSORS else _by_device(rivals))
    ]
    others += _of_inverters([one for one in columns if one not in others], made)
    for column in others:
        column.unit = _unit(column, rating_kw)
        if column.signal == "ghi" and column.rank == 2:
            column.guesses.append("taken as horizontal; change the signal to poa if it is tilted")
    if layout.device is None and not layout.is_daily:
        others += flow_columns([one for one in columns if one not in made + others], made)
    return sorted(made + others, key=lambda one: one.position)


def _take_by_size(column: Column) -> None:
    """A column in W/m2 whose name says nothing else."""
    if column.peak < _MAX_OUTPUT_W_M2 and len(column.values) > 2000:
        column.signal, column.unit, column.rank = "ac_power", "W", 2
        column.guesses.append("too low for irradiance, so taken as the output of one square metre")
    else:
        column.signal, column.rank = "ghi", 2


def _is_plausible(column: Column, *, has_output: bool) -> bool:
    if np.isnan(column.peak):
        return False
    match column.signal:
        case "wind_speed":
            return bool(np.nanmedian(column.values) < _MAX_USUAL_WIND)
        case "temp_air":
            return column.rank == 0 or not has_output
        case "ghi" | "poa" | "dhi" | "dni" if column.rank > 0:
            return evidence.follows_sun(column.values, column.layout) is not False
        case "dc_power":
            return not has_output and not column.cannot_be_power
        case "soiling_ratio":
            # Some loggers give the loss under this name.
            middle = np.nanmedian(column.values)
            return bool(0.5 < middle < 1.1 or 50 < middle < 110)
        case "power_setpoint":
            return not column.cannot_be_power
    # These are of use only beside an inverter's output.
    return column.signal not in ("dc_voltage", "temp_inverter")


def _of_inverters(columns: list[Column], made: list[Column]) -> list[Column]:
    """The DC signals and the temperature of each device that has output, where it has but one."""
    found: defaultdict[tuple[str, str | None], list[Column]] = defaultdict(list)
    for one in columns:
        # An inverter's bare "Temp" is its own.
        signal = "temp_inverter" if (one.signal, one.rank) == ("temp_air", 1) else one.signal
        device = vocabulary.device_in(one.name)
        is_usable = one.peak > 0 and not (signal == "dc_power" and one.cannot_be_power)
        if signal in _OF_INVERTERS and is_usable and any(device == own.device for own in made):
            found[signal, device].append(one)
    # Several voltages or currents are those of its inputs, and any thermometer will do.
    kept = {key: own[0] for key, own in found.items() if len(own) == 1 or "temp" in key[0]}
    for (signal, device), one in kept.items():
        one.signal, one.device = signal, device
    return list(kept.values())


def _sensors(rivals: list[Column]) -> list[Column]:
    rank = min(one.rank for one in rivals)
    sensors = [one for one in rivals if one.rank == rank]
    units = {one.stated_unit("temp_air") for one in sensors}
    if sensors[0].signal == "temp_air" and len(units) == 1:
        alive = [sensors[0], *(one for one in sensors if np.nanstd(one.values) > 0)]
        coolest = min(np.nanmean(one.values) for one in alive)
        sensors = [one for one in sensors if np.nanmean(one.values) < coolest + _MAX_AIR_GAP]
    names = [vocabulary.device_in(one.name) for one in sensors]
    for one, name in zip(sensors, names, strict=True):
        is_informative = name and names.count(name) == 1
        one.device = None if len(sensors) == 1 else name if is_informative else one.key
    return sensors


def _by_device(rivals: list[Column]) -> list[Column]:
    by_device: dict[str | None, Column] = {}
    for one in sorted(rivals, key=lambda one: one.rank):
        device = vocabulary.device_in(one.name)
        one.device = one.device or device
        # A current is of use only for a box or a string, and only under a name of its own.
        is_box = device != vocabulary.inverter_in(one.name) and one.key == one.name
        if one.signal != "dc_current" or is_box:
            by_device.setdefault(one.device, one)
    return list(by_device.values())


def _unit(column: Column, rating_kw: float | None) -> str:
    signal, peak = str(column.signal), column.peak
    if stated := column.stated_unit(signal):
        if (signal, stated) == ("temp_air", "degF") and peak < 32:
            column.guesses.append("as the file says, though it then never thaws; degC would fit")
        return stated
    unit = stored_unit(signal)
    if signal in IRRADIANCE_SIGNALS and column.layout.is_daily:
        unit = "kWh/m2" if peak < 13 else "MJ/m2" if peak < 45 else unit if peak < 500 else "Wh/m2"
    elif signal in IRRADIANCE_SIGNALS and 0 < peak < 2:
        unit = "kW/m2"
    elif signal in _RATIOS:
        unit = "%" if np.nanmedian(column.values) > 2 else unit
    elif signal.startswith("temp"):
        hottest = 55 if signal == "temp_air" else 90
        unit = "K" if peak > 200 else "degF" if peak > hottest else unit
    elif unit == "kW" and peak > (10 * rating_kw if rating_kw else 1500):
        unit = "W"
    if signal not in ("dc_current", "dc_voltage"):
        column.note_size()
    return unit
