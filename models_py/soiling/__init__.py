"""Soiling: its rate, its loss, and when to wash.

References
----------
L. N. Gobbo, "Avaliação das escalas de limpeza dos módulos de uma usina fotovoltaica localizada em
Goiânia empregando sua taxa de desempenho", UFES, 2022.
"""

from models_py.soiling.advice import Prices, advise
from models_py.soiling.cleanings import Wash
from models_py.soiling.fit import fit_soiling
from models_py.soiling.options import SoilingOptions

__all__ = ["Prices", "SoilingOptions", "Wash", "advise", "fit_soiling"]
