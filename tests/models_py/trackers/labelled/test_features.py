import numpy as np
import pytest
import similaritymeasures as library
from scipy.spatial.distance import directed_hausdorff
from scipy.stats import pearsonr

from models_py.trackers.labelled.curve_features import GENERAL, tsfresh_features
from models_py.trackers.labelled.similarity import MEASURES

TIME = np.linspace(0, 1, 36)
ORACLES = {
    "pearson": lambda a, b: pearsonr(a[:, 1], b[:, 1]).statistic,
    "mae": lambda a, b: library.mae(a[:, 1], b[:, 1]),
    "mse": lambda a, b: library.mse(a[:, 1], b[:, 1]),
    "rmse": lambda a, b: library.mse(a[:, 1], b[:, 1]) ** 0.5,
    "area": library.area_between_two_curves,
    "hausdorff": lambda a, b: max(directed_hausdorff(a, b)[0], directed_hausdorff(b, a)[0]),
    "frechet": library.frechet_dist,
    "pcm": library.pcm,
    "curve_length": library.curve_length_measure,
    "dtw": lambda a, b: library.dtw(a, b)[0],
}


def curves(seed):
    """Bells from smooth to ragged, the last one clipped."""
    random = np.random.default_rng(seed)
    noise = (
        random.normal(size=(8, len(TIME)))
        * random.permutation(np.geomspace(0.002, 0.4, 8))[:, None]
    )
    found = np.sin(np.pi * TIME) ** random.uniform(0.3, 2, (8, 1)) + noise
    found[-1] = np.minimum(found[-1], 0.75)
    return found


@pytest.mark.parametrize("name", MEASURES)
def test_similarity_agrees_with_the_libraries(name):
    one, other = curves(1), curves(2)
    other[0] = one[0]
    expected = [
        ORACLES[name](np.c_[TIME, a], np.c_[TIME, b]) for a, b in zip(one, other, strict=True)
    ]
    assert MEASURES[name](one, other) == pytest.approx(expected, rel=1e-9, abs=1e-12)


def test_general_features_agree_with_tsfresh():
    given = np.vstack([curves(3), curves(4) - curves(5)])
    expected = tsfresh_features(given, list(GENERAL))
    for name, feature in GENERAL.items():
        assert feature(given) == pytest.approx(expected[name].to_numpy(), abs=1e-9), name
