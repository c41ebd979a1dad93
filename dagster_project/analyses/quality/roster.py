"""Inverters that were replaced without a word in devices.csv, and silent ones that ran or not."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dagster_project.analyses.quality.findings import Finding, warning
from dagster_project.analyses.quality.series import Series
from dagster_project.settings.ratings import ratings_of
from dagster_project.store.days import date_of, day_id
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.arrays import Floats, Ints, known
from models_py.quality.inverter_roster import find_replacements, judge_silence
from models_py.quality.warnings import named

# The days after a replaced inverter's service, and those before its successor's. On the day of a
# handover, both had output.
OFF_DUTY = Table(
    "off_duty_days",
    "plant_id varchar, day_id integer, device_id varchar, is_replaced boolean, is_handover boolean",
)
SILENT = Table("silent_days", "day_id integer, device_id varchar, has_run boolean")
# A value that a logger repeats is no output.
_MIN_CHANGES = 3
_REPLACED = (
    "An inverter's output ends for good where another's begins, so it is taken to have been "
    "replaced: {}. To confirm it, give the old one a valid_to and the new one a valid_from in {}. "
    "If the old one is down and the new one was added, give only the valid_from."
)
_UNATTRIBUTED = (
    "On {{days}}, {} log no output, and the plant's meter misses some of them but not all. Nothing "
    "tells which were down, so one that logs nothing gets no order. Check them and their link to "
    "the logger."
)


def find_roster(stored: StoredPlant, all_series: list[Series]) -> Iterator[Finding]:
    """The series have the days of `logged_shapes`."""
    metered = [one for one in all_series if one.signal != "dc_power"]
    ids, whole, meters = (
        sorted({one.device_id for one in metered if one.kind == kind})
        for kind in ("inverter", "plant", "meter")
    )
    if len(ids) < 2:
        return
    ends = [one.days["day_id"][at] for one in metered for at in (0, -1)]
    day_ids = np.arange(min(ends), max(ends) + 1)
    energy_kwh, size_kw = _energy(metered, ids, day_ids), _sizes(stored, ids, day_ids)

    is_dated = np.isin(ids, [row.device_id for row in stored.plant.periods])
    swaps, pairs = find_replacements(np.where(is_dated, np.nan, energy_kwh)), []
    for old, new, day, is_shared_day in swaps:
        size_kw[day:, old] = size_kw[:day, new] = 0
        pairs.append(f"{ids[old]} by {ids[new]} on {date_of(int(day_ids[day]))}")
        for device, days in ((old, day_ids[day:]), (new, day_ids[: day + is_shared_day])):
            is_handover = is_shared_day & (days == day_ids[day])
            rows = {"day_id": days, "is_replaced": device == old, "is_handover": is_handover}
            yield OFF_DUTY, pd.DataFrame(rows).assign(device_id=ids[device])
    if swaps:
        text = _REPLACED.format(named(pairs), stored.plant.shown("devices.csv"))
        yield warning("replaced", text, day_ids[[swap.day for swap in swaps]])

    if whole or meters:
        meter_kwh = _energy(metered, whole or meters, day_ids).sum(axis=1)
        ran, is_suspect = judge_silence(energy_kwh, size_kw, meter_kwh)
        at, names = np.nonzero(~np.isnan(ran)), np.array(ids)
        rows = {"day_id": day_ids[at[0]], "device_id": names[at[1]], "has_run": ran[at] == 1}
        yield SILENT, pd.DataFrame(rows)
        if is_suspect.any():
            text = _UNATTRIBUTED.format(named(names[is_suspect.any(axis=0)].tolist()))
            yield warning("silence", text, day_ids[is_suspect.any(axis=1)])


def _energy(all_series: list[Series], ids: list[str], day_ids: Ints) -> Floats:
    """Days by devices, from the power, or else from the counter."""
    energy_kwh = np.full((len(day_ids), len(ids)), np.nan)
    places = {name: at for at, name in enumerate(ids)}
    for one in (one for one in all_series if one.device_id in places):
        days, at = one.days, (one.days["day_id"] - day_ids[0], places[one.device_id])
        is_curve = days["rise_count"] + days["fall_count"] >= _MIN_CHANGES
        own = np.where(is_curve, np.abs(days["energy_kwh"]), 0)
        # A logger may write the night's zeros for an inverter that it cannot reach by day.
        own = np.where(np.isnan(days["high"]), np.nan, own)
        energy_kwh[at] = np.where(energy_kwh[at] > 0, energy_kwh[at], known(own, energy_kwh[at]))
    return energy_kwh


def _sizes(stored: StoredPlant, ids: list[str], day_ids: Ints) -> Floats:
    """Days by inverters: the ratings if all have one, else 1; 0 outside a declared period."""
    rows = [row for row in ratings_of(stored.plant) if row.device_id in ids]
    is_listed = np.isin(ids, [row.device_id for row in rows])
    is_rated = is_listed.all() and all(row.dc_capacity_kw for row in rows)
    size_kw = np.tile(1.0 * ~is_listed, (len(day_ids), 1))
    for row in rows:
        first, last = day_id(stored.key, row.first), day_id(stored.key, row.last)
        is_valid = (day_ids >= first) & (day_ids <= last)
        size_kw[is_valid, ids.index(row.device_id)] = row.dc_capacity_kw if is_rated else 1
    return size_kw
