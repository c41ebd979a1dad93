"""The earlier place of `models_py.physics.irradiance`, which stays public."""

from models_py.physics.irradiance import (
    ALBEDO,
    Sky,
    clear_sky,
    measured_sky,
    mount_irradiance,
    plane_irradiance,
)
from models_py.physics.temperature import module_temperature

__all__ = [
    "ALBEDO",
    "Sky",
    "clear_sky",
    "measured_sky",
    "module_temperature",
    "mount_irradiance",
    "plane_irradiance",
]
