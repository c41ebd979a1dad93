"""Soiling: its rate, its loss, and when to wash.

References
----------
L. N. Gobbo, "Avaliação das escalas de limpeza dos módulos de uma usina fotovoltaica localizada em
Goiânia empregando sua taxa de desempenho", UFES, 2022.
"""

from models_py.soiling.advice import Advice, Prices, advise
from models_py.soiling.cleanings import Wash
from models_py.soiling.fit import SoilingFit, fit_rate, fit_soiling
from models_py.soiling.linear import (
    LinearFit,
    fit_linear,
    interval_costs,
    linear_costs,
    linear_policies,
)
from models_py.soiling.options import SoilingOptions

__all__ = [
    "Advice",
    "LinearFit",
    "Prices",
    "SoilingFit",
    "SoilingOptions",
    "Wash",
    "advise",
    "fit_linear",
    "fit_rate",
    "fit_soiling",
    "interval_costs",
    "linear_costs",
    "linear_policies",
]
