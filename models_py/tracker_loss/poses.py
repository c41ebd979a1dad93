"""The angles at which a tracker can stand still."""

from models_py.mounts import held_surface

__all__ = ["angle_range", "held_surface"]


def angle_range(mount_type: str, limit_deg: float) -> tuple[float, float]:
    """The least and the greatest angle at which a tracker can stand."""
    return 0.0 if mount_type == "dual_axis" else -limit_deg, limit_deg
