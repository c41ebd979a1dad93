"""What the steps of a ratio mean, on ratios that are written out by hand."""

import numpy as np
import pytest

from models_py.arrays import runs
from models_py.losses.capacity import follow_capacity


def levels(*parts):
    """From pairs of a number of days and their level, with a little noise."""
    ratio = np.concatenate([np.broadcast_to(level, days) for days, level in parts])
    return ratio * np.random.default_rng(0).normal(1, 0.003, len(ratio))


def losses(ratio, **more):
    lost = follow_capacity(ratio, 0.06, **more).lost_share
    return [(first, end, round(lost[end - 1], 2)) for first, end in runs(lost > 0)]


def test_a_drop_lasts_until_its_repair_however_long_that_takes():
    assert losses(levels((100, 1), (900, 0.5), (50, 1))) == [(100, 1000, 0.5)]


@pytest.mark.parametrize("before", [20, 300])
def test_the_return_from_a_gain_that_passes_is_no_loss(before):
    ratio = levels((before, 1), (40, 1.25), (200, 1))
    found = follow_capacity(ratio, 0.06)
    assert not found.lost_share.any()
    assert runs(found.is_gain) == [(before, before + 40)]
    assert found.size[-1] == 1


def test_nor_is_the_end_of_a_gain_that_came_slowly():
    assert losses(levels((300, 1), (50, np.linspace(1, 1.15, 50)), (100, 1))) == []


def test_a_record_that_begins_above_what_the_rating_gives_begins_with_a_gain():
    ratio = levels((40, 1.05), (60, 0.88))
    assert losses(ratio, most_start=0.95) == []
    assert losses(ratio) == [(40, 100, 0.16)]


def test_a_gain_that_lasts_is_growth_and_can_be_lost_again():
    found = follow_capacity(levels((200, 1), (400, 1.4), (50, 1.12)), 0.06)
    assert found.size[[199, 200, -1]] == pytest.approx([1, 1.4, 1.4], abs=0.01)
    assert found.lost_share[[599, 600]] == pytest.approx([0, 0.2], abs=0.01)


def test_rain_during_a_fault_does_not_mend_it():
    dirt = np.linspace(1, 0.85, 100)
    ratio = levels((100, 1), (100, 0.6 * dirt), (100, 0.6), (30, 1))
    assert losses(ratio) == [(100, 300, 0.4)]


def test_a_blip_within_the_noise_does_not_wear_a_fault_down():
    ratio = levels((100, 1), (100, 0.8), (10, 0.835), (100, 0.8))
    assert losses(ratio) == [(100, 310, 0.2)]


def test_a_repair_that_leaves_a_part_undone_leaves_that_part():
    assert losses(levels((100, 1), (50, 0.6), (50, 0.8))) == [(100, 200, 0.2)]


def test_what_fades_away_or_comes_each_year_is_no_fault():
    assert losses(levels((100, 1), (60, np.linspace(0.8, 1, 60)), (60, 1))) == []
    assert losses(levels(*[(300, 1), (65, 0.85)] * 3)) == []


def test_a_device_that_starts_low_is_faulty_only_against_a_known_level():
    ratio = levels((60, 0.9), (60, 1))
    assert losses(ratio, least_start=0.95) == [(0, 60, 0.1)]
    assert losses(ratio) == []
