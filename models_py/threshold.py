"""The earlier place of `models_py.trackers.labelled`, which stays public."""

from models_py.trackers.labelled import (
    LEARNED,
    STATES,
    THRESHOLDS,
    Calibration,
    DayCurves,
    Pair,
    Rule,
    ThresholdOptions,
    TooFewLabelsError,
    all_features,
    calibrate,
    day_curves,
    named_features,
    nearest_neighbours,
)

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
