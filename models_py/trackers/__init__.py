"""Tracker failure days, from power alone."""

from models_py.trackers.label_free.classify import classify_days
from models_py.trackers.options import TrackerOptions
from models_py.trackers.power_fit import fit_power_models
from models_py.trackers.power_model import Ratings

__all__ = ["Ratings", "TrackerOptions", "classify_days", "fit_power_models"]
