"""Measuring each device's shortfall against its references."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import known
from models_py.losses.behind_meter import battery_days, export_limit, managed_days, managed_warnings
from models_py.losses.cross_checks import with_twin
from models_py.losses.detectors import without_idle_inputs
from models_py.losses.findings import Finding, array_findings, array_warnings
from models_py.losses.peers import grid_groups, peer_groups
from models_py.losses.record import Record
from models_py.losses.reference import Array, fit_common
from models_py.losses.settings_checks import swapped_ratings, with_true_orientation, wrong_rating
from models_py.losses.snow import find_snow, snow_warnings
from models_py.losses.states import Device
from models_py.quality.warnings import DataWarning


class Shortfalls(NamedTuple):
    """What `measure_shortfalls` finds.

    `days` has the states of each `device_id` and `local_date` with data. `hours` are its
    `HourStates`, and `strings` and `capacity` the shares that are lost all day. `rating_kw` and
    `derating_kw` cap its power, and on a day that `is_curtailed` a shared plateau is a limit.
    `stopped_gain` takes `by_sensor` from the day's clear hours to its usual ones.

    The rest is for later fits. `nameplate_kwh` is the rating times the usable irradiation, and
    `ceiling_kwh` the most that physics allows. `offered_kwh` is the first over the free intervals,
    and `restored_kwh` their output with these states put back. `performance` is one over the other,
    on the days that show it well.
    `smallest_own_step` and `smallest_shared_step` are the least shares of capacity whose loss would
    show, against the peers and for them all. `metering` says why a day shows less, if it does.
    """

    days: pd.DataFrame
    findings: list[Finding]
    warnings: list[DataWarning]


def measure_shortfalls(record: Record, sky: pd.DataFrame | None = None) -> Shortfalls:
    """Measure each device against its peers and the irradiance, and name what it lost.

    With the hours of the `sky`, from `sky_hours`, the declared orientation is checked too.
    """
    everyone = np.arange(len(record.device_ids))
    if swapped := swapped_ratings(record):
        record = replace(record, dc_kw=known(record.rated_kw, record.dc_kw), rated_kw=record.dc_kw)
    battery = battery_days(record)
    limited, sound_yield = export_limit(record.part(everyone, ~battery))
    found = [
        Shortfalls(managed_days(record, days, expected), [], [])
        for days, expected in ((battery, np.nan), (limited, sound_yield))
        if days.any()
    ]
    own = managed_warnings(record, battery, limited)
    record = record.part(everyone, ~(battery | limited))
    if (record.dc_kw > 0).any():
        own += filter(None, [swapped or wrong_rating(record)])
        for members in peer_groups(record):
            if sky is not None and (turned := with_true_orientation(record, members, sky)):
                found.append(_measure(turned[0]))
                own.append(turned[1])
                everyone = np.setdiff1d(everyone, members)
        if len(everyone):
            found.append(_measure(record.part(everyone)))
    days = pd.concat([one.days for one in found])
    return Shortfalls(
        days.sort_values("local_date", kind="stable", ignore_index=True),
        [finding for one in found for finding in one.findings],
        own + [warning for one in found for warning in one.warnings],
    )


def _measure(record: Record) -> Shortfalls:
    record = without_idle_inputs(record)
    arrays = [Array.fit(record, members) for members in peer_groups(record)]
    transmission = np.ones(record.hours.free_kwh.shape)
    for array in arrays:
        transmission[:, array.members] = array.transmission[:, None] * array.peers.shapes
    is_snow = find_snow(record, transmission)
    commons = {array.members[0]: fit_common(record, array, is_snow) for array in arrays}
    # Two inverters are an array each, and are then held against each other.
    for pair in (members for members in grid_groups(record) if len(members) == 2):
        joined = with_twin(record, pair, [commons[one].diagnosis for one in pair], is_snow)
        for device, diagnosis in zip(pair, joined, strict=True):
            commons[device] = replace(commons[device], diagnosis=diagnosis)
    frames, findings, warnings = [], [], snow_warnings(record, is_snow)
    for common in commons.values():
        own = []
        for device in common.array.members:
            measured = Device(common, device, is_snow)
            frames.append(measured.states(is_snow))
            own.append(measured.own)
        findings += array_findings(common, own)
        warnings += array_warnings(common, own)
    days = pd.concat(frames)
    # Among many devices one may seem held by chance, but a plant's limit holds back their sum.
    days["is_curtailed"] &= days.pop("excess_kwh").groupby(level=0).transform("sum") >= 0
    return Shortfalls(days, findings, warnings)
