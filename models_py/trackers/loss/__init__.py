"""What stuck trackers cost: the reference irradiance, the loss table, its equation, and days.

References
----------
L. C. Raupp, "Desenvolvimento de uma Metodologia Utilizando Aprendizado de Máquina para Estimativa
de Perdas Energéticas em Usinas Fotovoltaicas por Falhas em Trackers", IFSC, 2025.
"""

from models_py.quality.options import SensorOptions
from models_py.quality.reference_irradiance import Reference, reference_irradiance
from models_py.trackers.loss.daily import daily_losses
from models_py.trackers.loss.equation import PUBLISHED_EQUATION, LossEquation, what_if
from models_py.trackers.loss.options import LossOptions
from models_py.trackers.loss.regression import compare_regressions
from models_py.trackers.loss.shares import Shares, best_shares, shares_from_log, shares_from_states
from models_py.trackers.loss.sky import day_skies
from models_py.trackers.loss.table import ANGLES_DEG, fault_losses, loss_table, tracking_yield

__all__ = [
    "ANGLES_DEG",
    "PUBLISHED_EQUATION",
    "LossEquation",
    "LossOptions",
    "Reference",
    "SensorOptions",
    "Shares",
    "best_shares",
    "compare_regressions",
    "daily_losses",
    "day_skies",
    "fault_losses",
    "loss_table",
    "reference_irradiance",
    "shares_from_log",
    "shares_from_states",
    "tracking_yield",
    "what_if",
]
