"""The neighbour method on hand-made days, and on simulated plants with injected faults."""

from datetime import date

import numpy as np
import pytest

from benchmarks.string_plants import counted, scenarios, scored
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.strings import Layout, StringOptions, compare_day
from models_py.strings.levels import STATUSES
from tests.models_py.strings.test_day import FIXED, SUN, TRACKER, boxes, steady


def compare(currents, frame=None, mount=TRACKER, **day):
    layout = Layout.from_frame(boxes() if frame is None else frame)
    found = compare_day(layout, currents, SUN[: len(currents)], mount, interval_s=600, **day)
    return found._replace(
        status=[STATUSES[code] for code in found.status],
        group=layout.group_names.take(found.group).tolist(),
    )


def test_worked_example():
    found = compare(steady(64, 120), boxes(string_count=[10, 15, *[10] * 6]))
    assert found.level == pytest.approx([0.8, *[1] * 7])
    assert found.ceiling.tolist() == found.level.tolist()
    assert (found.healthy_current_a[0], found.string_ah[0]) == pytest.approx((8, 64))


def test_a_cloud_over_one_inverter_is_no_fault():
    currents = steady()
    currents[10:40, :4] *= 0.4
    assert compare(currents).level == pytest.approx(1)


@pytest.mark.parametrize(
    ("amperes", "levels"),
    [
        ((72, 72, 64, 80), [0.9, 0.9, 0.8, 1]),
        ((0, 0, 0, 80), [0, 0, 0, 1]),
        # Twelve strings entered as ten.
        ((104, 80, 80, 80), [1.3, 1, 1, 1]),
    ],
)
def test_the_healthy_level_is_neither_the_median_nor_the_best(amperes, levels):
    assert compare(steady(*amperes)).level[:4] == pytest.approx(levels)


@pytest.mark.parametrize("bent", [1, 3])
def test_a_bent_ratio_is_read_at_its_peak(bent):
    currents = steady(72)
    currents[:, :bent] *= np.cos(np.linspace(-1.2, 0.4, len(SUN)))[:, None]
    found = compare(currents)
    assert found.level[:4] == pytest.approx([0.9, 1, 1, 1], abs=0.005)
    assert (found.ceiling[:bent] > found.level[:bent]).all()


def test_hours_of_outage_cost_no_string_energy():
    currents = steady(72)
    currents[:12, :4] = 0
    assert compare(currents).string_ah[[0, 4]] == pytest.approx([8 * 6, 8 * 8])


@pytest.mark.parametrize(
    ("frame", "groups"),
    [
        (boxes(), list("11112222")),
        (boxes(parent_id=list("11111122")), list("111111SS")),
        (boxes(parent_id=list("11223344"), station_id=None), ["plant"] * 8),
        (boxes(parent_id="1", region=list("eeeewwww")), ["e/1"] * 4 + ["w/1"] * 4),
        (
            boxes(parent_id=None, station_id=None, latitude=[1] * 4 + [1.01] * 4, longitude=5),
            ["area 1"] * 4 + ["area 2"] * 4,
        ),
    ],
)
def test_neighbours_are_the_nearest_group_that_is_large_enough(frame, groups):
    assert compare(steady(), frame).group == groups


def test_a_box_whose_neighbours_are_silent_is_compared_with_its_station():
    found = compare(steady(72, np.nan, np.nan, np.nan), mount=FIXED)
    assert (found.group[0], found.level[0]) == ("S", pytest.approx(0.9))


def test_statuses_come_without_an_estimate():
    frame = boxes(is_listed=[False, *[True] * 7], string_count=[10, None, *[10] * 6])
    found = compare(steady(80, 80, 80, np.nan, 0, 0.4, -0.3, 0), frame, is_frozen=np.arange(8) == 2)
    assert found.status[:4] == ["not_in_devices", "no_string_count", "frozen", "no_data"]
    assert np.isnan(found[2:]).all()
    assert compare(steady(0, 0.4, -0.3, 0)).status == ["inverter_down"] * 4 + ["evaluated"] * 4


@pytest.mark.parametrize(
    ("currents", "day", "status"),
    [
        (steady(40), {"is_curtailed": True}, "curtailed"),
        (steady(40) / 40, {}, "too_dark"),
        (steady(40) / 40, {"clear_sky_index": 0.9}, "too_dark"),
        (steady() * 0, {}, "too_dark"),
        (steady() * 0, {"clear_sky_index": 0.9}, "inverter_down"),
        (steady() * np.nan, {}, "no_data"),
        (steady()[:3], {}, "no_data"),
        (steady()[:0], {}, "no_data"),
        (steady(), {"frame": boxes(region=list("ppqqrrss"))}, "region_too_small"),
        (steady(), {"frame": boxes()[["device_id"]]}, "not_in_devices"),
    ],
)
def test_statuses_of_a_whole_plant(currents, day, status):
    assert set(compare(currents, **day).status) == {status}


@pytest.mark.parametrize(
    "name", ["trackers, Greensboro winter", "hourly, fixed", "single strings", "boxes of 6 and 8"]
)
def test_injected_faults_are_found_among_stuck_trackers_dirt_and_outages(name):
    plant = sim.simulate(scenarios(seed=7, days=15)[name])
    f1, phantoms = scored(plant, counted(plant, StringOptions())[0])
    assert f1 >= 0.97
    assert phantoms == 0


def test_a_stuck_tracker_alone_gives_no_alarm():
    mount = Mount("single_axis", backtrack=True, tracker_count=4)
    scenario = sim.Scenario(start=date(2023, 3, 1), days=10, mount=mount)
    stuck = [
        sim.StuckTrackers(device_id=f"TR000{number}", angle_deg=angle)
        for number, angle in ((1, -60), (2, 0), (6, 35))
    ]
    missing, _ = counted(sim.simulate(scenario.with_faults(*stuck)), StringOptions())
    assert (missing == 0).all()
