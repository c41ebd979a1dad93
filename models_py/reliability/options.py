"""Settings of the reliability analysis."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReliabilityOptions:
    """Settings of the `mle` method."""

    # Longer without a verdict, a whole failure and its repair could pass unseen.
    max_undecided_days: int = 14
    # With fewer complete spells, the shape's interval spans falling and rising hazards alike.
    min_complete_spells: int = 5
    confidence_pct: float = 95.0

    def __post_init__(self) -> None:
        if self.max_undecided_days < 0:
            raise ValueError(f"max_undecided_days cannot be negative: {self.max_undecided_days}")
        if self.min_complete_spells < 2:
            raise ValueError(f"min_complete_spells must be 2 or more: {self.min_complete_spells}")
        if not 0 < self.confidence_pct < 100:
            raise ValueError(f"confidence_pct must be between 0 and 100: {self.confidence_pct}")
