"""Slow changes in performance: the ageing of a plant, and the drift of its irradiance sensor."""

from models_py.performance.degradation import year_on_year

__all__ = ["year_on_year"]
