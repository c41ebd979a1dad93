"""A day of hourly means, without a sensor."""

import numpy as np
import pytest

from models_py.losses.plateaus import find_plateaus

CLEAR = np.array([100, 300, 500, 700, 850, 950, 1000, 950, 850, 700, 500, 300, 100.0])


@pytest.mark.parametrize(("hours", "expected"), [([4, 5, 6], []), ([4, 5, 6, 7], [4, 5, 6, 7])])
def test_three_level_hours_may_be_cloud_and_four_are_a_limit(hours, expected):
    power = CLEAR.copy()
    power[hours] = 500
    power[[2, 10]] = 470
    found = find_plateaus(power[None], CLEAR[None], np.array([False]), 1.0)
    assert np.flatnonzero(found).tolist() == expected
