"""Tracker failure days by thresholds on daily features, calibrated with labelled days."""

from models_py.threshold.calibration import (
    LEARNED,
    THRESHOLDS,
    Calibration,
    TooFewLabelsError,
    calibrate,
)
from models_py.threshold.choice import Pair
from models_py.threshold.curves import DayCurves, day_curves
from models_py.threshold.features import all_features, named_features
from models_py.threshold.neighbours import nearest_neighbours
from models_py.threshold.options import ThresholdOptions
from models_py.threshold.scores import STATES
from models_py.threshold.sweep import Rule

__all__ = [
    "LEARNED",
    "STATES",
    "THRESHOLDS",
    "Calibration",
    "DayCurves",
    "Pair",
    "Rule",
    "ThresholdOptions",
    "TooFewLabelsError",
    "all_features",
    "calibrate",
    "day_curves",
    "named_features",
    "nearest_neighbours",
]
