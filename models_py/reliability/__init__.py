"""How long trackers run, how long repairs take, and how available they are."""

from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import find_spells
from models_py.reliability.summary import reliability_table
from models_py.reliability.weibull import WeibullFit, fit_weibull

__all__ = ["ReliabilityOptions", "WeibullFit", "find_spells", "fit_weibull", "reliability_table"]
