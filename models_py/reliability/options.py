"""Settings of the reliability analysis."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ReliabilityOptions:
    """Settings of both methods, the forecast and the comparison with labels."""

    # Longer without a verdict, the nearest decided day says little about the days between.
    max_undecided_days: int = 14
    # With fewer complete spells, the shape's interval spans falling and rising hazards alike.
    min_complete_spells: int = 5
    confidence_pct: float = 95.0
    # Leaving repair out overstates the number of failures by about this share.
    negligible_repair_pct: float = 2.0
    # The tracker thesis kept one line at an SS4 of 0.98, and split at 0.85 and below.
    split_below_ss4: float = 0.9
    # The longest duration of the first part, for `median_rank`; None chooses it.
    operating_split_days: float | None = None
    repair_split_days: float | None = None
    # With fewer of a period's days labelled, most repairs of a day or two fall between labels.
    min_labelled_pct: float = 30.0

    def __post_init__(self) -> None:
        if self.max_undecided_days < 0:
            raise ValueError(f"max_undecided_days cannot be negative: {self.max_undecided_days}")
        if self.min_complete_spells < 2:
            raise ValueError(f"min_complete_spells must be 2 or more: {self.min_complete_spells}")
        if not 0 < self.confidence_pct < 100:
            raise ValueError(f"confidence_pct must be between 0 and 100: {self.confidence_pct}")
