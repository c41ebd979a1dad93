"""How long trackers run, how long repairs take, and how available they are.

References
----------
A Brazilian thesis on the reliability of solar trackers at the DKA Solar Centre. It may be
"Elaboração de um modelo de identificação de falhas e análise de confiabilidade para sistemas de
rastreamento solar em usinas fotovoltaicas" (UFPE), but the match is not confirmed.
"""

from models_py.reliability.comparison import compare_with_labels
from models_py.reliability.curves import kaplan_meier
from models_py.reliability.median_rank import RankFit, fit_median_rank
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import find_spells
from models_py.reliability.tables import ReliabilityTables, reliability_tables
from models_py.reliability.weibull import WeibullFit, fit_weibull

__all__ = [
    "RankFit",
    "ReliabilityOptions",
    "ReliabilityTables",
    "WeibullFit",
    "compare_with_labels",
    "find_spells",
    "fit_median_rank",
    "fit_weibull",
    "kaplan_meier",
    "reliability_tables",
]
