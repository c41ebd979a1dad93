"""Which days are most worth labelling."""

import numpy as np
import pandas as pd

from models_py.trackers.labelled.curves import DayCurves
from models_py.trackers.labelled.features import BEAM_SHARE, MIXTURE_LEAD, named_features

# The share of each kind of day among those picked. A calibration needs all three states, and
# learns most near the boundary, but a person can label few of those days with confidence.
_KINDS = {"failure": 0.3, "working": 0.3, "doubtful": 0.2, "dull": 0.2}
# With less of its light in the beam, a day shows little of where the modules face.
_DULL_BEAM_SHARE = 0.4
# Neither account of the day fits even a fifth better than the other.
_CLOSE_LEAD = np.log(1.2)


def kinds_of_day(curves: DayCurves, states: pd.Series) -> np.ndarray:
    """Each day's kind. It is doubtful if the call is close, or at odds with the given state."""
    beam, lead = named_features(curves, [BEAM_SHARE, MIXTURE_LEAD]).to_numpy().T
    guess = np.where(lead > 0, "failure", "working")
    is_doubtful = (np.abs(lead) < _CLOSE_LEAD) | (guess != states.to_numpy())
    return np.where(beam < _DULL_BEAM_SHARE, "dull", np.where(is_doubtful, "doubtful", guess))


def worth_labelling(days: pd.DataFrame, count: int) -> pd.DataFrame:
    """Up to `count` rows, each `kind` spread evenly over its rows, which are in order of date.

    What one kind cannot fill goes to the others.
    """
    place = days.groupby("kind").cumcount()
    turn = (place + 0.5) / days["kind"].map(_KINDS)
    quotas = days.loc[turn.nsmallest(count).index, "kind"].value_counts()
    picked = [
        rows[((np.arange(quota) + 0.5) * len(rows) / quota).astype(int)]
        for kind, quota in quotas.items()
        for rows in [np.flatnonzero(days["kind"] == kind)]
    ]
    return days.iloc[np.sort(np.concatenate(picked))]
