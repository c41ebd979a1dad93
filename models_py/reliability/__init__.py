"""How long trackers run, how long repairs take, and how available they are.

References
----------
A Brazilian thesis on the reliability of solar trackers at the DKA Solar Centre. It may be
"Elaboração de um modelo de identificação de falhas e análise de confiabilidade para sistemas de
rastreamento solar em usinas fotovoltaicas" (UFPE), but the match is not confirmed.
"""

from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.tables import reliability_tables
from models_py.reliability.weibull import fit_weibull

__all__ = ["ReliabilityOptions", "fit_weibull", "reliability_tables"]
