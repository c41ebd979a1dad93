"""Tracker failure days by thresholds on daily features, calibrated with labelled days.

References
----------
A Brazilian thesis on the reliability of solar trackers at the DKA Solar Centre. It may be
"Elaboração de um modelo de identificação de falhas e análise de confiabilidade para sistemas de
rastreamento solar em usinas fotovoltaicas" (UFPE), but the match is not confirmed.
"""

from models_py.trackers.labelled.calibration import calibrate
from models_py.trackers.labelled.curves import day_curves
from models_py.trackers.labelled.features import all_features

__all__ = ["all_features", "calibrate", "day_curves"]
