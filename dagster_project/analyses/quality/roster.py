"""Inverters that were replaced without a word in devices.csv, and silent ones that ran or not."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dagster_project.analyses.quality.day_shapes import Series
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.ratings import ratings_of
from dagster_project.store.days import date_of, day_id
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Floats, Ints, known
from models_py.quality.inverter_roster import Replacement, find_replacements, judge_silence
from models_py.quality.warnings import DataWarning, named

# The days after a replaced inverter's service, and those before its successor's. On the day of a
# handover, both had output.
OFF_DUTY = Table(
    "off_duty_days",
    "plant_id varchar, day_id integer, device_id varchar, is_replaced boolean, is_handover boolean",
)
SILENT = Table("silent_days", "day_id integer, device_id varchar, has_run boolean")
# A value that a logger repeats is no output.
_MIN_CHANGES = 3


class Roster(NamedTuple):
    """The rows of OFF_DUTY and SILENT."""

    off_duty: pd.DataFrame
    silent: pd.DataFrame
    warnings: list[DataWarning]


def find_roster(plant: Plant, plant_key: int, all_series: list[Series]) -> Roster:
    metered = [one for one in all_series if one.signal != "dc_power"]
    kinds = {name: device.kind for name, device in plant.devices.items()} | {PLANT_DEVICE: "plant"}
    names = sorted({one.device_id for one in metered})
    ids = [name for name in names if kinds.get(name, "inverter") == "inverter"]
    if len(ids) < 2:
        return Roster(pd.DataFrame(), pd.DataFrame(), [])
    ends = [one.days["day_id"][at] for one in metered for at in (0, -1)]
    day_ids = np.arange(min(ends), max(ends) + 1)
    energy_kwh = _energy(metered, ids, day_ids)
    size_kw = _sizes(plant, plant_key, ids, day_ids)

    is_dated = np.isin(ids, [row.device_id for row in plant.periods])
    swaps = find_replacements(np.where(is_dated, np.nan, energy_kwh))
    off_duty = []
    for old, new, day, is_shared_day in swaps:
        size_kw[day:, old] = size_kw[:day, new] = 0
        for device, days in ((old, day_ids[day:]), (new, day_ids[: day + is_shared_day])):
            is_handover = is_shared_day & (days == day_ids[day])
            rows = {"day_id": days, "is_replaced": device == old, "is_handover": is_handover}
            off_duty.append(pd.DataFrame(rows).assign(device_id=ids[device]))
    warnings = [_replaced(plant, ids, day_ids, swaps)] if swaps else []

    meters = [name for name in names if kinds.get(name) == "meter"]
    meters = [PLANT_DEVICE] if PLANT_DEVICE in names else meters
    if not meters:
        return Roster(stacked(off_duty), pd.DataFrame(), warnings)
    ran, is_suspect = judge_silence(energy_kwh, size_kw, _energy(metered, meters, day_ids).sum(1))
    at = np.nonzero(~np.isnan(ran))
    rows = {
        "day_id": day_ids[at[0]],
        "device_id": np.array(ids)[at[1]],
        "has_run": ran[at] == 1,
    }
    if is_suspect.any():
        suspects = np.array(ids)[is_suspect.any(axis=0)].tolist()
        warnings.append(_unattributed(suspects, day_ids[is_suspect.any(axis=1)].tolist()))
    return Roster(stacked(off_duty), pd.DataFrame(rows), warnings)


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


def _sizes(plant: Plant, plant_key: int, ids: list[str], day_ids: Ints) -> Floats:
    """Days by inverters: the ratings if all have one, else 1; 0 outside a declared period."""
    rows = [row for row in ratings_of(plant) if row.device_id in set(ids)]
    is_rated = {row.device_id for row in rows} == set(ids)
    is_rated &= all(row.dc_capacity_kw for row in rows)
    size_kw = np.ones((len(day_ids), len(ids)))
    size_kw[:, np.isin(ids, [row.device_id for row in rows])] = 0
    for row in rows:
        is_valid = (day_ids >= day_id(plant_key, row.first)) & (
            day_ids <= day_id(plant_key, row.last)
        )
        size_kw[is_valid, ids.index(row.device_id)] = row.dc_capacity_kw if is_rated else 1
    return size_kw


def _replaced(plant: Plant, ids: list[str], day_ids: Ints, swaps: list[Replacement]) -> DataWarning:
    dates = [date_of(int(day_ids[swap.day])) for swap in swaps]
    pairs = [
        f"{ids[swap.old]} by {ids[swap.new]} on {date}"
        for swap, date in zip(swaps, dates, strict=True)
    ]
    text = (
        "An inverter's output ends for good where another's begins, so it is taken to have been "
        f"replaced: {named(pairs)}. To confirm it, give the old one a valid_to and the new one a "
        f"valid_from in {plant.shown('devices.csv')}. If the old one is down and the new one was "
        "added, give only the valid_from."
    )
    return DataWarning("replaced", text, dates[0], dates[-1])


def _unattributed(ids: list[str], day_ids: list[int]) -> DataWarning:
    first, last = date_of(day_ids[0]), date_of(day_ids[-1])
    text = (
        f"On {len(day_ids):,} days from {first} to {last}, {named(ids)} log no output, and the "
        "plant's meter misses some of them but not all. Nothing tells which were down, so one that "
        "logs nothing gets no order. Check them and their link to the logger."
    )
    return DataWarning("silence", text, first, last)
