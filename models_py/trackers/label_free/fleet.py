"""Learning what is normal for signals from some of their days, and reducing any day by it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Columns
from models_py.trackers.label_free.baseline import Baseline, learn_baseline
from models_py.trackers.label_free.curves import day_curves
from models_py.trackers.label_free.day_fits import Terms
from models_py.trackers.label_free.evidence import weigh_days
from models_py.trackers.label_free.planes import Planes, Setup
from models_py.trackers.label_free.reduced_days import FIGURES, FLAGS, HOURS, WEIGHED, ReducedDays
from models_py.trackers.label_free.rules import open_days, rules_of_record
from models_py.trackers.power_fit import fit_history, typical_model
from models_py.trackers.power_model import PowerModel, Ratings
from models_py.trackers.samples import History, Levels, day_numbers


@dataclass(frozen=True)
class Calibration:
    """Days against the other inverters and days against the sky each have their own baseline."""

    levels: Levels
    model: PowerModel
    against_peers: Baseline
    against_sky: Baseline


class Signal(NamedTuple):
    """A signal's own `columns` of the samples, of which `has` flags the rows that are its."""

    ratings: Ratings
    columns: Columns
    # None if it is to be learned.
    calibration: Calibration | None


class Reduction(NamedTuple):
    calibration: Calibration
    # The table of `PowerFit`; empty unless the models were fitted now.
    power_models: pd.DataFrame
    days: ReducedDays


def reduce_signals(
    signals: list[Signal], weather: pd.DataFrame, setup: Setup, *, fits_models: bool
) -> list[Reduction]:
    """`weather` is from `with_sky`, and flags the rows that are `in_window` and `is_due`."""
    mount, _, interval_s, options = setup
    planes, found = Planes(setup), list[Reduction]()
    for ratings, columns, calibration in signals:
        samples, table = weather.assign(**columns)[columns["has"]], pd.DataFrame()
        if calibration is None:
            window = History(samples[samples["in_window"]], mount, ratings, interval_s, options)
            model = typical_model(ratings)
            if fits_models:
                fit = fit_history(window, ratings, options)
                model, table = fit.best or model, fit.table
            calibration = calibrate(window, planes, model)
        due = samples[samples["is_due"]]
        history = History(due, mount, ratings, interval_s, options, calibration.levels)
        found.append(Reduction(calibration, table, reduce_days(history, planes, calibration)))
    return found


def calibrate(history: History, planes: Planes, model: PowerModel) -> Calibration:
    rules = rules_of_record(_without_curves(history, planes.setup), planes.setup.options)
    curves = day_curves(history, open_days(rules), planes, model)

    def learned(*, has_peers: bool) -> Baseline:
        if curves is None or not (days := curves.has_peers == has_peers).any():
            return Baseline()
        return learn_baseline(curves if days.all() else curves.take(days), planes.setup)

    return Calibration(history.levels, model, learned(has_peers=True), learned(has_peers=False))


def reduce_days(history: History, planes: Planes, calibration: Calibration) -> ReducedDays:
    """Each day on its own. `history` must have the calibration's levels."""
    reduced = _without_curves(history, planes.setup)
    curves = day_curves(history, np.full(len(history.dates), True), planes, calibration.model)
    if curves is None:
        return reduced
    for baseline, days in (
        (calibration.against_peers, curves.has_peers),
        (calibration.against_sky, ~curves.has_peers),
    ):
        for own in curves.take(days).by_length(planes.setup.point_s):
            found = weigh_days(baseline.applied(own), planes.setup, baseline.uncertainty)
            first_s = own.start_s[:, 0] - 86_400 * day_numbers(history.dates)[own.day]
            figures = [*(found[name] for name in WEIGHED), first_s, found["terms"]]
            reduced.values[own.day, len(HOURS + FLAGS) :] = np.column_stack(figures)
            reduced.overlaps[own.day] = found["overlaps"]
    return reduced


def _without_curves(history: History, setup: Setup) -> ReducedDays:
    width = len(FIGURES) + len(Terms._fields) * len(setup.positions.tilt_deg)
    values = np.full((len(history.dates), width), np.nan, np.float32)
    for place, name in enumerate(HOURS + FLAGS):
        values[:, place] = np.round(getattr(history, name) * (3600 if name in HOURS else 1))
    return ReducedDays(history.dates, values, np.full(len(values), b"", object))
