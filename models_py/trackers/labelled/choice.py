"""Choosing a gate and a failure rule, by moving thresholds across the labelled days' features."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, Ints
from models_py.trackers.labelled import scores
from models_py.trackers.labelled.features import BEAM_SHARE, REASONED
from models_py.trackers.labelled.scores import FAILURE, UNDEFINED

_CALIBRATING_SHARE = 2 / 3
# A period with under half of its due share of a state says little about that state.
_MIN_DUE_SHARE = 0.5
# With fewer days on a side, one of hundreds of features separates them by luck, so only
# those with a physical reason compete.
_OPEN_SEARCH_DAYS = 30
# Features of each task that are paired. Rank enters MRPA twice, so lower ones cannot win.
_SHORTLIST_LENGTH = 10
# The least difference that the thesis's scores, of two decimals, can show.
_MIN_DIFFERENCE = 0.01
# Without undefined labels, a day is undefined under this share of the dullest labelled
# day's beam share, since the labels say nothing about such skies.
_DULLEST_DAY_SHARE = 0.7


class Rule(NamedTuple):
    """Holds on days whose feature is `above` or `below` the threshold."""

    feature: str
    direction: str
    threshold: float

    def holds(self, features: pd.DataFrame) -> Flags:
        values = features[self.feature].to_numpy()
        return values > self.threshold if self.direction == "above" else values < self.threshold


@dataclass(frozen=True)
class Pair:
    """A day is undefined if the gate holds, else a failure if the failure rule holds."""

    gate: Rule
    failure: Rule

    @property
    def features(self) -> list[str]:
        return list(dict.fromkeys([self.gate.feature, self.failure.feature]))

    def classify(self, features: pd.DataFrame) -> Ints:
        is_unknown = features[self.features].isna().any(axis=1).to_numpy()
        return scores.verdicts(self.gate.holds(features) | is_unknown, self.failure.holds(features))


@dataclass(frozen=True)
class Choice:
    # The winner as it was ranked, and with its thresholds set again on all labelled days.
    ranked: Pair
    pair: Pair
    is_calibrating: Flags
    # A row per task and feature, and a row per pair of shortlisted features, the best first.
    rules: pd.DataFrame
    pairs: pd.DataFrame


def choose(features: pd.DataFrame, labels: Ints, dates: Ints) -> Choice:
    """Set thresholds on the earlier days, and rank their pairs with the later ones."""
    is_calibrating = _calibrating(labels, dates)
    rules = {
        task: _ranked_rules(task, features[rows], is_positive[rows])
        for task, (days, is_positive) in tasks(labels).items()
        for rows in [days & is_calibrating]
    }
    if "gate" not in rules:
        least = _DULLEST_DAY_SHARE * features[BEAM_SHARE].min()
        gate = pd.DataFrame([Rule(BEAM_SHARE, "below", least)])
        rules["gate"] = gate.assign(task="gate", is_shortlisted=True)
    gates, failures = (
        [Rule(*row) for row in table.loc[table["is_shortlisted"], list(Rule._fields)].to_numpy()]
        for table in (rules["gate"], rules["failure"])
    )
    pairs = _ranked_pairs(gates, failures, features, labels, is_calibrating)
    gate_at, failure_at = divmod(pairs.index[0], len(failures))
    table = pd.concat(rules.values(), ignore_index=True)
    best = {"gate": gates[gate_at], "failure": failures[failure_at]}
    refitted = {
        task: _refitted(best[task], features[days], is_positive[days])
        for task, (days, is_positive) in tasks(labels).items()
    }
    return Choice(Pair(**best), Pair(**best | refitted), is_calibrating, table, pairs)


def _refitted(rule: Rule, features: pd.DataFrame, is_positive: Flags) -> Rule:
    """Labels are scarce, so once the choice is made the validation days place the threshold too."""
    [again] = best_thresholds(features[[rule.feature]], is_positive).itertuples()
    return rule._replace(threshold=again.threshold) if again.direction == rule.direction else rule


def tasks(labels: Ints) -> dict[str, tuple[Flags, Flags]]:
    """The days that each task is about, and the ones it should flag."""
    found = {"failure": (labels != UNDEFINED, labels == FAILURE)}
    if (labels == UNDEFINED).any():
        found["gate"] = np.full(len(labels), True), labels == UNDEFINED
    return found


def place_in_state(labels: Ints, dates: Ints) -> Floats:
    """Each day's place, from 0 to 1, among the dates that have its label."""
    rank = pd.Series(dates).groupby(labels).rank(method="dense")
    return ((rank - 0.5) / rank.groupby(labels).transform("max")).to_numpy()


