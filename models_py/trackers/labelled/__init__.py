"""Tracker failure days by thresholds on daily features, calibrated with labelled days.

References
----------
A Brazilian thesis on the reliability of solar trackers at the DKA Solar Centre. It may be
"Elaboração de um modelo de identificação de falhas e análise de confiabilidade para sistemas de
rastreamento solar em usinas fotovoltaicas" (UFPE), but the match is not confirmed.
"""

from models_py.trackers.labelled.calibration import (
    LEARNED,
    THRESHOLDS,
    Calibration,
    TooFewLabelsError,
    calibrate,
)
from models_py.trackers.labelled.choice import Pair
from models_py.trackers.labelled.curves import DayCurves, day_curves
from models_py.trackers.labelled.features import all_features, named_features
from models_py.trackers.labelled.neighbours import nearest_neighbours
from models_py.trackers.labelled.options import ThresholdOptions
from models_py.trackers.labelled.scores import STATES
from models_py.trackers.labelled.sweep import Rule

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
