"""Thresholds of the reference irradiance."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class SensorOptions:
    """How far a tilted pyranometer may lie from the others, and from GHI."""

    # Passing clouds part the half-day sums of sound sensors by less than this.
    max_disagreement: float = 0.12
    # Further than this outside what GHI allows, the sky model is not to blame.
    max_model_gap: float = 0.22
