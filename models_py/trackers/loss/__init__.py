"""What stuck trackers cost: the reference irradiance, the loss table, its equation, and days.

References
----------
L. C. Raupp, "Desenvolvimento de uma Metodologia Utilizando Aprendizado de Máquina para Estimativa
de Perdas Energéticas em Usinas Fotovoltaicas por Falhas em Trackers", IFSC, 2025.
"""

from models_py.quality.options import SensorOptions
from models_py.quality.reference_irradiance import reference_irradiance
from models_py.trackers.loss.equation import PUBLISHED_EQUATION, what_if
from models_py.trackers.loss.options import LossOptions
from models_py.trackers.loss.sky import day_skies
from models_py.trackers.loss.table import loss_table

__all__ = [
    "PUBLISHED_EQUATION",
    "LossOptions",
    "SensorOptions",
    "day_skies",
    "loss_table",
    "reference_irradiance",
    "what_if",
]
