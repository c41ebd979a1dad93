"""Calibrating and reducing several signals under the weather that they share."""

from typing import NamedTuple

import pandas as pd

from models_py.arrays import Columns, Flags
from models_py.physics.mounts import Mount
from models_py.trackers.label_free.calibration import Calibration, calibrate, reduce_days
from models_py.trackers.label_free.planes import Planes
from models_py.trackers.label_free.reduced_days import ReducedDays
from models_py.trackers.options import TrackerOptions
from models_py.trackers.positions import Positions
from models_py.trackers.power_fit import fit_history, typical_model
from models_py.trackers.power_model import Ratings
from models_py.trackers.samples import History


class Setup(NamedTuple):
    mount: Mount
    positions: Positions
    interval_s: int
    options: TrackerOptions
    # Without measured GHI, the power models keep their typical coefficients.
    fits_models: bool


class Signal(NamedTuple):
    """A signal's own columns of the samples, for each row of the weather that it `has`."""

    ratings: Ratings
    has: Flags
    columns: Columns
    # None if it is to be learned.
    calibration: Calibration | None


class Reduction(NamedTuple):
    calibration: Calibration
    # The table of `PowerFit`, if the models were fitted now.
    power_models: pd.DataFrame | None
    days: ReducedDays


def reduce_signals(signals: list[Signal], weather: pd.DataFrame, setup: Setup) -> list[Reduction]:
    """`weather` is from `with_sky`, and flags the rows that are `in_window` and `is_due`."""
    planes = Planes(setup.mount, setup.positions)
    return [_reduced(signal, weather, planes, setup) for signal in signals]


def _reduced(signal: Signal, weather: pd.DataFrame, planes: Planes, setup: Setup) -> Reduction:
    samples = weather.assign(**signal.columns)
    calibration, table, options = signal.calibration, None, setup.options

    def history(rows: str) -> History:
        own = samples[signal.has & weather[rows]]
        levels = calibration.levels if calibration else None
        return History(own, setup.mount, signal.ratings, setup.interval_s, options, levels)

    if calibration is None:
        window, model = history("in_window"), None
        if setup.fits_models:
            fit = fit_history(window, signal.ratings, options)
            model, table = fit.best, fit.table
        calibration = calibrate(window, planes, model or typical_model(signal.ratings), options)
    due = reduce_days(history("is_due"), planes, calibration, options)
    return Reduction(calibration, table, due)
