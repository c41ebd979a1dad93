"""What a system delivers: in each hardware state, an output that rises with GHI."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from models_py.adequacy.household import Household, state_probabilities
from models_py.adequacy.seasons import Cell
from models_py.arrays import Floats

# Rarer hardware states change no published digit.
NEGLIGIBLE_CHANCE = 1e-13
STANDARD_W_M2 = 1000.0


class Curve(NamedTuple):
    """Straight lines between points that start at (0, 0) and never fall; level after the last."""

    ghi: Floats
    output_kw: Floats

    def output(self, ghi: Floats) -> Floats:
        return np.interp(ghi, self.ghi, self.output_kw)

    def ghi_needed(self, load_kw: Floats) -> Floats:
        """The least GHI that covers each load; infinite where none does."""
        end = int(np.argmax(self.output_kw)) + 1
        # A load equal to the cap is covered, whichever way the two were rounded.
        load_kw = load_kw * (1 - 1e-12)
        return np.interp(load_kw, self.output_kw[:end], self.ghi[:end], right=np.inf)


@dataclass(frozen=True)
class Supply:
    """The chance of each hardware state, and its curve in a season and hour.

    The first state is the one without faults.
    """

    chances: Floats
    curves: Callable[[Cell], list[Curve]]

    def without_faults(self) -> "Supply":
        return Supply(np.ones(1), lambda cell: self.curves(cell)[:1])


def household_supply(system: Household) -> Supply:
    """Output per panel is min(GHI × area × efficiency, cap), times the share of working groups."""
    watts_per_ghi = system.panel_area_m2 * system.efficiency_pct / 100
    cap_w = system.panel_max_w or watts_per_ghi * STANDARD_W_M2
    chances = state_probabilities(system)[::-1]
    failed = np.union1d(0, np.flatnonzero(chances > NEGLIGIBLE_CHANCE))
    ghi = np.array([0, cap_w / watts_per_ghi])
    curves = [
        Curve(
            ghi, np.array([0, cap_w / 1000 * (system.group_count - out) / system.groups_per_panel])
        )
        for out in failed
    ]
    return Supply(chances[failed] / chances[failed].sum(), lambda _: curves)
