"""Irradiance distributions, hardware reliability, and whether a supply meets its load.

References
----------
I. N. A. Cordeiro, "Modelo Generalizado de Valores Extremos Aplicado para Irradiação Solar e Análise
de Confiabilidade de Sistemas Fotovoltaicos Residenciais", master's dissertation, UFCG, 2016.
"""

from models_py.adequacy.block_simulation import Estimate, Mission, sample_states, simulate_durations
from models_py.adequacy.blocks import (
    Component,
    Parallel,
    Series,
    availability,
    reliability,
    reliability_with_repair,
)
from models_py.adequacy.distribution_tables import (
    IrradianceTables,
    chosen_distributions,
    irradiance_tables,
)
from models_py.adequacy.distributions import DISTRIBUTION_NAMES, Distribution, Observed
from models_py.adequacy.fitting import fit_distribution
from models_py.adequacy.goodness_of_fit import chi_square, pooling_p_value
from models_py.adequacy.hourly import hourly_means
from models_py.adequacy.household import Household, capacity_states
from models_py.adequacy.household_simulation import sample_household, simulate_household
from models_py.adequacy.load import repeated_load, rts96_load
from models_py.adequacy.loss_of_load import Study
from models_py.adequacy.options import AdequacyOptions, FitOptions
from models_py.adequacy.seasons import SEASONS, Sample, season_of, seasonal_samples
from models_py.adequacy.supply import Supply, household_supply
from models_py.adequacy.tables import (
    AdequacyTables,
    Studies,
    household_tables,
    site_studies,
    supply_tables,
)
from models_py.adequacy.utility import TrackerFaults, UtilityPlant, utility_supply

__all__ = [
    "DISTRIBUTION_NAMES",
    "LAW_NAMES",
    "SEASONS",
    "AdequacyOptions",
    "AdequacyTables",
    "Component",
    "Distribution",
    "Estimate",
    "FitOptions",
    "Household",
    "IrradianceTables",
    "Law",
    "Mission",
    "Observed",
    "Parallel",
    "Sample",
    "Series",
    "Studies",
    "Study",
    "Supply",
    "TrackerFaults",
    "UtilityPlant",
    "availability",
    "capacity_states",
    "chi_square",
    "chosen_distributions",
    "chosen_laws",
    "fit_distribution",
    "fit_law",
    "hourly_means",
    "household_supply",
    "household_tables",
    "irradiance_tables",
    "pooling_p_value",
    "reliability",
    "reliability_with_repair",
    "repeated_load",
    "rts96_load",
    "sample_household",
    "sample_states",
    "season_of",
    "seasonal_samples",
    "simulate_durations",
    "simulate_household",
    "site_studies",
    "supply_tables",
    "utility_supply",
]

# The earlier names of these, which stay public.
LAW_NAMES, Law = DISTRIBUTION_NAMES, Distribution
chosen_laws, fit_law = chosen_distributions, fit_distribution
