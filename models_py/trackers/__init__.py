"""Tracker failure days, from power alone."""

from models_py.taylor_skill import taylor_skill
from models_py.trackers.angles import judge_angles, with_logged_angles
from models_py.trackers.label_free.classify import STATES, classify_days
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power_fit import PowerFit, fit_power_models
from models_py.trackers.power_model import INVERTERS, PowerModel, Ratings

__all__ = [
    "INVERTERS",
    "STATES",
    "PowerFit",
    "PowerModel",
    "Ratings",
    "TrackerOptions",
    "classify_days",
    "fit_power_models",
    "judge_angles",
    "taylor_skill",
    "with_logged_angles",
]
