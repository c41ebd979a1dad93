"""Each series' unit by day, and how its logger chooses when to write."""

from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import IRRADIANCE_SIGNALS, UNITS, conversion, stored_unit
from dagster_project.store.days import date_of, days_of, number_of
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, known, only
from models_py.quality.sampling import find_sampling, lasting_plateau, rating_factor
from models_py.quality.scales import FULL_SUN_W_M2, Scales, find_scales, noon_weights
from models_py.quality.warnings import DataWarning, named

SCALES = Table("scale_days", "day_id integer, series_id integer, factor double")
HABITS = Table(
    "series_habits",
    """plant_id varchar, series_id integer, deadband double, is_uneven boolean,
    rating_factor double, plateau double""",
)
_POWER_SIGNALS = ("ac_power", "dc_power", "energy_counter")
_NAMES = ("series_id", "signal", "device_id", "source_name", "interval_s")
_LEVELS = """
    select * exclude (plant_id) from work.logged_levels join raw.series using (series_id)
    where $in_days and signal != 'dc_current'
    order by plant_key(day_id), signal != 'poa', signal != 'ghi', signal, device_id, interval_s,
        phase_s, day_id
"""


class Habits(NamedTuple):
    """The rows of SCALES, in which an unknown factor is NaN, and those of HABITS."""

    scales: pd.DataFrame
    series: pd.DataFrame
    warnings: list[DataWarning]


def read_levels(group: Group) -> list[pd.DataFrame]:
    return group.read(_LEVELS)


def find_habits(plant: Plant, levels: pd.DataFrame) -> Habits:
    sources = {source.name: source for source in plant.settings.sources}
    columns = {name: values.to_numpy() for name, values in levels.items()}
    is_first = np.diff(columns["series_id"], prepend=-1) != 0
    series = [
        {name: values[first:end] for name, values in columns.items()}
        for first, end in pairwise([*np.flatnonzero(is_first), len(levels)])
    ]
    names = set(zip(columns["signal"][is_first], columns["device_id"][is_first], strict=True))
    counts = Counter(signal for signal, device_id in names if device_id != PLANT_DEVICE)
    scales, habits, irradiance = [], [], np.full(days_of(0).last + 1, np.nan)
    devices_by_warning = defaultdict(list)
    # The pyranometers come first, since they are the reference of the others.
    for days in series:
        series_id, signal, device_id, source_name, interval_s = (days[name][-1] for name in _NAMES)
        lit = {name: values[~np.isnan(days["level"])] for name, values in days.items()}
        source, dates, factor = sources.get(source_name), number_of(lit["day_id"]), 1.0
        rating = _rating(plant, signal, device_id, counts.get(signal, 1))
        if len(dates) and signal in ("ghi", "poa", *_POWER_SIGNALS):
            is_power = signal in _POWER_SIGNALS
            lit["irradiance"] = irradiance[dates] if is_power else np.full(len(dates), np.nan)
            lit["noon_weight"] = noon_weights(lit["noon_x"], lit["noon_y"])
            found = find_scales(lit, rating, allows_spans=signal != "energy_counter")
            if is_power:
                factor = rating_factor(only(lit["level"] / found.factor, found.is_known), rating)
            else:
                irradiance[dates] = known(irradiance[dates], found.as_witness(lit["level"]))
            if (found.factor != 1).any():
                scales.append(_scale_days(days, lit, found))
                channels = source.channels if source else []
                unit = next((one.unit for one in channels if one.signal == signal), None)
                devices_by_warning[_warning(lit, found, unit)].append(device_id)
        sampling = find_sampling(days, interval_s, source.on_change if source else None)
        if signal == "energy_counter":
            sampling = sampling._replace(deadband=np.nan)
        plateau = lasting_plateau(days["plateau"]) if signal.endswith("power") else np.nan
        if sampling.deadband >= 0 or sampling.is_uneven or factor > 1 or plateau > 0:
            limits = {"rating_factor": factor, "plateau": plateau}
            habits.append({"series_id": series_id, **sampling._asdict(), **limits})
    warnings = [
        one._replace(message=f"{one.signal} of {named(ids)} {one.message}")
        for one, ids in devices_by_warning.items()
    ]
    return Habits(stacked(scales), pd.DataFrame(habits), warnings)


def _rating(plant: Plant, signal: str, device_id: str, device_count: int) -> float:
    """Near enough to tell a power of ten; NaN if the settings give none."""
    if signal in IRRADIANCE_SIGNALS:
        return FULL_SUN_W_M2
    whole = plant.settings.dc_capacity_kw or plant.settings.ac_capacity_kw or np.nan
    device = plant.devices.get(device_id)
    own = device and (device.dc_capacity_kw or device.ac_capacity_kw)
    is_whole = device_id == PLANT_DEVICE or (device and device.kind == "meter")
    return own or (whole if is_whole else whole / device_count)


def _scale_days(days: Columns, lit: Columns, found: Scales) -> pd.DataFrame:
    """A day too dark to have a level goes with the days around it."""
    by_day = pd.Series(np.where(found.is_known, found.factor, 0), lit["day_id"])
    factor = by_day.reindex(days["day_id"]).ffill().bfill().to_numpy()
    return pd.DataFrame(days).assign(factor=only(factor, factor > 0))[factor != 1]


def _warning(lit: Columns, found: Scales, unit: str | None) -> DataWarning:
    """Its message lacks the subject, so that devices with one fault share one warning."""
    is_off, signal = found.factor != 1, lit["signal"][0]
    first, last = (date_of(day) for day in lit["day_id"][is_off][[0, -1]].tolist())
    factor = found.factor[is_off][-1]
    size = f"{max(factor, 1 / factor):,.0f} times too {'high' if factor > 1 else 'low'}"
    text = f"is about {size} on {is_off.sum():,} days from {first} to {last}"
    if found.is_whole_record:
        given = conversion(signal, unit or stored_unit(signal))
        likely = [
            f"its unit is probably {name}, not {unit}"
            for name, rule in UNITS[signal].items()
            if np.isclose(rule.factor * factor, given.factor, atol=0)
            and rule.is_per_interval == given.is_per_interval
        ]
        remedy = likely[0] if likely else f"it may need scale: {1 / factor:g}"
        text += f", and is left empty. In plant.yaml {remedy}."
        text += " Otherwise the rating is wrong." * (signal in _POWER_SIGNALS)
    else:
        text += ", as if its unit had changed. "
        text += (
            "Those days are corrected by that factor. Check the scale in the logger."
            if found.is_known[is_off].mean() > 0.5
            else "A fault could look the same, so those days are left empty. Check the device. If "
            "it is fine, give the files of those days a source with its own scale."
        )
    return DataWarning("unit", text, first, last, signal)
