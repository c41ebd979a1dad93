"""The model of a plant, by hand."""

import numpy as np
import pytest

from models_py.losses import lost, power, regainable

SOUND_KW = np.array([1000.0, 400.0])
STATES = {
    "soiling": np.array(0.9),
    "strings": np.array(0.8),
    "clipping": np.array(700.0),
    "derating": np.array(560.0),
    "curtailment": np.array([500.0, np.nan]),
}


def test_each_cause_takes_what_is_left_by_those_below_it():
    assert power(SOUND_KW, STATES) == pytest.approx([500, 288])
    assert {cause: kw.round(6).tolist() for cause, kw in lost(SOUND_KW, STATES).items()} == {
        "soiling": [100, 40],
        "strings": [180, 72],
        "clipping": [20, 0],
        "derating": [140, 0],
        "curtailment": [60, 0],
    }


def test_a_repair_regains_nothing_behind_a_cap():
    assert regainable(SOUND_KW, STATES, "strings") == pytest.approx([0, 72])
    assert regainable(SOUND_KW, STATES, "curtailment") == pytest.approx([60, 0])
