"""Learning what is normal for a signal from some of its days, and reducing any day by it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.physics.mounts import Mount
from models_py.trackers.label_free.baseline import Baseline, learn_baseline
from models_py.trackers.label_free.curves import day_curves, point_seconds
from models_py.trackers.label_free.day_fits import Terms
from models_py.trackers.label_free.evidence import weigh_days
from models_py.trackers.label_free.planes import Planes
from models_py.trackers.label_free.reduced_days import FIGURES, FLAGS, HOURS, WEIGHED, ReducedDays
from models_py.trackers.label_free.rules import open_days
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power_model import PowerModel
from models_py.trackers.samples import History, Levels


@dataclass(frozen=True)
class Calibration:
    """Days against the other inverters and days against the sky each have their own baseline."""

    levels: Levels
    model: PowerModel
    against_peers: Baseline
    against_sky: Baseline


def min_stuck_share(mount: Mount, options: TrackerOptions) -> float:
    return max(1 / mount.tracker_count, options.min_stuck_share)


def calibrate(
    history: History, planes: Planes, model: PowerModel, options: TrackerOptions
) -> Calibration:
    is_open = open_days(_without_curves(history, planes), options)
    curves = day_curves(history, is_open, planes, model, options)
    min_share = min_stuck_share(planes.mount, options)

    def learned(*, has_peers: bool) -> Baseline:
        if curves is None or not (days := curves.has_peers == has_peers).any():
            return Baseline()
        return learn_baseline(curves if days.all() else curves.take(days), min_share, options)

    return Calibration(history.levels, model, learned(has_peers=True), learned(has_peers=False))


def reduce_days(
    history: History, planes: Planes, calibration: Calibration, options: TrackerOptions
) -> ReducedDays:
    """Each day on its own. `history` must have the calibration's levels."""
    reduced = _without_curves(history, planes)
    values, overlaps = reduced.values, list(reduced.overlaps)
    curves = day_curves(history, np.full(len(values), True), planes, calibration.model, options)
    if curves is None:
        return reduced
    min_share = min_stuck_share(planes.mount, options)
    point_s = point_seconds(history.interval_s, options)
    midnights = pd.DatetimeIndex(history.dates).to_numpy("datetime64[s]").astype(np.int64)
    for baseline, days in (
        (calibration.against_peers, curves.has_peers),
        (calibration.against_sky, ~curves.has_peers),
    ):
        for own in curves.take(days).by_length(point_s):
            normal = baseline.normal(own)
            found, terms, pairs = weigh_days(own, normal, min_share, baseline.uncertainty, point_s)
            first_s = own.start_s[:, 0] - midnights[own.day]
            values[own.day, len(HOURS + FLAGS) :] = np.column_stack(
                [*(found[name] for name in WEIGHED), first_s, *terms]
            )
            for day, packed in zip(own.day, pairs, strict=True):
                overlaps[day] = packed
    return ReducedDays(history.dates, values, overlaps)


def _without_curves(history: History, planes: Planes) -> ReducedDays:
    width = len(FIGURES) + len(Terms._fields) * len(planes.positions.tilt_deg)
    values = np.full((len(history.dates), width), np.nan, np.float32)
    for place, name in enumerate(HOURS + FLAGS):
        values[:, place] = np.round(getattr(history, name) * (3600 if name in HOURS else 1))
    return ReducedDays(history.dates, values, [b""] * len(values))
