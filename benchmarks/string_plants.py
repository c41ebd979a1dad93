"""Simulated plants on which the string methods are scored."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from models_py import simulate as sim
from models_py.arrays import Floats
from models_py.physics.mounts import Mount
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, sun_table
from models_py.strings import Layout, StringOptions, cluster_day, compare_day, count_strings

_TRACKER = Mount("single_axis", backtrack=True, tracker_count=8)
_FIXED = Mount("fixed", tilt_deg=25)


def scenarios(seed: int, days: int = 45) -> dict[str, sim.Scenario]:
    """Plants with dead strings, outages, dirt and, where they have trackers, stuck ones."""
    design = sim.Design(stations=4, inverters_per_station=4, boxes_per_inverter=8)
    base = sim.Scenario(start=date(2023, 5, 1), days=days, design=design, mount=_TRACKER, seed=seed)

    def built(
        inverters: int = 4, boxes: int = 8, sizes: tuple[int, ...] = (15, 18)
    ) -> sim.Scenario:
        changed = replace(
            design, inverters_per_station=inverters, boxes_per_inverter=boxes, box_sizes=sizes
        )
        return replace(base, design=changed)

    plants = {
        "trackers, Miami": base,
        "trackers, Greensboro winter": replace(base, climate="greensboro", start=date(2023, 1, 1)),
        "trackers, Sand Point": replace(base, climate="sand_point"),
        "fixed, Greensboro": replace(base, climate="greensboro", mount=_FIXED),
        "fixed, Sand Point autumn": replace(
            base, climate="sand_point", mount=_FIXED, start=date(2023, 10, 1)
        ),
        "dual axis": replace(base, mount=Mount("dual_axis", tracker_count=8)),
        "hourly, trackers": replace(base, interval_min=60),
        "hourly, fixed": replace(base, interval_min=60, mount=_FIXED),
        "boxes of 6 and 8": built(sizes=(6, 8)),
        "boxes of 24 and 32": built(sizes=(24, 32)),
        "single strings": built(sizes=(1,)),
        "4 boxes an inverter": built(8, 4),
        "4 boxes on one tracker": replace(built(8, 4), mount=replace(_TRACKER, tracker_count=1)),
        "3 boxes an inverter": built(8, 3),
        "2 boxes an inverter": built(12, 2),
        "1 box an inverter": built(16, 1),
    }
    return {name: _with_faults(scenario) for name, scenario in plants.items()}


def _with_faults(scenario: sim.Scenario) -> sim.Scenario:
    return scenario.with_faults(
        *sim.draw_missing_strings(scenario),
        *sim.draw_outages(scenario, per_inverter_year=12),
        *(() if scenario.mount.type == "fixed" else sim.draw_stuck_trackers(scenario)),
        sim.Soiling(),
    )


def layout_of(plant: sim.Simulation, options: StringOptions) -> Layout:
    boxes = plant.devices.query("kind == 'string_box'")
    stations = boxes["parent_id"].map(plant.devices.set_index("device_id")["parent_id"])
    return Layout.from_frame(boxes.assign(station_id=stations), options)


def days_of(plant: sim.Simulation) -> Iterator[tuple[Floats, pd.DataFrame]]:
    """Each day's currents and sun, in daylight."""
    scenario, stamps = plant.scenario, plant.box_currents.index
    sun = sun_table(scenario.location, stamps + pd.Timedelta(minutes=scenario.interval_min / 2))
    is_up = sun["zenith"].to_numpy() < DAYLIGHT_ZENITH_DEG
    dates = stamps.tz_convert(scenario.zone).date
    currents = plant.box_currents.to_numpy()
    for day in np.unique(dates):
        rows = is_up & (dates == day)
        yield currents[rows], sun[rows]


def counted(plant: sim.Simulation, options: StringOptions) -> tuple[Floats, Floats]:
    """Missing strings, and the charge that they would have carried, as days by boxes."""
    layout, scenario = layout_of(plant, options), plant.scenario
    method = cluster_day if options.method == "kmeans" else compare_day
    found = [
        method(layout, *day, scenario.mount, interval_s=60 * scenario.interval_min)
        for day in days_of(plant)
    ]
    level, ceiling, error, _, string_ah = np.array([day[2:] for day in found]).swapaxes(0, 1)
    missing = count_strings(level, ceiling, error, layout.string_count, options).missing_strings
    return missing, missing * string_ah


def scored(plant: sim.Simulation, missing: Floats) -> tuple[float, int]:
    """F1 per string while inverters ran all day, and box-days overcounted while one did not."""
    truth = plant.truth.box_days
    found, known = np.nan_to_num(missing.ravel()), truth["missing_strings"].to_numpy()
    ran = truth["down_hours"].to_numpy() == 0
    f1 = 2 * np.minimum(found, known)[ran].sum() / (found + known)[ran].sum()
    return float(f1), int((found > known)[~ran].sum())
