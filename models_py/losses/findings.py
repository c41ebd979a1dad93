"""Faults and doubts in sentences that a technician can check."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models_py.arrays import median
from models_py.losses.diagnosis import Diagnosis, Fault
from models_py.losses.record import MIN_SHARE, PLANT, Record
from models_py.losses.reference import Common
from models_py.losses.states import MAX_SAG
from models_py.quality.warnings import DataWarning, named
from models_py.windows import MONTH, WEEK


class Finding(NamedTuple):
    """A fault that deserves a work order. `loss_ids` are the devices whose energy it takes.

    Faults that overlap share a loss by their `depth`.
    """

    device_id: str
    cause: str
    opened_on: dt.date
    last_seen_on: dt.date
    closed_on: dt.date | None
    day_count: int
    finding: str
    loss_ids: list[str]
    depth: float = 1.0


def array_findings(common: Common, own: Sequence[Diagnosis | None]) -> list[Finding]:
    """The faults of each device against its peers, and those that the whole array has."""
    record, array = common.record, common.array
    findings = [
        _finding(record, fault, [device], "its peers")
        for device, diagnosis in zip(array.members, own, strict=True)
        for fault in (diagnosis.faults if diagnosis else [])
        if fault.needs_crew and not _is_of_stuck_trackers(record, fault, device)
    ]
    for fault in common.diagnosis.faults:
        # A sag that many share, or that a meter has from its first days, was built with the plant.
        is_built = array.has_peers or fault.spell.first < 2 * WEEK
        is_limit = fault.cause == "derating" and (is_built or fault.depth > MAX_SAG)
        # With a wrong orientation, only a plateau or a step is sure to be a fault.
        is_doubtful = array.response.is_misoriented and fault.cause != "lost_capacity"
        if fault.needs_crew and (fault.plateau > 0 or not (is_limit or is_doubtful)):
            is_measured = record.is_measured[fault.spell.first]
            against = "what the irradiance gives" if is_measured else "its earlier clear days"
            findings.append(_finding(record, fault, list(array.members), fault.against or against))
    return findings


def _is_of_stuck_trackers(record: Record, fault: Fault, device: int) -> bool:
    """A standstill shows against the peers some days before and after the trackers' own test."""
    is_stuck = record.is_stuck[fault.spell.days, device]
    return bool((~is_stuck).sum() < min(is_stuck.sum(), MONTH) and np.isnan(fault.plateau))


def array_warnings(common: Common, own: Sequence[Diagnosis | None]) -> list[DataWarning]:
    """What the settings leave in doubt."""
    record, found = common.record, []
    ids = [record.device_ids[one] for one in common.array.members]
    name = "the plant" if len(ids) == len(record.device_ids) else named(ids)
    if common.array.response.is_misoriented:
        text = (
            f"At some hours {{days}} {name} makes far more than its orientation allows, so it "
            "faces another way than the mount or the tilted sensor. Its own daily curve is "
            "taken as normal, and shade is not assessed. Check the mount in plant.yaml."
        )
        found.append(record.warning("orientation", text))
    # While the majority has lost capacity, the devices that were spared seem to have grown.
    peers = [] if common.diagnosis.capacity.lost_share[-1] else zip(ids, own, strict=True)
    for subject, diagnosis in [(name, common.diagnosis), *peers]:
        size = diagnosis.capacity.size if diagnosis else np.ones(1)
        for day in np.flatnonzero((np.diff(size) > 0) & (size[-1] > 1))[-1:] + 1:
            text = (
                f"From {record.dates[day]:%Y-%m-%d} {subject} makes "
                f"{size[day] / size[day - 1] - 1:.0%} more than ever before. The days before "
                "are not booked as a loss. If its capacity grew, give the ratings before and "
                "after in devices.csv, with valid_to and valid_from. Otherwise an old fault "
                "was repaired, or the logger's scale changed."
            )
            found.append(record.warning("capacity", text, np.arange(len(size)) >= day))
    levels = (median(diagnosis.level) if diagnosis else 1 for diagnosis in own)
    small = [one for one, level in zip(ids, levels, strict=True) if level < 1 - MIN_SHARE]
    if small and not record.has_ratings:
        text = (
            f"{named(small)} made far less than the other inverters {{days}}, and may be "
            "smaller or faulty. Give each inverter's dc_capacity_kw in devices.csv."
        )
        found.append(record.warning("capacity", text))
    return found


def _finding(record: Record, fault: Fault, devices: list[int], against: str) -> Finding:
    ids = [record.device_ids[one] for one in devices]
    first, last, closed = (None if day is None else record.dates[day].date() for day in fault.spell)
    assert first and last
    low = "a further " * fault.is_further + f"{fault.depth:.0%} below {against}"
    if fault.cause == "lost_capacity":
        text = f"Output has been {low} at any irradiance"
        if record.is_tracking and not record.is_measured[fault.spell.days].any():
            text = f"Output has been {low}, as from a stopped inverter or stuck trackers"
        if not np.any(record.dc_kw[: fault.spell.first, devices] > 0):
            text += " from its first day" + " (if all are of one size)" * (not record.has_ratings)
    elif fault.cause == "shading":
        start, end = fault.solar_hours
        text = f"In sunshine from {start}:00 to {end}:00 solar time, output has been {low}"
        text += " (shade, or a tracker that lags)" * record.is_tracking
    elif np.isnan(fault.plateau):
        text = f"Output has sagged {low} in strong sun, as from heat or high grid voltage, and "
        text += "been normal in weak sun"
    else:
        rated_kw = record.rated_kw[fault.spell.last, devices].sum()
        text = f"Output has been flat at {_kw(fault.plateau)} kW"
        text += "" if np.isnan(rated_kw) else f", of {_kw(rated_kw)},"
        is_own = against == "its peers"
        text += " while the others made more" if is_own else " under a limit that nobody declared"
    device_id = ids[0] if len(ids) == 1 else PLANT
    span = first, last, closed, fault.day_count
    return Finding(device_id, fault.cause, *span, text, ids, fault.depth or 1.0)


def _kw(power_kw: float) -> str:
    """Three digits, without an exponent."""
    return f"{float(f'{power_kw:.3g}'):,.10g}"
