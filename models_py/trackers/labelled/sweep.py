"""Moving a threshold across features: the best F1, the ROC curve and the area under it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats


class Rule(NamedTuple):
    """Holds on days whose feature is `above` or `below` the threshold."""

    feature: str
    direction: str
    threshold: float

    def holds(self, features: pd.DataFrame) -> Flags:
        values = features[self.feature].to_numpy()
        return values > self.threshold if self.direction == "above" else values < self.threshold


def best_thresholds(features: pd.DataFrame, is_positive: Flags) -> pd.DataFrame:
    """`feature`, `direction`, `threshold`, `f1` and `auc` of each column that varies.

    Values must be finite, and both classes present. A threshold lies midway between two
    neighbouring values; of equally good ones, the first from the low end is taken.
    """
    features = features.loc[:, np.ptp(features.to_numpy(), axis=0) > 0]
    values = np.ascontiguousarray(features.to_numpy().T)
    order = values.argsort(axis=1)
    values, positive = np.take_along_axis(values, order, axis=1), is_positive[order]
    days, positives = len(is_positive), is_positive.sum()
    under, hits_under = np.arange(1, days), positive.cumsum(axis=1)[:, :-1]
    is_cut = np.diff(values) > 0
    below = is_cut * 2 * hits_under / (under + positives)
    above = is_cut * 2 * (positives - hits_under) / (days - under + positives)
    is_above = above.max(axis=1) >= below.max(axis=1)
    f1 = np.where(is_above[:, None], above, below)
    rows, cut = np.arange(len(values)), f1.argmax(axis=1)
    rank_sum = is_positive @ features.rank().to_numpy()
    auc = (rank_sum - positives * (positives + 1) / 2) / (positives * (days - positives))
    return pd.DataFrame(
        {
            "feature": features.columns,
            "direction": np.where(is_above, "above", "below"),
            "threshold": (values[rows, cut] + values[rows, cut + 1]) / 2,
            "f1": f1[rows, cut],
            "auc": np.where(is_above, auc, 1 - auc),
        }
    )


def roc_points(values: Floats, is_positive: Flags, direction: str) -> pd.DataFrame:
    """The points of the ROC curve. At each, days at or beyond `threshold` count as positive."""
    # Importing it takes a second, which only a calibration should wait for.
    from sklearn.metrics import roc_curve

    sign = 1 if direction == "above" else -1
    alarms, hits, levels = roc_curve(is_positive, sign * values)
    rates = pd.DataFrame({"false_positive_rate": alarms, "true_positive_rate": hits})
    return rates.assign(point=rates.index, threshold=np.r_[np.nan, sign * levels[1:]])
