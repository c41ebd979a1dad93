"""Offsets, counts and underperformance from the hand-made levels of one box."""

import numpy as np
import pandas as pd
import pytest

from models_py.strings import StringOptions, count_strings
from models_py.strings.counts import Counts
from models_py.strings.sweep import sweep_options, tally, with_scores


def counts(levels, ceilings=None, strings=20, **options):
    level = np.array(levels, dtype=float)[:, None]
    ceiling = level if ceilings is None else np.array(ceilings, dtype=float)[:, None]
    found = count_strings(level, ceiling, level * 0, np.array([strings]), StringOptions(**options))
    return Counts(*(one[:, 0].tolist() for one in found))


@pytest.mark.parametrize("gain", [0.98, 1, 1.015])
def test_a_fault_from_the_first_day_is_not_learned_as_an_offset(gain):
    found = counts([0.95 * gain] * 30)
    assert found.missing_strings == [1] * 30
    assert found.offset_pct[0] == pytest.approx(100 * (gain - 1))


def test_the_offset_uncovers_a_fault_in_a_box_that_reads_high():
    # By itself, 0.976 is under half a string short.
    assert counts([1.027] * 3 + [1.027 * 0.95] * 20).missing_strings == [0] * 3 + [1] * 20


def test_a_sure_day_stands_alone():
    assert counts([1, 1, 0.95, 1, 0.9, 0.9, 0]).missing_strings == [0, 0, 1, 0, 2, 2, 20]


def test_an_unsure_day_follows_the_days_around_it():
    ceilings = [0.95, 0.95, np.inf, 0.95, 1, 1, np.inf, 1]
    found = counts([0.95, 0.95, 0.5, 0.95, 1, 1, 0.5, 1], ceilings)
    assert found.missing_strings == [1, 1, 1, 1, 0, 0, 0, 0]


def test_days_without_a_level_have_no_count():
    found = counts([0.95, np.nan, 0.95])
    assert np.isnan([field[1] for field in found]).all()
    assert found.missing_strings[::2] == [1, 1]


def test_a_few_days_above_the_neighbours_do_not_make_the_rest_faulty():
    assert counts([1] * 10 + [1.05] * 3).missing_strings == [0] * 13


def test_a_steady_shortfall_under_a_string_is_underperformance():
    found = counts([1] * 8 + [0.97] * 8, strings=15)
    assert found.missing_strings == [0] * 16
    assert found.shortfall_pct == pytest.approx([0] * 8 + [3] * 8)
    assert counts([1, 1, 1, 0.97, 1, 1], strings=15).shortfall_pct == [0] * 6
    assert counts([0.97] * 8, strings=15, underperformance_pct=4).shortfall_pct == [0] * 8


def test_a_single_string_is_dead_or_weak():
    assert counts([0.01] * 4, strings=1).missing_strings == [1] * 4
    assert counts([0.7] * 4, strings=1).shortfall_pct == pytest.approx([30] * 4)


def test_the_published_method_remembers_nothing():
    assert counts([0.972] * 5, method="kmeans").missing_strings == [1] * 5
    assert counts([0.972] * 5).missing_strings == [0] * 5


def test_scores_of_the_published_plant():
    found = np.array([1] * 265 + [1] * 22 + [0] * 12 + [np.nan] + [0] * 756)
    inspected = np.array([1] * 265 + [0] * 22 + [1] * 13 + [0] * 756)
    row = with_scores(pd.DataFrame([tally(found, inspected)])).iloc[0]
    names = ["precision_pct", "recall_pct", "f1_pct"]
    assert row[names].tolist() == pytest.approx([92.3, 95.3, 93.8], abs=0.05)
    assert (row["mae_strings"], row["unevaluated_box_days"]) == (35 / 1056, 1)


def test_the_sweep_has_the_plants_setting_and_no_more_regions_than_places():
    found = sweep_options(StringOptions(region_count=3, group_count=5), places=4)
    assert {one.region_count for one in found} == {1, 2, 3, 4}
    assert {one.group_count for one in found} == {1, 2, 3, 4, 5}
