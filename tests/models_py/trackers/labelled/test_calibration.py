from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn import metrics
from sklearn.neighbors import KNeighborsClassifier

from benchmarks.thresholds import INTERVAL_S, MOUNT, labelled_plant
from models_py.physics.mounts import Mount
from models_py.trackers import TrackerOptions
from models_py.trackers import labelled as threshold
from models_py.trackers.labelled import scores
from models_py.trackers.labelled.calibration import TooFewLabelsError, _score
from models_py.trackers.labelled.choice import Pair, Rule, best_thresholds, roc_points
from models_py.trackers.labelled.days_to_label import worth_labelling
from models_py.trackers.labelled.features import REASONED, all_features, named_features
from models_py.trackers.labelled.neighbours import nearest_neighbours
from models_py.trackers.labelled.scores import STATES

OPTIONS = TrackerOptions()


def prepared(days, mount):
    samples, ratings, labels = labelled_plant(days, mount)
    curves = threshold.day_curves(samples, mount, ratings, INTERVAL_S, OPTIONS)
    return curves, all_features(curves), labels[curves.local_date].to_numpy()


@pytest.fixture(scope="module")
def plant():
    return prepared(300, MOUNT)


def calibrated(plant, rows=slice(None)):
    curves, features, labels = plant
    return threshold.calibrate(features.iloc[rows], labels[rows], curves.local_date[rows])


def held_out(found):
    return found.scores.query("period == 'held_out'").set_index("method")["macro_f1"]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ((0.91, 0.93, 0.05, 0.04, 1, 6), 70.52),
        ((0.91, 0.93, 0.01, 0.02, 4, 3), 352.63),
        ((0.85, 0.90, 0.01, 0.02, 2, 8), 239.06),
        ((1, 1, 0, 0, 1, 1), 10_000),
    ],
)
def test_mrpa_gives_the_published_values_and_floors_the_differences(given, expected):
    assert scores.mrpa(*given, floor=0.01) == pytest.approx(expected, abs=0.0051)


@pytest.mark.parametrize(("sign", "direction"), [(1, "above"), (-1, "below")])
def test_threshold_and_roc_agree_with_scikit_learn(sign, direction):
    random = np.random.default_rng(0)
    truth = random.random(200) < 0.3
    score = (1.5 * truth + random.normal(size=200)).round(1)
    features = pd.DataFrame({"x": sign * score, "constant": 1.0})
    [best] = best_thresholds(features, truth).itertuples()
    precision, recall, _ = metrics.precision_recall_curve(truth, score)
    assert best.direction == direction
    assert best.f1 == pytest.approx((2 * precision * recall / (precision + recall)).max())
    flagged = Rule("x", direction, best.threshold).holds(features)
    assert best.f1 == pytest.approx(metrics.f1_score(truth, flagged))
    assert best.auc == pytest.approx(metrics.roc_auc_score(truth, score))
    roc = roc_points(sign * score, truth, direction)
    area = metrics.auc(roc["false_positive_rate"], roc["true_positive_rate"])
    assert area == pytest.approx(best.auc)


def test_scores_agree_with_scikit_learn():
    labels, found = np.random.default_rng(1).integers(3, size=(2, 90))
    matrix = scores.confusion(labels, found)
    assert (matrix == metrics.confusion_matrix(labels, found)).all()
    assert scores.macro_f1(matrix) == pytest.approx(
        metrics.f1_score(labels, found, average="macro")
    )
    two = metrics.f1_score(labels % 2, found, labels=[0, 1], average="macro")
    assert scores.macro_f1(scores.confusion(labels % 2, found)) == pytest.approx(two)


def test_ten_right_days_of_ten_have_wilsons_interval():
    found = _score("moving_threshold", "held_out", np.diag([6, 4, 0]))
    interval = found["accuracy_low"], found["accuracy_high"]
    assert interval == pytest.approx((10 / (10 + 1.96**2), 1), abs=1e-4)


def test_neighbours_agree_with_scikit_learn():
    random = np.random.default_rng(2)
    # Values from a short list have no tails to cut.
    known = pd.DataFrame(random.integers(8, size=(60, 2)) * [1.0, 50.0], columns=["a", "b"])
    known = known.drop_duplicates()
    asked = pd.DataFrame(random.uniform(0, 7, (40, 2)) * [1, 50], columns=["a", "b"])
    labels, spread = random.integers(3, size=len(known)), known.std()
    model = KNeighborsClassifier(5, weights="distance").fit(known / spread, labels)
    pair = Pair(Rule("a", "below", 0), Rule("b", "above", 0))
    found = nearest_neighbours(pair, known, labels, asked)
    assert (found == model.predict(asked / spread)).all()


def test_one_stuck_tracker_in_five_is_found_on_held_out_days(plant):
    found = calibrated(plant)
    assert held_out(found).min() >= 0.92
    assert list(found.days["period"]) == ["calibration"] * 200 + ["validation"] * 100


