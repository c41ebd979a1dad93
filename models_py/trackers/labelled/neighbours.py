"""The learned model: a vote of the nearest labelled days in the plane of the chosen features."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from models_py.arrays import Ints
from models_py.trackers.labelled.choice import Pair
from models_py.trackers.labelled.scores import STATES, UNDEFINED

# Ratios have long tails, which would squeeze all other days together.
_TAIL_PCT = 2
# Enough for one wrong label to be outvoted.
_NEIGHBOUR_COUNT = 5


def nearest_neighbours(
    pair: Pair, labelled: pd.DataFrame, labels: Ints, features: pd.DataFrame
) -> Ints:
    """The states of the days in `features`. Nearer neighbours weigh more.

    `labelled` has the features of the days with `labels`.
    """
    known, asked = (frame[pair.features].to_numpy() for frame in (labelled, features))
    low, high = np.percentile(known, [_TAIL_PCT, 100 - _TAIL_PCT], axis=0)
    is_unknown = np.isnan(asked).any(axis=1)
    known, asked = np.clip(known, low, high), np.clip(np.nan_to_num(asked), low, high)
    spread = np.where(high > low, known.std(axis=0), 1)
    ranks = np.arange(1, min(_NEIGHBOUR_COUNT, len(known)) + 1)
    distances, nearest = KDTree(known / spread).query(asked / spread, ranks)
    votes = (labels[nearest, None] == np.arange(len(STATES))) / (distances[..., None] + 1e-9)
    if not (labels == UNDEFINED).any():
        is_unknown |= pair.gate.holds(features)
    return np.where(is_unknown, UNDEFINED, votes.sum(axis=1).argmax(axis=1))