def _calibrating(labels: Ints, dates: Ints) -> Flags:
    """The first two thirds of the dates; of each state's dates, if its days bunch in one period."""
    is_early = place_in_state(np.zeros_like(labels), dates) < _CALIBRATING_SHARE
    early = pd.Series(is_early).groupby(labels).mean()
    due = np.minimum(early / _CALIBRATING_SHARE, (1 - early) / (1 - _CALIBRATING_SHARE))
    if due.min() >= _MIN_DUE_SHARE:
        return is_early
    return place_in_state(labels, dates) < _CALIBRATING_SHARE


def _ranked_rules(task: str, features: pd.DataFrame, is_positive: Flags) -> pd.DataFrame:
    rules = best_thresholds(features, is_positive)
    reason = rules["feature"].map({name: at for at, name in enumerate(REASONED[task])})
    rules = rules.assign(task=task, reason=reason, f1=rules["f1"].round(12))
    rules = rules.sort_values(["f1", "reason", "auc"], ascending=[False, True, False])
    is_reasoned = rules.pop("reason").notna()
    is_open = min(is_positive.sum(), (~is_positive).sum()) >= _OPEN_SEARCH_DAYS
    may_compete = is_reasoned | (is_open or not is_reasoned.any())
    return rules.assign(
        f1_rank=np.arange(1, len(rules) + 1),
        is_shortlisted=may_compete & (may_compete.cumsum() <= _SHORTLIST_LENGTH),
    )


def _ranked_pairs(
    gates: list[Rule],
    failures: list[Rule],
    features: pd.DataFrame,
    labels: Ints,
    is_calibrating: Flags,
) -> pd.DataFrame:
    """Every pair by falling MRPA, indexed by its place in the product of the two lists."""
    closed, failed = (np.array([r.holds(features) for r in rules]) for rules in (gates, failures))
    found = scores.verdicts(closed[:, None], failed[None]).reshape(-1, len(labels))
    pairs = pd.DataFrame(
        [(*gate, *failure) for gate in gates for failure in failures],
        columns=[f"{task}_{field}" for task in ("gate", "failure") for field in Rule._fields],
    )
    for period, rows in (("calibration", is_calibrating), ("validation", ~is_calibrating)):
        matrices = scores.confusion(labels[rows], found[:, rows])
        pairs[f"{period}_f1"] = scores.macro_f1(matrices).round(12)
        pairs[f"{period}_accuracy"] = scores.accuracy(matrices)
        pairs[f"{period}_rank"] = pairs[f"{period}_f1"].rank(method="min", ascending=False)
    # A change within the standard error of a share is luck, and earns no reward.
    floor = max(_MIN_DIFFERENCE, 0.5 / np.sqrt((~is_calibrating).sum()))
    pairs["mrpa"] = scores.mrpa(
        pairs["validation_f1"],
        pairs["validation_accuracy"],
        pairs["validation_f1"] - pairs["calibration_f1"],
        pairs["validation_accuracy"] - pairs["calibration_accuracy"],
        pairs["calibration_rank"],
        pairs["validation_rank"],
        floor,
    )
    pairs = pairs.sort_values("mrpa", ascending=False, kind="stable")
    return pairs.assign(mrpa_rank=np.arange(1, len(pairs) + 1))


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
