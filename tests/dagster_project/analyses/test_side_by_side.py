from functools import partial

import pytest

from dagster_project.analyses.side_by_side import MIN_FITS_APART, side_by_side


@pytest.mark.parametrize("count", [0, 3, 3 * MIN_FITS_APART + 1])
def test_every_result_comes_in_order(count):
    found = side_by_side(partial(pow, number, 2) for number in range(count))
    assert list(found) == [number * number for number in range(count)]
