"""Closed forms against published and hand figures, and simulations against closed forms."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

from models_py.adequacy import (
    Component,
    Household,
    Parallel,
    Series,
    availability,
    reliability,
    reliability_with_repair,
    sample_states,
    simulate_durations,
)
from models_py.adequacy.household import capacity_states
from models_py.adequacy.household_simulation import simulate_household

PAIR = Parallel(Component(0.001, 0.003), Component(0.0024, 0.005))
POLICIES = ("independent", "one_visit")
# Fails so often that every state is common.
FRAIL = Household(
    panel_count=1,
    groups_per_panel=3,
    cell=Component(0.1, 3),
    common_mode=Component(0.5, 2),
    dc_ac_converter=Component(1, 4),
)


def agrees(estimate, exact):
    return abs(estimate.value - exact) < 3 * estimate.standard_error < 0.01


def test_the_published_pair_in_closed_form():
    found = reliability(PAIR, 1000), reliability_with_repair(PAIR, 1000), availability(PAIR)
    assert found == pytest.approx((0.425224, 0.607697, 0.918919), abs=5e-7)


def test_the_published_pair_by_both_simulations():
    assert agrees(sample_states(PAIR, 1000), 0.425224)
    assert agrees(sample_states(PAIR), 0.918919)
    unrepaired = Parallel(Component(0.001), Component(0.0024))
    assert agrees(simulate_durations(unrepaired, 1000).reliability, 0.425224)
    mission = simulate_durations(PAIR, 1000)
    assert agrees(mission.reliability, 0.607697)
    assert agrees(mission.final_availability, availability(PAIR, 1000))
    assert agrees(simulate_durations(PAIR, 300_000, runs=100).mean_availability, 0.918919)
    assert simulate_durations(PAIR, 1000) == mission


def test_nested_blocks_with_weibull_lives():
    worn = Component(1 / (10 * math.gamma(1.5)), failure_shape=2)
    block = Series(Component(0.02), Parallel(worn, worn))
    expected = math.exp(-0.2) * (1 - (1 - math.exp(-1)) ** 2)
    assert reliability(block, 10) == pytest.approx(expected)
    assert agrees(simulate_durations(block, 10).reliability, expected)
    with pytest.raises(ValueError, match="no closed form"):
        reliability_with_repair(block, 10)


@pytest.mark.parametrize("rate", [0, -1, math.nan, math.inf])
def test_a_rate_must_be_positive(rate):
    with pytest.raises(ValueError, match="repair_rate must be positive"):
        Component(1, rate)


@pytest.mark.parametrize("policy", POLICIES)
def test_the_household_has_32_steps_and_is_down_as_published(policy):
    states, transitions = capacity_states(Household(repair_policy=policy))
    assert list(states["working_groups"]) == list(range(33))
    assert states["time_pct"][0] == pytest.approx(0.996, abs=0.0005)
    # 640 cells and the three parts in series end a stay at full capacity.
    assert states["mean_duration_hours"][32] == pytest.approx(8760 / 0.5396)
    from_full = transitions.query("from_groups == 32")["probability"]
    assert list(from_full) == pytest.approx([0.514 / 0.5396, 0.0256 / 0.5396])


def full_chain(system):
    """Every part's state spelled out: the generator, and each state's working groups."""
    parts, count = [system.group] * system.group_count + list(system.in_series), system.group_count
    states = list(itertools.product((1, 0), repeat=len(parts)))
    rates = np.zeros((len(states), len(states)))
    for (row, state), (at, part) in itertools.product(enumerate(states), enumerate(parts)):
        flipped = states.index((*state[:at], 1 - state[at], *state[at + 1 :]))
        is_running = all(state[count:])
        if system.repair_policy == "independent":
            rates[row, flipped] = part.failure_rate if state[at] else part.repair_rate
        elif state[at]:
            rates[row, flipped] = part.failure_rate * is_running
        elif is_running or at >= count:
            rates[row, 0] = part.repair_rate
    levels = [sum(state[:count]) * all(state[count:]) for state in states]
    return rates - np.diag(rates.sum(axis=1)), np.array(levels)


@pytest.mark.parametrize("policy", POLICIES)
def test_states_and_transitions_are_those_of_the_full_markov_chain(policy):
    system = replace(FRAIL, repair_policy=policy)
    rates, levels = full_chain(system)
    steady = linalg.null_space(rates.T)[:, 0]
    member = np.eye(4)[levels]
    shares = steady @ member / steady.sum()
    lumped = member.T @ (steady[:, None] * rates) @ member / steady.sum() / shares[:, None]
    states, transitions = capacity_states(system)
    assert list(states["time_pct"]) == pytest.approx(100 * shares)
    assert list(states["mean_duration_hours"]) == pytest.approx(-8760 / np.diag(lumped))
    found = np.diag(np.diag(lumped))
    found[transitions["from_groups"], transitions["to_groups"]] = transitions["rate_per_year"]
    assert found == pytest.approx(lumped)


def assert_simulated(found, exact):
    assert (abs(found["time_pct"] - exact["time_pct"]) < 4 * found["time_error_pct"]).all()
    assert found["time_error_pct"].max() < 0.3


@pytest.mark.parametrize("policy", POLICIES)
def test_the_household_by_state_duration(policy):
    system = replace(FRAIL, repair_policy=policy)
    found, exact = simulate_household(system, 50_000), capacity_states(system).states
    assert_simulated(found, exact)
    for column in ("visits_per_year", "mean_duration_hours"):
        assert list(found[column]) == pytest.approx(list(exact[column]), rel=0.02)
    pd.testing.assert_frame_equal(simulate_household(system, 50_000), found)
    assert not simulate_household(system, 50_000, seed=1).equals(found)


def test_wear_leaves_the_long_run_as_it_is_even_in_histories_shorter_than_a_life():
    worn = Household(panel_count=400, cell=Component(0.00004, 219, 3, 2))
    one_group_out = simulate_household(worn, 3000).iloc[-2]
    assert one_group_out["visits_per_year"] == pytest.approx(32_000 * 0.00004, rel=0.06)


@pytest.mark.parametrize("policy", POLICIES)
def test_a_history_without_failures_is_all_at_full_capacity(policy):
    sound = dict.fromkeys(
        ("cell", "common_mode", "dc_dc_converter", "dc_ac_converter"), Component(1e-20, 1)
    )
    found = simulate_household(Household(repair_policy=policy, **sound), 100)
    assert found["time_pct"].iloc[-1] == pytest.approx(100)