def test_a_dual_axis_tracker_is_found_on_held_out_days():
    assert held_out(calibrated(prepared(150, Mount("dual_axis"))))["moving_threshold"] >= 0.92


def test_without_undefined_labels_skies_duller_than_any_labelled_stay_undefined(plant):
    curves, features, labels = plant
    found = calibrated(plant, np.flatnonzero(labels != "undefined"))
    assert held_out(found).min() >= 0.92
    assert set(found.pair.classify(features[curves.beam_share < 0.2])) == {scores.UNDEFINED}


def test_few_labels_carry_over_to_the_other_days(plant):
    _, features, labels = plant
    rows = np.sort([np.flatnonzero(labels == state)[::5][:8] for state in STATES], axis=None)
    pair = calibrated(plant, rows).pair
    assert pair.failure.feature in REASONED["failure"]
    states = np.take(STATES, pair.classify(features.drop(rows)))
    assert metrics.f1_score(np.delete(labels, rows), states, average="macro") >= 0.92


def test_random_labels_get_no_good_held_out_score(plant):
    curves, features, _ = plant
    labels = np.random.default_rng(3).choice(STATES, len(curves))
    assert held_out(calibrated((curves, features, labels))).max() < 0.42


def test_failures_that_all_come_late_are_shared_between_the_periods(plant):
    labels = plant[2]
    rows = np.r_[np.flatnonzero(labels == "working")[:30], np.flatnonzero(labels == "failure")[-6:]]
    periods = calibrated(plant, rows).days["period"]
    assert list(periods[30:]) == ["calibration"] * 4 + ["validation"] * 2


@pytest.mark.parametrize(("working", "failure"), [(40, 0), (0, 20), (40, 3), (5, 5)])
def test_too_few_labels_are_refused(plant, working, failure):
    rows = np.r_[
        np.flatnonzero(plant[2] == "working")[:working],
        np.flatnonzero(plant[2] == "failure")[:failure],
    ]
    with pytest.raises(TooFewLabelsError, match=f"{working} working, {failure} failure"):
        calibrated(plant, rows)


def test_a_feature_asked_for_alone_is_that_of_the_catalogue(plant):
    curves, features, _ = plant
    names = list(features.columns[::7])
    alone = named_features(curves.take(slice(5, 9)), names)
    assert alone.to_numpy() == pytest.approx(features[names][5:9].to_numpy(), abs=1e-9)
    ratio = features["measured_vs_tracking.rmse"] / features["measured_vs_fixed.rmse"]
    assert features["ratio.measured.rmse"].to_numpy() == pytest.approx(ratio.to_numpy(), rel=1e-5)


def test_a_day_without_a_feature_is_undefined():
    pair = Pair(Rule("a", "below", 0.5), Rule("b", "above", 0))
    features = pd.DataFrame({"a": [1, 1, 0, np.nan, 1], "b": [-1, 1, 1, 1, np.nan]})
    assert list(np.take(STATES, pair.classify(features))) == [*STATES, "undefined", "undefined"]


def test_curves_skip_outages_and_stow_and_drop_days_with_too_little_left():
    samples, ratings, _ = labelled_plant(3)
    first, second, third = samples["local_date"].unique()
    samples.loc[samples["local_date"] == first, "power_kw"] = 0.0
    samples.loc[samples["local_date"] == second, "wind_speed"] = 17.0
    curves = threshold.day_curves(samples, MOUNT, ratings, INTERVAL_S, OPTIONS)
    assert list(curves.local_date) == [third]
    calm = replace(OPTIONS, stow_wind_m_s=20)
    assert len(threshold.day_curves(samples, MOUNT, ratings, INTERVAL_S, calm)) == 2
    assert threshold.day_curves(samples.assign(ghi=0.0), MOUNT, ratings, INTERVAL_S, calm) is None


def test_the_curves_of_a_day_do_not_depend_on_the_days_read_with_it():
    samples, ratings, _ = labelled_plant(3)
    is_first = samples["local_date"] == samples["local_date"].min()
    samples.loc[is_first, "clear_ghi"] = np.nan
    together, alone = (
        threshold.day_curves(rows, MOUNT, ratings, INTERVAL_S, OPTIONS)
        for rows in (samples, samples[~is_first])
    )
    for name in ("measured", "clear_ghi"):
        assert getattr(together, name)[1:].tolist() == getattr(alone, name).tolist()


def test_rare_kinds_of_day_are_picked_and_common_ones_spread_out():
    days = pd.DataFrame({"kind": ["working"] * 80 + ["failure"] * 2})
    assert list(worth_labelling(days, 6).index) == [10, 30, 50, 70, 80, 81]
    assert len(worth_labelling(days, 500)) == 82
