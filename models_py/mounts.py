"""The earlier place of `models_py.physics.mounts`, which stays public."""

from models_py.physics.mounts import Mount, MountType, rotated_surface, surface, tracker_angle

__all__ = ["Mount", "MountType", "rotated_surface", "surface", "tracker_angle"]
