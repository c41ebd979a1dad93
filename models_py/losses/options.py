"""What an owner may decide about the ledger. All else is measured on the record."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class LedgerOptions:
    """Shares run from 0 to 1. A noisy record raises the two smallest steps by itself."""

    # Less lost capacity than this, against a device's peers, is not worth a visit.
    min_peer_step: float = 0.035
    # Dirt and calibration move a sensor by up to this. It is half as much again for a lone
    # sensor, and double where irradiance is modelled or absent, or many inverters share the step.
    min_shared_step: float = 0.06
    # Sound inverters differ by up to this much for good, through their modules and their wiring.
    max_mismatch: float = 0.05
    # A loss that shows on fewer days is booked, and sends nobody out.
    min_fault_days: int = 5
    # A limit that nobody declared is a fault once it has held for this many days.
    min_limit_days: int = 7
    # Snow settles in air up to about this warm.
    frost_c: float = 2.0
    # Degree-days above freezing that clear any module of snow.
    melt_degree_days: float = 25.0
