"""Each series' unit by day, and how its logger chooses when to write."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.cores import apart
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import IRRADIANCE_SIGNALS, UNITS, conversion, stored_unit
from dagster_project.store.plants import StoredPlant
from dagster_project.store.staleness import date_of
from dagster_project.store.tables import Table, stacked
from models_py.quality.doubts import Doubt, named
from models_py.quality.sampling import find_sampling, lasting_plateau, rating_factor
from models_py.quality.scales import FULL_SUN_W_M2, Scales, find_scales, noon_weights

SCALES = Table("scale_days", "day_id integer, series_id integer, factor double")
HABITS = Table(
    "series_habits",
    """plant_id varchar, series_id integer, deadband double, is_uneven boolean,
    rating_factor double, plateau double""",
)
_POWER_SIGNALS = ("ac_power", "dc_power", "energy_counter")
_NAMES = ("signal", "device_id", "source_name")
_LEVELS = """
    select * from work.logged_levels join raw.series using (series_id)
    where day_id between ? and ? and signal != 'dc_current'
    order by signal != 'poa', signal != 'ghi', signal, device_id, interval_s, phase_s, day_id
"""


class Habits(NamedTuple):
    """The rows of SCALES, in which an unknown factor is NaN, and those of HABITS."""

    scales: pd.DataFrame
    series: pd.DataFrame
    doubts: list[Doubt]


def read_habits(connection: Connection, stored: StoredPlant) -> Habits:
    return apart(_habits, stored.plant, connection.execute(_LEVELS, stored.all_days).df())


def _habits(plant: Plant, levels: pd.DataFrame) -> Habits:
    sources = {source.name: source for source in plant.settings.sources}
    # Text in Arrow's arrays is slow to cut into many small frames.
    levels = levels.drop(columns="plant_id").astype(dict.fromkeys(_NAMES, object))
    counts = levels[levels["device_id"] != PLANT_DEVICE].groupby("signal")["device_id"].nunique()
    scales, habits, light = [], [], pd.Series(dtype=float)
    devices_by_doubt = defaultdict(list)
    # The pyranometers come first, since they are the reference of the others.
    for series_id, days in levels.groupby("series_id", sort=False):
        signal, device_id, source_name, interval_s = (
            days[name].iloc[-1] for name in (*_NAMES, "interval_s")
        )
        source, lit, factor = sources.get(source_name), days[days["level"].notna()], 1.0
        rating = _rating(plant, signal, device_id, counts.get(signal, 1))
        if len(lit) and signal in ("ghi", "poa", *_POWER_SIGNALS):
            is_power = signal in _POWER_SIGNALS
            lit = lit.assign(
                light=lit["day_id"].map(light) if is_power else np.nan,
                noon_weight=noon_weights(lit["noon_x"].to_numpy(), lit["noon_y"].to_numpy()),
            )
            found = find_scales(lit, rating, allows_spans=signal != "energy_counter")
            true = (lit["level"] / found.factor).where(found.is_known).set_axis(lit["day_id"])
            if is_power:
                factor = rating_factor(true, rating)
            else:
                light = light.combine_first(true.where(true > FULL_SUN_W_M2 / 20).dropna())
            if (found.factor != 1).any():
                scales.append(_scale_days(days, lit, found))
                channels = source.channels if source else []
                unit = next((one.unit for one in channels if one.signal == signal), None)
                devices_by_doubt[_doubt(lit, found, unit)].append(device_id)
        sampling = find_sampling(days, interval_s, source.on_change if source else None)
        if signal == "energy_counter":
            sampling = sampling._replace(deadband=np.nan)
        plateau = lasting_plateau(days["plateau"]) if signal.endswith("power") else np.nan
        if sampling.deadband >= 0 or sampling.is_uneven or factor > 1 or plateau > 0:
            limits = {"rating_factor": factor, "plateau": plateau}
            habits.append({"series_id": series_id, **sampling._asdict(), **limits})
    doubts = [
        one._replace(message=f"{one.signal} of {named(ids)} {one.message}")
        for one, ids in devices_by_doubt.items()
    ]
    return Habits(stacked(scales), pd.DataFrame(habits), doubts)


def _rating(plant: Plant, signal: str, device_id: str, device_count: int) -> float:
    """Near enough to tell a power of ten; NaN if the settings give none."""
    if signal in IRRADIANCE_SIGNALS:
        return FULL_SUN_W_M2
    whole = plant.settings.dc_capacity_kw or plant.settings.ac_capacity_kw or np.nan
    device = plant.devices.get(device_id)
    own = device and (device.dc_capacity_kw or device.ac_capacity_kw)
    is_whole = device_id == PLANT_DEVICE or (device and device.kind == "meter")
    return own or (whole if is_whole else whole / device_count)


def _scale_days(days: pd.DataFrame, lit: pd.DataFrame, found: Scales) -> pd.DataFrame:
    """A day too dark to have a level goes with the days around it."""
    known = pd.Series(np.where(found.is_known, found.factor, 0), lit["day_id"])
    factor = known.reindex(days["day_id"]).ffill().bfill().to_numpy()
    return days.assign(factor=np.where(factor > 0, factor, np.nan))[factor != 1]


def _doubt(lit: pd.DataFrame, found: Scales, unit: str | None) -> Doubt:
    """Its message lacks the subject, so that devices with one fault share one warning."""
    is_off, signal = found.factor != 1, lit["signal"].iloc[0]
    first, last = (date_of(day) for day in lit["day_id"][is_off].iloc[[0, -1]])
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
            "it is sound, give the files of those days a source with its own scale."
        )
    return Doubt("unit", text, first, last, signal)
