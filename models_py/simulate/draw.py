"""Faults drawn at random from a scenario's seed, to pass to `Scenario.with_faults`."""

import math
from collections.abc import Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from models_py.simulate.devices import Devices
from models_py.simulate.faults import MissingStrings, Outage, StuckTrackers, require
from models_py.simulate.scenario import Scenario


def draw_missing_strings(
    scenario: Scenario, *, box_share: float = 0.1, mean_days: float = 30.0, most_strings: int = 3
) -> tuple[MissingStrings, ...]:
    """Blown fuses in about `box_share` of the boxes on any day, the first day included.

    Each further string in one fault is a third as likely. A fault lasts `mean_days` on average, and
    takes up to `most_strings`.
    """
    require(0 < box_share < 1, f"box_share must be between 0 and 1, not {box_share}")
    random = scenario.random("draw strings")
    healthy_days = mean_days * (1 - box_share) / box_share
    return tuple(
        MissingStrings(
            device_id=box,
            start=start,
            days=days,
            count=min(int(random.geometric(2 / 3)), most_strings),
        )
        for box in Devices(scenario).ids["string_box"]
        for start, days in _spells(scenario, random, healthy_days, mean_days)
    )


def draw_stuck_trackers(
    scenario: Scenario,
    *,
    mean_operating_days: float = 40.0,
    mean_repair_days: float = 5.0,
    shape: float = 1.0,
    angles_deg: Sequence[float] | None = None,
    device_ids: Sequence[str] | None = None,
) -> tuple[StuckTrackers, ...]:
    """Alternate each tracker between operation and repair, with Weibull spells of one `shape`.

    With `device_ids`, all trackers below each of those devices stick together. Angles are drawn
    from `angles_deg`, by default from anywhere within the mount's limits. The spells average
    `mean_operating_days` and `mean_repair_days`.
    """
    mount, random = scenario.mount, scenario.random("draw trackers")
    require(mount.type != "fixed", "a fixed mount has no trackers to stick")
    is_dual = mount.type == "dual_axis"
    if angles_deg is None:
        most = int(mount.max_angle_deg)
        angles_deg = range(0 if is_dual else -most, most + 1)
    turn = min(mount.max_azimuth_deg, 90)
    return tuple(
        StuckTrackers(
            device_id=device_id,
            start=start,
            days=days,
            angle_deg=float(random.choice(angles_deg)),
            azimuth_deg=(mount.azimuth_deg + random.uniform(-turn, turn)) % 360
            if is_dual
            else None,
        )
        for device_id in (Devices(scenario).ids["tracker"] if device_ids is None else device_ids)
        for start, days in _spells(scenario, random, mean_operating_days, mean_repair_days, shape)
    )


def draw_outages(
    scenario: Scenario, *, per_inverter_year: float = 3.0, mean_days: float = 1.5
) -> tuple[Outage, ...]:
    """Inverter trips. One that lasts a single day starts at some hour from 6:00 to 14:00.

    There are `per_inverter_year` of them, of `mean_days` on average.
    """
    require(per_inverter_year > 0, "per_inverter_year must be positive")
    random = scenario.random("draw outages")
    return tuple(
        Outage(
            device_id=inverter,
            start=start,
            days=days,
            hours=(int(random.integers(6, 15)) if days == 1 else 0, 24),
        )
        for inverter in Devices(scenario).ids["inverter"]
        for start, days in _spells(scenario, random, 365 / per_inverter_year, mean_days)
    )


def _spells(
    scenario: Scenario,
    random: np.random.Generator,
    mean_up_days: float,
    mean_down_days: float,
    shape: float = 1.0,
) -> Iterator[tuple[date, int]]:
    """First day and length of each spell down, in whole days and at least one."""
    require(min(mean_up_days, mean_down_days, shape) > 0, "mean days and shape must be positive")
    is_down = random.random() < mean_down_days / (mean_up_days + mean_down_days)
    day = 0
    while day < scenario.days:
        scale = (mean_down_days if is_down else mean_up_days) / math.gamma(1 + 1 / shape)
        days = max(1, round(scale * random.weibull(shape)))
        if is_down:
            yield scenario.start + timedelta(day), days
        day, is_down = day + days, not is_down
