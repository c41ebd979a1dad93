"""The chain of ages against a sum over every way in which a few days can have been cleaned."""

from itertools import product

import numpy as np
import pytest

from models_py.soiling.cleanings import age_chances


@pytest.mark.parametrize("partial_share", [0.0, 0.4])
def test_the_chances_of_each_age(partial_share):
    random = np.random.default_rng(0)
    days, ages = 3, 8
    likelihood, usual, if_clean = random.random((days, ages)), *random.random((2, days))
    expected, partial = np.zeros((days, ages)), np.zeros(days)
    for start, *path in product(range(ages), repeat=days + 1):
        chance, were_partial = 0.03 * 0.97**start / (1 - 0.97**ages), []
        for day, (before, age) in enumerate(zip([start, *path], path, strict=False)):
            cleaning, left = usual[day] if before else if_clean[day], int(0.85 * before)
            were_partial.append(0 < age <= left)
            if age == min(before + 1, ages - 1):
                chance *= 1 - cleaning
            elif were_partial[-1]:
                chance *= cleaning * partial_share / left
            else:
                chance *= cleaning * (1 - partial_share * (left > 0)) * (age == 0)
            chance *= likelihood[day, age]
        expected[range(days), path] += chance
        partial += chance * np.array(were_partial)
    chances, is_partial, log_likelihood = age_chances(likelihood, usual, if_clean, partial_share)
    np.testing.assert_allclose(chances, expected / expected[0].sum(), atol=1e-8)
    np.testing.assert_allclose(is_partial, partial / expected[0].sum(), atol=1e-8)
    assert log_likelihood == pytest.approx(np.log(expected[0].sum()))
