"""The likeliest sequence of states over a record, and how sure each day's state is.

This is the max-product form of the forward-backward algorithm for a hidden Markov model
(Rabiner, "A Tutorial on Hidden Markov Models", 1989), with one price for entering each state.
"""

import numpy as np

from models_py.arrays import Floats


def path_scores(odds: Floats, entry_costs: Floats) -> Floats:
    """For each day and state, the log odds of the best path that passes through it.

    `odds` is days by states. A change costs the `entry_costs` of the state that it leads to.
    State 0 is the ordinary one, in which a record begins for nothing.
    """
    # On so few values, `argmax` takes a fifth of the time of `max`.
    forward, backward = np.empty(odds.shape), np.empty(odds.shape)
    reached = np.r_[0, -entry_costs[1:]]
    for day, own in enumerate(odds):
        forward[day] = reached = reached + own
        reached = np.maximum(reached, reached[reached.argmax()] - entry_costs)
    ahead = np.zeros(len(entry_costs))
    for day in reversed(range(len(odds))):
        backward[day] = ahead
        ahead = ahead + odds[day]
        entered = ahead - entry_costs
        ahead = np.maximum(ahead, entered[entered.argmax()])
    return forward + backward
