"""Calibrating on labelled days, and scoring the result on days that had no say in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from models_py.arrays import Ints
from models_py.trackers.labelled import scores
from models_py.trackers.labelled.choice import (
    Choice,
    Pair,
    choose,
    place_in_state,
    roc_points,
    tasks,
)
from models_py.trackers.labelled.neighbours import nearest_neighbours
from models_py.trackers.labelled.scores import STATES, UNDEFINED

THRESHOLDS, LEARNED = "moving_threshold", "nearest_neighbours"
# Fewer dates of a state leave none for one of calibrating, validating and holding out.
MIN_STATE_DATES = 4
# Fewer days give a score that says nothing.
_MIN_DAYS = 12
# Each part is held out in turn, which leaves four fifths of the labels to choose with.
_FOLD_COUNT = 5


class TooFewLabelsError(ValueError):
    """The labels cannot support a calibration. The text says what to add."""


@dataclass(frozen=True)
class Calibration:
    pair: Pair
    rules: pd.DataFrame
    roc: pd.DataFrame
    pairs: pd.DataFrame
    scores: pd.DataFrame
    confusion: pd.DataFrame
    # For each given day, its `period` and `held_out_state`; null if its label was not used.
    days: pd.DataFrame


def calibrate(features: pd.DataFrame, states: Sequence[str], dates: np.ndarray) -> Calibration:
    """Choose a pair with all labelled days, and estimate how it does on others.

    MRPA selects on the validation days, so their score flatters. For the `held_out` score, the
    whole choice is made again without each fold, a run of consecutive dates of each state, and that
    fold is then classified. Undefined labels are left out if they are too few for a gate, and so
    are features that some labelled day lacks. `features` is from `all_features`, with one of
    `states` and of `dates` for each row.
    """
    labels = np.array([STATES.index(state) for state in states], dtype=np.int64)
    dates = np.asarray(dates, dtype="datetime64[D]").astype(np.int64)
    used = _usable_days(labels, dates)
    features, labels, dates = features.iloc[used].dropna(axis=1), labels[used], dates[used]
    choice = choose(features, labels, dates)
    early, late = choice.is_calibrating, ~choice.is_calibrating
    found, held_out = choice.ranked.classify(features), _held_out(features, labels, dates)
    learned = nearest_neighbours(choice.pair, features[early], labels[early], features[late])
    matrices = {
        (THRESHOLDS, "calibration"): scores.confusion(labels[early], found[early]),
        (THRESHOLDS, "validation"): scores.confusion(labels[late], found[late]),
        (LEARNED, "validation"): scores.confusion(labels[late], learned),
        **{(method, "held_out"): scores.confusion(labels, one) for method, one in held_out.items()},
    }
    days = {
        "period": np.where(early, "calibration", "validation"),
        "held_out_state": np.take(STATES, held_out[THRESHOLDS]),
    }
    chosen = {"gate": choice.pair.gate, "failure": choice.pair.failure}
    applied = [
        chosen[task].threshold if feature == chosen[task].feature else np.nan
        for task, feature in zip(choice.rules["task"], choice.rules["feature"], strict=True)
    ]
    return Calibration(
        pair=choice.pair,
        rules=choice.rules.assign(is_chosen=~np.isnan(applied), applied_threshold=applied),
        roc=_roc(choice, features, labels),
        pairs=choice.pairs,
        scores=pd.DataFrame([_score(*key, matrix) for key, matrix in matrices.items()]),
        confusion=pd.DataFrame(
            [
                (*key, *cell, count)
                for key, matrix in matrices.items()
                for cell, count in zip(product(STATES, STATES), matrix.ravel(), strict=True)
            ],
            columns=["method", "period", "label", "state", "day_count"],
        ),
        days=pd.DataFrame(days, index=used).reindex(range(len(states))),
    )


def _usable_days(labels: Ints, dates: Ints) -> Ints:
    working, failure, undefined = (len(set(dates[labels == code])) for code in range(len(STATES)))
    least = MIN_STATE_DATES
    used = np.flatnonzero((labels != UNDEFINED) | (undefined >= least))
    if min(working, failure) < least or len(used) < _MIN_DAYS:
        raise TooFewLabelsError(
            f"at least {_MIN_DAYS} labelled days, with working and failure on {least} "
            f"dates each; there are {working} working, {failure} failure and {undefined} undefined"
        )
    return used


def _held_out(features: pd.DataFrame, labels: Ints, dates: Ints) -> dict[str, Ints]:
    fold = (place_in_state(labels, dates) * _FOLD_COUNT).astype(int)
    found = {method: np.empty_like(labels) for method in (THRESHOLDS, LEARNED)}
    for number in np.unique(fold):
        is_out = fold == number
        known, asked, answers = features[~is_out], features[is_out], labels[~is_out]
        pair = choose(known, answers, dates[~is_out]).pair
        found[THRESHOLDS][is_out] = pair.classify(asked)
        found[LEARNED][is_out] = nearest_neighbours(pair, known, answers, asked)
    return found


def _roc(choice: Choice, features: pd.DataFrame, labels: Ints) -> pd.DataFrame:
    curves = []
    for task, (days, is_positive) in tasks(labels).items():
        rows = days & choice.is_calibrating
        for rule in choice.rules.query("is_shortlisted and task == @task").itertuples():
            values = features[rule.feature].to_numpy()[rows]
            points = roc_points(values, is_positive[rows], rule.direction)
            curves.append(points.assign(task=task, feature=rule.feature))
    return pd.concat(curves, ignore_index=True)


def _score(method: str, period: str, matrix: Ints) -> dict[str, object]:
    count = int(matrix.sum())
    low, high = binomtest(int(matrix.trace()), count).proportion_ci(method="wilson")
    return {
        "method": method,
        "period": period,
        "day_count": count,
        "macro_f1": float(scores.macro_f1(matrix)),
        "accuracy": float(scores.accuracy(matrix)),
        "accuracy_low": low,
        "accuracy_high": high,
    }
