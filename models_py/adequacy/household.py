"""A household system whose capacity falls in steps, and its exact long-run behaviour."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from scipy import stats

from models_py.adequacy.blocks import Component
from models_py.adequacy.options import require_positive
from models_py.arrays import Floats

RepairPolicy = Literal["independent", "one_visit"]
HOURS_PER_YEAR = 8760
# Cordeiro's (2016) rates of failure and repair.
_CELL = Component(0.00004, 219)
_COMMON_MODE = Component(0.004, 219)
_DC_DC_CONVERTER = Component(0.01, 219)
_DC_AC_CONVERTER = Component(0.5, 50)


@dataclass(frozen=True, kw_only=True)
class Household:
    """Panels of bypassed groups of cells, behind three parts in series. Rates are per year.

    Under `independent` repair each part fails and is mended regardless of the others. Under
    `one_visit`, nothing fails while the system is down, and the repair of the first failed group,
    or of a part in series, mends everything that has failed.
    """

    panel_count: int = 8
    panel_area_m2: float = 2.19
    efficiency_pct: float = 16.0
    # None caps a panel at its output under 1000 W/m2.
    panel_max_w: float | None = None
    groups_per_panel: int = 4
    cells_per_group: int = 20
    repair_policy: RepairPolicy = "independent"
    cell: Component = _CELL
    common_mode: Component = _COMMON_MODE
    dc_dc_converter: Component = _DC_DC_CONVERTER
    dc_ac_converter: Component = _DC_AC_CONVERTER

    def __post_init__(self) -> None:
        require_positive(**{k: v for k, v in vars(self).items() if isinstance(v, int | float)})
        if self.repair_policy not in get_args(RepairPolicy):
            raise ValueError(f"repair_policy is independent or one_visit, not {self.repair_policy}")
        if any(one.repair_rate is None for one in (self.cell, *self.in_series)):
            raise ValueError("every component of a household needs a repair_rate")

    @property
    def group_count(self) -> int:
        return self.panel_count * self.groups_per_panel

    @property
    def group(self) -> Component:
        """A group of cells, which is out from its first failed cell until the repair."""
        return replace(self.cell, failure_rate=self.cell.failure_rate * self.cells_per_group)

    @property
    def in_series(self) -> tuple[Component, ...]:
        return self.common_mode, self.dc_dc_converter, self.dc_ac_converter

    @property
    def has_exact_states(self) -> bool:
        """Whether the closed form is exact. Independent repair depends only on the mean times."""
        return self.repair_policy == "independent" or all(
            one.is_exponential for one in (self.cell, *self.in_series)
        )


class CapacityStates(NamedTuple):
    """A state is the number of groups that deliver: 0 when a part in series is down."""

    # `working_groups`, `capacity_pct`, `time_pct`, `visits_per_year` and `mean_duration_hours`.
    states: pd.DataFrame
    # `from_groups`, `to_groups`, `rate_per_year`, and `probability` that this change is the next.
    transitions: pd.DataFrame


def state_probabilities(system: Household) -> Floats:
    """The long-run share of time with 0, 1, 2, ... working groups."""
    running = _while_running(system)
    return np.r_[1 - running[1:].sum(), running[1:]]


def capacity_states(system: Household) -> CapacityStates:
    """Time in each state, how long a stay lasts, and where the system goes next."""
    shares = state_probabilities(system)
    transitions = _transitions(system, shares[0])
    leaving = transitions.groupby("from_groups")["rate_per_year"].sum().to_numpy()
    groups = np.arange(system.group_count + 1)
    states = pd.DataFrame(
        {
            "working_groups": groups,
            "capacity_pct": 100 * groups / system.group_count,
            "time_pct": 100 * shares,
            "visits_per_year": shares * leaving,
            "mean_duration_hours": HOURS_PER_YEAR / leaving,
        }
    )
    probability = transitions["rate_per_year"] / leaving[transitions["from_groups"]]
    return CapacityStates(states, transitions.assign(probability=probability))


def _while_running(system: Household) -> Floats:
    """The share of all time with the parts in series working, by the number of sound groups."""
    count, group = system.group_count, system.group
    series = np.array([one.availability for one in system.in_series])
    if system.repair_policy == "independent":
        return series.prod() * stats.binom.pmf(np.arange(count + 1), count, group.availability)
    # A state is entered only from the one above, and left by any failure or by the visit.
    below = np.arange(count)[::-1]
    leaving = below * group.failure_rate + (group.repair_rate or 0) + _stop_rate(system)
    weights = np.r_[1, np.cumprod((below + 1) * group.failure_rate / leaving)][::-1]
    return weights / weights.sum() / (1 + (1 / series - 1).sum())


def _stop_rate(system: Household) -> float:
    return sum(one.failure_rate for one in system.in_series)


def _transitions(system: Household, down_share: float) -> pd.DataFrame:
    count, running, stop_rate = system.group_count, _while_running(system), _stop_rate(system)
    repair_rate = system.group.repair_rate or 0.0
    up = np.arange(1, count + 1)
    moves: list[tuple] = [(up, up - 1, up * system.group.failure_rate), (up, 0, stop_rate)]
    if system.repair_policy == "independent":
        moves += [
            (up[:-1], up[1:], (count - up[:-1]) * repair_rate),
            # In the long run as many stops end in a state as begin in it.
            (0, up, running[1:] * stop_rate / down_share),
            (0, 1, running[0] * count * repair_rate / down_share),
        ]
    else:
        restarts = running.sum() * stop_rate + running[0] * repair_rate
        moves += [(up[:-1], count, repair_rate), (0, count, restarts / down_share)]
    start, end, rate = (
        np.concatenate(column)
        for column in zip(*(np.broadcast_arrays(*np.atleast_1d(*m)) for m in moves), strict=True)
    )
    frame = pd.DataFrame({"from_groups": start, "to_groups": end, "rate_per_year": rate})
    return frame[rate > 0].groupby(["from_groups", "to_groups"], as_index=False).sum()
