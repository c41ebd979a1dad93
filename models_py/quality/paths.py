"""The cheapest sequence of states, for settings of a logger that seldom change."""

from collections.abc import Mapping

import numpy as np

from models_py.arrays import Floats, Ints

_NEVER = 1e6


def cheapest_path(
    costs: Floats,
    start: int,
    step_cost: float,
    cheap_steps: Mapping[int, Mapping[int, float]] | None = None,
) -> Ints:
    """Viterbi's path through `costs`, which are days by states, from the state `start`.

    On some days, `cheap_steps` gives the lower cost of moving up by so many states.
    """
    prices = [price for day in (cheap_steps or {}).values() for price in day.values()]
    # Mostly no stretch of days saves a step's cost in any other state.
    known = np.minimum(costs, _NEVER)
    saved = np.cumsum(known[:, start, None] - known, axis=0)
    lowest = np.minimum.accumulate(saved.clip(max=0), axis=0)
    if (saved - lowest).max(initial=0) < min([step_cost, *prices]):
        return np.full(len(costs), start)
    states = np.arange(costs.shape[1])
    total = np.where(states == start, 0, step_cost)
    came_from = np.zeros(costs.shape, dtype=int)
    for day, cost in enumerate(costs):
        came_from[day] = np.where(total <= total.min() + step_cost, states, total.argmin())
        best = np.minimum(total, total.min() + step_cost)
        for move, price in (cheap_steps or {}).get(day, {}).items():
            offer = np.roll(total, move) + price
            came_from[day] = np.where(offer < best, np.roll(states, move), came_from[day])
            best = np.minimum(best, offer)
        total = best + cost
    path = [int(total.argmin())]
    for row in came_from[:0:-1]:
        path.append(row[path[-1]])
    return np.array(path[::-1])
