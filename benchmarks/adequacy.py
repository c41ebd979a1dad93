"""The household simulation against a plain event loop, and the fits against SciPy's defaults."""

import heapq
import random
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.measure import measure
from models_py.adequacy import Household
from models_py.adequacy.distribution_tables import irradiance_tables
from models_py.adequacy.household import capacity_states
from models_py.adequacy.household_simulation import simulate_household
from models_py.adequacy.seasons import seasonal_samples
from models_py.simulate.climates import CLIMATES, recorded_year

YEARS = 1_000_000
REPEATS = 3
SCIPY_DISTRIBUTIONS = (
    stats.genextreme.fit,
    stats.norm.fit,
    partial(stats.lognorm.fit, floc=0),
    partial(stats.gamma.fit, floc=0),
    partial(stats.weibull_min.fit, floc=0),
    partial(stats.beta.fit, floc=0),
)


def event_loop(system: Household, years: float) -> float:
    """Downtime in percent, from one event at a time off a heap, with the same tallies."""
    draw, count = random.Random(0).weibullvariate, system.group_count
    parts = [system.group] * count + list(system.in_series)
    lives = [(one.life_scale, one.failure_shape) for one in parts]
    repairs = [(one.repair_scale, one.repair_shape) for one in parts]
    events = sorted((draw(*life), part) for part, life in enumerate(lives))
    stays, visits, is_up = [0.0] * (count + 1), [0] * (count + 1), [True] * len(parts)
    now, groups, stopped, state = 0.0, count, 0, count
    while now < years:
        when, part = heapq.heappop(events)
        stays[state] += when - now
        now, is_up[part] = when, not is_up[part]
        step = 1 if is_up[part] else -1
        if part < count:
            groups += step
        else:
            stopped -= step
        before, state = state, 0 if stopped else groups
        visits[state] += state != before
        heapq.heappush(events, (now + draw(*(lives if is_up[part] else repairs)[part]), part))
    return 100 * stays[0] / now


def timed(work: Callable[[], Any], repeats: int = REPEATS) -> tuple[float, Any]:
    """The least processor time of some runs, and the result."""
    seconds = []
    for _ in range(repeats):
        started = time.process_time()
        result = work()
        seconds.append(time.process_time() - started)
    return min(seconds), result


def simulation() -> None:
    system = Household()
    baseline, down_pct = timed(lambda: event_loop(system, YEARS))
    print(f"{YEARS:,} system-years, down {capacity_states(system).states['time_pct'][0]:.4f}%")
    print(f"  event loop  {baseline:6.3f} s, down {down_pct:.4f}%")
    for one in (system, replace(system, repair_policy="one_visit")):
        seconds, found = timed(partial(simulate_household, one, YEARS))
        code = (
            "from models_py.adequacy.household_simulation import Household, simulate_household; "
            f"simulate_household(Household(repair_policy={one.repair_policy!r}), {YEARS})"
        )
        print(
            f"  {one.repair_policy:11} {seconds:6.3f} s, down {found['time_pct'][0]:.4f}% "
            f"+- {found['time_error_pct'][0]:.4f}, {baseline / seconds:.0f} times faster, "
            f"{measure('-c', code).peak_gb:.2f} GB"
        )


def decade() -> pd.DataFrame:
    """Simulated: each day is one of Miami's recorded year, from up to ten days away."""
    rng, dates = np.random.default_rng(0), pd.date_range("2011-01-01", periods=3650)
    days = recorded_year("miami")["ghi"].to_numpy().reshape(365, 24)
    ghi = days[(dates.day_of_year + rng.integers(-10, 11, len(dates))) % 365].ravel()
    return pd.DataFrame(
        {
            "local_date": dates.repeat(24),
            "hour": np.tile(np.arange(24), len(dates)),
            "ghi": ghi * rng.normal(1, 0.02, len(ghi)),
        }
    )


def fits() -> None:
    samples = seasonal_samples(decade(), CLIMATES["miami"].site.latitude)
    seconds, found = timed(lambda: irradiance_tables(samples))
    cells = found.models.loc[found.models["is_best"], ["season", "hour"]].to_numpy()
    lit = [ghi[ghi > 0] for ghi in (samples[season, hour].ghi for season, hour in cells)]
    with warnings.catch_warnings(action="ignore"):
        baseline, _ = timed(
            lambda: [fit(ghi) for ghi in lit for fit in SCIPY_DISTRIBUTIONS], repeats=1
        )
    one_season, _ = timed(
        lambda: irradiance_tables({k: one for k, one in samples.items() if k[0] == "summer"})
    )
    print(f"Ten simulated years, {len(cells)} seasons and hours with light")
    print(f"  SciPy's fits alone              {baseline:5.2f} s")
    print(
        f"  fits, tests and histograms      {seconds:5.2f} s, {baseline / seconds:.0f} times faster"
    )
    print(f"  one season, as after a new day  {one_season:5.2f} s")


if __name__ == "__main__":
    simulation()
    fits()
