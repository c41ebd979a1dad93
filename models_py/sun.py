"""The earlier place of `models_py.physics.sun`, which stays public."""

from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, Site, sun_table

__all__ = ["DAYLIGHT_ZENITH_DEG", "Site", "sun_table"]
