"""Irradiance distributions, hardware reliability, and whether a supply meets its load.

References
----------
I. N. A. Cordeiro, "Modelo Generalizado de Valores Extremos Aplicado para Irradiação Solar e Análise
de Confiabilidade de Sistemas Fotovoltaicos Residenciais", master's dissertation, UFCG, 2016.
"""

from models_py.adequacy.block_simulation import sample_states, simulate_durations
from models_py.adequacy.blocks import (
    Component,
    Parallel,
    Series,
    availability,
    reliability,
    reliability_with_repair,
)
from models_py.adequacy.distributions import DISTRIBUTION_NAMES, Distribution
from models_py.adequacy.fitting import fit_distribution
from models_py.adequacy.household import Household
from models_py.adequacy.load import rts96_load
from models_py.adequacy.loss_of_load import Study
from models_py.adequacy.seasons import SEASONS
from models_py.adequacy.supply import household_supply

__all__ = [
    "DISTRIBUTION_NAMES",
    "SEASONS",
    "Component",
    "Distribution",
    "Household",
    "Parallel",
    "Series",
    "Study",
    "availability",
    "fit_distribution",
    "household_supply",
    "reliability",
    "reliability_with_repair",
    "rts96_load",
    "sample_states",
    "simulate_durations",
]
