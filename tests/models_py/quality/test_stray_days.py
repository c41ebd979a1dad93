"""Records written out as stretches of a first date, a count of days and a logged share."""

import numpy as np
import pytest

from models_py.quality.stray_days import stray_days

MONTH = ("2021-06-01", 30, 1)
TYPICAL_YEAR = [(f"{1976 + 7 * month % 29}-{month + 1:02}-01", 28, 1) for month in range(12)]


@pytest.mark.parametrize(
    ("kept", "stray", "is_one_file"),
    [
        ([MONTH], [("2022-04-26", 1, 0.007)], False),
        ([MONTH], [("2021-07-15", 1, 0.04), ("2020-01-05", 1, 0.007)], True),
        ([MONTH], [("2022-04-26", 1, 1)], True),
        ([MONTH], [("2000-01-01", 3, 1)], False),
        ([MONTH], [("2019-01-01", 5, 1)], True),
        ([("2021-06-01", 5, 1)], [("1999-12-31", 40, 1)], False),
        ([MONTH, ("2022-04-26", 3, 1)], [], True),
        ([MONTH, ("2019-03-04", 1, 1)], [], False),
        ([MONTH, ("2016-01-01", 31, 1)], [], False),
        ([("2005-01-01", 365, 1), MONTH], [], True),
        ([("2020-06-10", 1, 0.007), ("2021-06-10", 2, 0.007)], [], False),
        (TYPICAL_YEAR, [], True),
    ],
)
def test_only_what_a_wrong_clock_explains_is_stray(kept, stray, is_one_file):
    record = sorted(
        (np.datetime64(first).astype(int) + day, share, (first, count, share) in stray)
        for first, count, share in kept + stray
        for day in range(count)
    )
    days, logged, expected = map(np.array, zip(*record, strict=True))
    assert stray_days(days, logged, lambda *_: is_one_file).tolist() == expected.tolist()
