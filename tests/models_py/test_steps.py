"""The search for steps, on ratios with known steps and known noise."""

import numpy as np
import pytest

from models_py.steps import day_scatter, find_steps, smallest_step, step_size


def noisy(scatter, days=400, seed=0):
    return np.exp(np.random.default_rng(seed).normal(0, scatter, days))


def sure_steps(ratio, floor=0.03, **more):
    found = find_steps(ratio, smallest_step(ratio, floor), **more)
    return [(one.day, one.size) for one in found if one.is_sure]


@pytest.mark.parametrize("scatter", [0.005, 0.02])
def test_a_drop_and_its_repair_are_found_on_their_days(scatter):
    ratio = noisy(scatter)
    ratio[100:160] *= 0.8
    size = pytest.approx(np.log(1.25), abs=2 * scatter)
    assert [(day, abs(step)) for day, step in sure_steps(ratio)] == [(100, size), (160, size)]


@pytest.mark.parametrize("seed", range(5))
def test_noise_a_season_a_ramp_and_lone_days_are_no_steps(seed):
    day = np.arange(400)
    ratio = noisy(0.01, seed=seed) * (1 + 0.1 * np.sin(day / 58))
    ratio *= np.interp(day, [200, 230], [1, 0.7])
    ratio[[50, 51, 300]] = 0.2
    assert sure_steps(ratio) == []


def test_the_smallest_step_follows_the_noise_and_its_wander():
    # The median of seven normal values scatters by 0.459 of theirs, and two such differ by more.
    assert smallest_step(noisy(0.02, 5000), 0) == pytest.approx(6 * 0.459 * 2**0.5 * 0.02, rel=0.1)
    wandering = noisy(0.02, 5000) * np.exp(0.04 * np.sin(np.arange(5000) / 5))
    assert smallest_step(wandering, 0) > 1.5 * smallest_step(noisy(0.02, 5000), 0)
    assert smallest_step(noisy(0.0001), 0.05) == 0.05
    assert day_scatter(noisy(0.02, 5000)) == pytest.approx(0.02, rel=0.05)


def test_dull_days_place_a_step_but_prove_none():
    all_days = noisy(0.005)
    all_days[103:] *= 0.8
    bright = np.where((np.arange(400) < 100) | (np.arange(400) > 108), all_days, np.nan)
    assert [day for day, _ in sure_steps(bright)] == [109]
    assert [day for day, _ in sure_steps(bright, all_days=all_days)] == [103]


def test_a_change_across_a_long_gap_needs_more_proof():
    ratio = noisy(0.002, 700)
    ratio[200:] *= 0.94
    assert len(sure_steps(ratio)) == 1
    ratio[200:500] = np.nan
    assert sure_steps(ratio) == []


def test_a_known_step_is_sized_across_gaps_and_odd_days():
    ratio = np.ones(100)
    ratio[50:] *= 1.15
    ratio[45:55], ratio[56] = np.nan, 0.3
    assert step_size(ratio, 50) == pytest.approx(np.log(1.15))


@pytest.mark.parametrize("ratio", [[], [np.nan] * 20, [1.0] * 3])
def test_too_little_has_no_steps(ratio):
    assert sure_steps(np.array(ratio)) == []
