"""The chance that output is below load, the energy not served, and the panels a target takes."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import integrate

from models_py.adequacy.distributions import Distribution, Observed
from models_py.adequacy.household import Household
from models_py.adequacy.options import AdequacyOptions, require_positive
from models_py.adequacy.seasons import HOURS, SEASONS, Cell, cell_rows, season_days
from models_py.adequacy.supply import Curve, Supply, household_supply
from models_py.arrays import Floats

# Of the integral that gives the energy not served.
_STEPS = 256


class _Season(NamedTuple):
    cell: Cell
    days: int
    distribution: Distribution | Observed
    load_kw: Floats


class Study:
    """A site's irradiance distributions and a load, against which supplies are judged.

    Within a season, irradiance, load and hardware are independent. Seasons count by their length,
    however many days of each were logged. An hour that lacks the distribution of any season gives
    NaN.
    """

    def __init__(
        self, laws: Mapping[Cell, Distribution | Observed], load: pd.DataFrame, latitude: float
    ) -> None:
        load_kw = load["load_kw"].to_numpy(dtype=float)
        if not (np.isfinite(load_kw) & (load_kw >= 0)).all():
            raise ValueError("load_kw must be numbers of 0 or more")
        if not load["hour"].isin(HOURS).all():
            raise ValueError("the load's hours must run from 0 to 23")
        self._loads = {cell: load_kw[at] for cell, at in cell_rows(load, latitude).items()}
        for (season, hour), values in self._loads.items():
            if not len(values):
                raise ValueError(f"the load has no value for hour {hour} in {season}")
        self._distributions, self._days = laws, season_days(latitude)

    def missing_seasons(self, hour: int) -> list[str]:
        return [season for season in SEASONS if (season, hour) not in self._distributions]

    def demand_kwh(self) -> Floats:
        """The energy asked for in each hour of the day, over a year."""
        return np.array(
            [sum(self._days[s] * self._loads[s, hour].mean() for s in SEASONS) for hour in HOURS]
        )

    def lolp(self, supply: Supply, hours: Iterable[int] = HOURS) -> Floats:
        """Each hour's loss-of-load probability, exactly, from the distribution functions."""
        return (self._yearly(_chances_short, supply, hours) / 365).clip(0, 1)

    def energy_not_served_kwh(self, supply: Supply) -> Floats:
        """The expected shortfall in each hour of the day, over a year."""
        return self._yearly(_shortfalls_kw, supply, HOURS)

    def simulated_lolp(self, supply: Supply, days: int = 20_000, seed: int = 0) -> pd.DataFrame:
        """`lolp` and its `standard_error` by hour, from draws of day, irradiance and hardware."""
        require_positive(days=days)
        lolp = np.full(len(HOURS), np.nan)
        for hour in HOURS:
            if seasons := self._seasons(hour):
                random = np.random.default_rng([seed, hour])
                counts = random.multinomial(days, [one.days / 365 for one in seasons])
                pairs = zip(seasons, counts, strict=True)
                lolp[hour] = sum(_days_short(*pair, supply, random) for pair in pairs) / days
        return pd.DataFrame({"lolp": lolp, "standard_error": np.sqrt(lolp * (1 - lolp) / days)})

    def fewest_panels(
        self, system: Household, options: AdequacyOptions | None = None, *, on_average: bool = False
    ) -> int | None:
        """The fewest panels that meet the target in every chosen hour, or on average over them.

        None if `max_panels` miss it too: no number of panels makes up for night or a dead inverter.
        """
        chosen = options or AdequacyOptions()
        hours = sorted(set(chosen.target_hours))
        for hour in hours:
            if missing := self.missing_seasons(hour):
                raise ValueError(f"hour {hour} has no distribution for {', '.join(missing)}")

        def is_enough(count: int) -> bool:
            lolp = self.lolp(household_supply(replace(system, panel_count=count)), hours)
            return bool((lolp.mean() if on_average else lolp.max()) <= chosen.target_lolp)

        count = 1 + bisect_left(range(1, chosen.max_panels + 1), True, key=is_enough)
        return count if count <= chosen.max_panels else None

    def _seasons(self, hour: int) -> list[_Season]:
        cells = [] if self.missing_seasons(hour) else [(season, hour) for season in SEASONS]
        return [_Season(c, self._days[c[0]], self._distributions[c], self._loads[c]) for c in cells]

    def _yearly(self, by_state: Callable[..., Any], supply: Supply, hours: Iterable[int]) -> Floats:
        """For each hour, the sum over a year's days of a figure that depends on the hardware."""

        def total(one: _Season) -> float:
            return one.days * (supply.chances @ by_state(one, supply.curves(one.cell)))

        by_hour = map(self._seasons, hours)
        return np.array([sum(map(total, seasons)) if seasons else np.nan for seasons in by_hour])


def _chances_short(season: _Season, curves: list[Curve]) -> Floats:
    needed = np.array([curve.ghi_needed(season.load_kw) for curve in curves])
    return season.distribution.chance_below(needed).mean(axis=1)


def _shortfalls_kw(season: _Season, curves: list[Curve]) -> list[float]:
    """The mean of max(load - output, 0), which is the integral of P(output < y) up to the load."""
    tops = np.minimum([curve.output_kw[-1] for curve in curves], season.load_kw.max())
    levels = np.outer(tops, np.linspace(0, 1, _STEPS + 1))
    needed = np.array([curve.ghi_needed(row) for curve, row in zip(curves, levels, strict=True)])
    # Just above zero, the days without irradiance already count.
    chances = season.distribution.chance_below(np.maximum(needed, 1e-9))
    areas = integrate.cumulative_trapezoid(chances, levels, initial=0)
    return [
        (np.interp(season.load_kw, row, area) + np.maximum(season.load_kw - row[-1], 0)).mean()
        for row, area in zip(levels, areas, strict=True)
    ]


def _days_short(season: _Season, days: int, supply: Supply, random: np.random.Generator) -> int:
    by_state = random.multinomial(days, supply.chances)
    ghi = np.split(season.distribution.draw(days, random), by_state.cumsum()[:-1])
    curves = supply.curves(season.cell)
    output = np.concatenate([curve.output(own) for curve, own in zip(curves, ghi, strict=True)])
    return int((output < random.choice(season.load_kw, days) * (1 - 1e-12)).sum())
