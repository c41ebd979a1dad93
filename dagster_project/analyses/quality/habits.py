"""Each series' unit by day, and how its logger chooses when to write."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.analyses.quality.findings import Finding, warning
from dagster_project.analyses.quality.series import Series
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import UNITS, conversion, stored_unit
from dagster_project.settings.sources import Source
from dagster_project.store.days import days_of, number_of
from dagster_project.store.tables import Table
from models_py.arrays import Columns, known, only, rows_of
from models_py.quality.sampling import find_sampling, lasting_plateau, rating_factor
from models_py.quality.scales import FULL_SUN_W_M2, Scales, find_scales, noon_weights
from models_py.quality.warnings import named

# A factor that cannot be taken out is null.
SCALES = Table("scale_days", "day_id integer, series_id integer, factor double")
HABITS = Table(
    "series_habits",
    """plant_id varchar, series_id integer, deadband double, is_uneven boolean,
    rating_factor double, plateau double""",
)
_POWER_SIGNALS = ("ac_power", "dc_power", "energy_counter")


def find_habits(plant: Plant, all_series: list[Series]) -> Iterator[Finding]:
    """The series have the days of `logged_levels`."""
    sources = {source.name: source for source in plant.settings.sources}
    habits, irradiance = [], np.full(days_of(0).last + 1, np.nan)
    devices_by_fault = defaultdict(list)
    for series_id, signal, device_id, interval_s, _, rating_kw, days in all_series:
        source, is_power = sources.get(days["source_name"][-1]), signal in _POWER_SIGNALS
        has_level, factor = ~np.isnan(days["level"]), 1.0
        if has_level.any() and (is_power or signal in ("ghi", "poa")):
            lit = rows_of(days, has_level)
            dates, rating = number_of(lit["day_id"]), rating_kw if is_power else FULL_SUN_W_M2
            lit["irradiance"] = irradiance[dates] if is_power else np.full(len(dates), np.nan)
            lit["noon_weight"] = noon_weights(lit["noon_x"], lit["noon_y"])
            found = find_scales(lit, rating, allows_spans=signal != "energy_counter")
            if is_power:
                factor = rating_factor(only(lit["level"] / found.factor, found.is_known), rating)
            else:
                irradiance[dates] = known(irradiance[dates], found.as_witness(lit["level"]))
            if (found.factor != 1).any():
                yield SCALES, _scale_days(days, lit, found)
                off = tuple(lit["day_id"][found.factor != 1].tolist())
                devices_by_fault[signal, _fault(signal, found, source), off].append(device_id)
        sampling = find_sampling(days, interval_s, source.on_change if source else None)
        deadband = np.nan if signal == "energy_counter" else sampling.deadband
        plateau = lasting_plateau(days["plateau"]) if signal.endswith("power") else np.nan
        if deadband >= 0 or sampling.is_uneven or factor > 1 or plateau > 0:
            habits.append((series_id, deadband, sampling.is_uneven, factor, plateau))
    if habits:
        yield HABITS, pd.DataFrame(habits, columns=HABITS.column_names[1:])
    for (signal, text, off), ids in devices_by_fault.items():
        yield warning("unit", f"{signal} of {named(ids)} {text}", np.array(off), signal)


def _scale_days(days: Columns, lit: Columns, found: Scales) -> pd.DataFrame:
    """A day too dark to have a level goes with the days around it."""
    by_day = pd.Series(np.where(found.is_known, found.factor, 0), lit["day_id"])
    factor = by_day.reindex(days["day_id"]).ffill().bfill().to_numpy()
    return pd.DataFrame(days).assign(factor=only(factor, factor > 0))[factor != 1]


def _fault(signal: str, found: Scales, source: Source | None) -> str:
    """A warning without its subject, so that devices with one fault can share it."""
    is_off = found.factor != 1
    factor = found.factor[is_off][-1]
    size = f"{max(factor, 1 / factor):,.0f} times too {'high' if factor > 1 else 'low'}"
    text = f"is about {size} on {{days}}"
    if not found.is_whole_record:
        return f"{text}, as if its unit had changed. " + (
            "Those days are corrected by that factor. Check the scale in the logger."
            if found.is_known[is_off].mean() > 0.5
            else "A fault could look the same, so those days are left empty. Check the device. If "
            "it is fine, give the files of those days a source with its own scale."
        )
    channels = source.channels if source else []
    unit = next((one.unit for one in channels if one.signal == signal), None)
    given = conversion(signal, unit or stored_unit(signal))
    likely = [
        f"its unit is probably {name}, not {unit}"
        for name, rule in UNITS[signal].items()
        if np.isclose(rule.factor * factor, given.factor, atol=0)
        and rule.is_per_interval == given.is_per_interval
    ]
    remedy = likely[0] if likely else f"it may need scale: {1 / factor:g}"
    text += f", and is left empty. In plant.yaml {remedy}."
    return text + " Otherwise the rating is wrong." * (signal in _POWER_SIGNALS)
