"""The likeliest sequence of states over a record, and how sure each day's state is.

This is the max-product form of the forward-backward algorithm for a hidden Markov model
(Rabiner, "A Tutorial on Hidden Markov Models", 1989), with one price for entering each state.
"""

import numpy as np

from models_py.arrays import Floats
from models_py.compiled import compiled


@compiled
def path_scores(odds: Floats, entry_costs: Floats) -> Floats:
    """For each day and state, the log odds of the best path that passes through it.

    `odds` is days by states. A change costs the `entry_costs` of the state that it leads to.
    State 0 is the ordinary one, in which a record begins for nothing.
    """
    count, states = odds.shape
    scores, reached, ahead = np.empty(odds.shape), np.zeros(states), np.zeros(states)
    for state in range(1, states):
        reached[state] = -entry_costs[state]
    for day in range(count):
        best = -np.inf
        for state in range(states):
            scores[day, state] = reached[state] + odds[day, state]
            best = max(best, scores[day, state])
        for state in range(states):
            reached[state] = max(scores[day, state], best - entry_costs[state])
    for day in range(count - 1, -1, -1):
        best = -np.inf
        for state in range(states):
            scores[day, state] += ahead[state]
            ahead[state] += odds[day, state]
            best = max(best, ahead[state] - entry_costs[state])
        for state in range(states):
            ahead[state] = max(ahead[state], best)
    return scores
