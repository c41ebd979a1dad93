"""The chain of ages against a sum over every way in which a few days can have been cleaned."""

from itertools import product

import numpy as np
import pytest

from models_py.soiling.cleanings import age_chances


def test_the_chances_of_each_age():
    random = np.random.default_rng(0)
    days, ages = 5, 700
    likelihood, usual, if_clean = random.random((days, ages)), *random.random((2, days))
    expected = np.zeros((days, ages))
    for start, cleanings in product(range(ages), product((False, True), repeat=days)):
        age, chance, path = start, 0.03 * 0.97**start, []
        for day, is_cleaned in enumerate(cleanings):
            cleaning = usual[day] if age else if_clean[day]
            age = 0 if is_cleaned else min(age + 1, ages - 1)
            chance *= (cleaning if is_cleaned else 1 - cleaning) * likelihood[day, age]
            path.append(age)
        expected[range(days), path] += chance
    chances, log_likelihood = age_chances(likelihood, usual, if_clean)
    np.testing.assert_allclose(chances, expected / expected[0].sum(), atol=1e-8)
    assert log_likelihood == pytest.approx(np.log(expected[0].sum()))
