"""Slow changes in performance: the ageing of a plant, and the drift of its irradiance sensor."""

from models_py.performance.degradation import Trend, year_on_year
from models_py.performance.sensor_drift import SensorDrift, sensor_drift

__all__ = ["SensorDrift", "Trend", "sensor_drift", "year_on_year"]
