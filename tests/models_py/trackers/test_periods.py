"""Which days are judged by which."""

import numpy as np
import pytest

from models_py.trackers.label_free.periods import calendar_periods, searched_parts


def periods(*spans):
    days = np.concatenate([np.arange(*map(np.datetime64, span)) for span in spans])
    return [
        tuple(str(one[end].astype("datetime64[D]")) for one in period for end in (0, -1))
        for period in calendar_periods(days.astype(np.int64))
    ]


def test_a_short_record_learns_from_all_its_days():
    assert periods(("2023-01-20", "2023-03-20")) == [("2023-01-20", "2023-03-19") * 2]


@pytest.mark.parametrize(("end", "learned"), [("07-07", "05-31"), ("07-08", "06-30")])
def test_a_month_is_learned_from_on_the_seventh_of_the_next(end, learned):
    [(_, last, _, _)] = periods(("2023-01-01", f"2023-{end}"))
    assert last == f"2023-{learned}"


def test_each_year_has_its_own_window_and_the_first_borrows():
    assert periods(("2021-10-01", "2023-04-20")) == [
        ("2021-10-01", "2022-09-30", "2021-10-01", "2021-12-31"),
        ("2022-01-01", "2022-12-31", "2022-01-01", "2022-12-31"),
        ("2022-04-01", "2023-03-31", "2023-01-01", "2023-04-19"),
    ]


def test_a_window_reaches_over_a_gap():
    assert periods(("2019-01-01", "2020-01-01"), ("2023-05-01", "2023-06-11")) == [
        ("2019-01-01", "2019-12-31") * 2,
        ("2019-02-01", "2023-05-31", "2023-05-01", "2023-06-10"),
    ]


def test_only_a_large_record_is_searched_by_period():
    years = np.repeat([0, 1, 2], [30, 365, 100])
    assert [judged for judged, _ in searched_parts(years, 8)] == [slice(0, 495)]
    assert searched_parts(years, 132) == [
        (slice(0, 30), slice(0, 91)),
        (slice(30, 395), slice(0, 456)),
        (slice(395, 495), slice(334, 556)),
    ]
