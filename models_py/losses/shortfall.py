"""Measuring each device's shortfall against its references."""

from typing import NamedTuple

import pandas as pd

from models_py.losses.detectors import without_idle_inputs
from models_py.losses.findings import Finding, doubts, group_findings
from models_py.losses.peers import orientation_groups
from models_py.losses.pricing import MIN_LOAD_FOLLOWING_DEPTH, PricedDevice
from models_py.losses.record import Record
from models_py.losses.reference import Group, fit_common
from models_py.losses.snow import find_snow


class Shortfalls(NamedTuple):
    """What `measure_shortfalls` finds.

    `days` has a row for each device and day with data: `device_id`, `local_date`, `reference`,
    `actual_kwh`, a column of kWh for each cause, and `restored_kwh`, which is their sum.
    `light_kwh` is the rating times the usable light, `peer_kwh` what the sound peers give for the
    device, and `peer_ratio` its output over theirs. `performance` is the restored energy over
    `light_kwh`, on the days that show it well. `doubts` holds kinds of warning and their text.
    """

    days: pd.DataFrame
    findings: list[Finding]
    doubts: list[tuple[str, str]]


def measure_shortfalls(record: Record) -> Shortfalls:
    """Measure each device against its peers and the light, and name what it lost."""
    record, moved = without_idle_inputs(record)
    groups = [Group.fit(record, members) for members in orientation_groups(record)]
    is_snow = find_snow(record, groups)
    frames, findings, fitted = [], [], []
    for group in groups:
        common = fit_common(record, group, is_snow[:, group.members].mean(axis=1) >= 0.5)
        own = []
        for device in group.members:
            priced = PricedDevice(record, group, common, device, is_snow[:, device])
            frames.append(priced.frame())
            own.append(priced.own)
        findings += group_findings(record, group, common, own, MIN_LOAD_FOLLOWING_DEPTH)
        fitted.append((group, common, own))
    days = pd.concat(frames, ignore_index=True).dropna(subset="actual_kwh")
    return Shortfalls(days, findings, doubts(record, fitted, is_snow, moved))
