from datetime import date

import numpy as np
import pandas as pd
import pytest

from models_py.physics.mounts import Mount
from models_py.physics.sun import Site, sun_table
from models_py.simulate import Design, Scenario, draw_missing_strings, draw_outages, simulate
from models_py.strings import Layout, StringOptions, evaluate_day

# From 08:00 to 16:00 solar time: rows 22 to 25 are within five degrees of noon.
SUN = sun_table(Site(10, 0), pd.date_range("2023-04-15 08:05", periods=48, freq="10min"))
TRACKER = Mount("single_axis", backtrack=True)
FIXED = Mount("fixed", tilt_deg=10)


def boxes(**columns):
    known = {
        "device_id": list("abcdefgh"),
        "parent_id": list("11112222"),
        "station_id": "S",
        "string_count": 10,
    }
    return pd.DataFrame(known | columns)


def steady(*amperes):
    return np.tile(np.array([*amperes, *[80] * (8 - len(amperes))], dtype=float), (len(SUN), 1))


def evaluate(currents, frame=None, options=None, mount=TRACKER, **day):
    layout = Layout.from_frame(boxes() if frame is None else frame, options)
    return evaluate_day(layout, currents, SUN, mount, interval_s=600, **day).set_index("device_id")


def test_worked_example():
    found = evaluate(steady(64, 120), boxes(string_count=[10, 15, *[10] * 6]))
    assert found["missing_strings"].tolist() == [2, 0, 0, 0, 0, 0, 0, 0]
    names = [
        "current_a",
        "healthy_current_a",
        "lost_current_a",
        "lost_pct",
        "measured_ah",
        "lost_ah",
    ]
    assert found.loc["a", names].tolist() == pytest.approx([64, 8, 16, 20, 512, 128])


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({}, [1, 1, 2, 0]),
        ({"rounding": "floor"}, [0, 1, 1, 0]),
        ({"rounding": "ceiling"}, [1, 2, 2, 0]),
        ({"ignore_under_one": True}, [0, 1, 2, 0]),
    ],
)
def test_rounding_of_three_quarters_five_quarters_and_seven_quarters(options, counts):
    found = evaluate(steady(74, 70, 66, 81), options=StringOptions(**options))
    assert found["missing_strings"].tolist()[:4] == counts


def test_a_tracker_parked_flat_is_not_a_missing_string():
    currents = steady()
    currents[:22, 0] = currents[26:, 0] = 50
    assert evaluate(currents).loc["a", "missing_strings"] == 0


def test_a_box_that_missed_the_sunny_samples_is_not_blamed():
    currents = steady()
    currents[22:24] *= 0.3
    currents[24:26, 0] = np.nan
    assert evaluate(currents).loc["a", "missing_estimate"] == pytest.approx(0)


def test_the_window_widens_further_for_a_fixed_rack():
    currents = steady(72)
    currents[10:] = np.nan
    assert evaluate(currents, mount=FIXED).loc["a", "missing_strings"] == 1
    assert set(evaluate(currents)["status"]) == {"no_data"}


def test_statuses_come_without_an_estimate():
    currents = steady(80, 80, 80, np.nan, 0, 0, 0, 0)
    frame = boxes(is_listed=[False, *[True] * 7], string_count=[10, None, *[10] * 6])
    found = evaluate(currents, frame, is_frozen=np.arange(8) == 2)
    assert found["status"].tolist()[:4] == [
        "not_in_devices",
        "no_string_count",
        "frozen",
        "no_data",
    ]
    assert found[["missing_strings", "lost_ah", "healthy_current_a"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("currents", "day", "status"),
    [
        (steady(40), {"is_curtailed": True}, "curtailed"),
        (steady(40) / 40, {}, "too_dark"),
        (steady() * 0, {}, "too_dark"),
        (steady() * 0, {"clear_sky_index": 0.9}, "inverter_down"),
        (steady() * np.nan, {}, "no_data"),
        (steady(), {"frame": boxes(region=list("ppqqrrss"))}, "region_too_small"),
        (steady(), {"frame": boxes()[["device_id"]]}, "not_in_devices"),
    ],
)
def test_statuses_of_a_whole_plant(currents, day, status):
    assert set(evaluate(currents, **day)["status"]) == {status}


def test_a_dead_box_is_missing_strings_but_a_dead_inverter_is_not():
    found = evaluate(steady(0, 80, 80, 80, 0.4, -0.3, 0, 0.1))
    assert found.loc["a", "missing_strings"] == 10
    assert found["status"].tolist() == ["evaluated"] * 4 + ["inverter_down"] * 4


def test_hours_of_outage_cost_no_string_energy():
    currents = steady(72)
    currents[:12, :4] = 0
    assert evaluate(currents).loc["a", "lost_ah"] == pytest.approx(8 * 6)


def test_regions_come_from_the_best_thing_known():
    frame = boxes(
        region=["roof", *[None] * 7],
        latitude=[1, 1, 1, 1.01, *[None] * 4],
        longitude=5,
        station_id=[*"SSSSS", None, None, None],
        parent_id=[*"1111222", None],
    )
    regions = evaluate(steady(), frame)["region"].tolist()
    assert regions == ["roof", "area 1", "area 1", "area 2", "S", "2", "2", "plant"]


def test_dull_days_compare_within_stations():
    frame, shaded = boxes(region="field", station_id=list("SSSSTTTT")), steady(64, 64, 64, 64)
    assert evaluate(shaded, frame, clear_sky_index=0.9)["missing_strings"].sum() == 8
    assert evaluate(shaded, frame, clear_sky_index=0.3)["missing_strings"].sum() == 0


def test_empty_and_misshapen_input():
    layout = Layout.from_frame(boxes())
    found = evaluate_day(layout, steady()[:0], SUN[:0], TRACKER, interval_s=600)
    assert set(found["status"]) == {"no_data"}
    assert evaluate(steady()[:, :0], boxes()[:0]).empty
    with pytest.raises(ValueError, match="48 samples by 8 boxes"):
        evaluate(steady().T)


@pytest.mark.parametrize(("mount", "interval_min"), [(TRACKER, 10), (FIXED, 60)])
def test_injected_faults_are_found_and_priced(mount, interval_min):
    scenario = Scenario(
        start=date(2023, 5, 1),
        days=10,
        interval_min=interval_min,
        mount=mount,
        design=Design(stations=4, inverters_per_station=3, dc_ac_ratio=1),
    )
    faults = *draw_missing_strings(scenario), *draw_outages(scenario, per_inverter_year=20)
    plant = simulate(scenario.with_faults(*faults))
    layout = Layout.from_frame(plant.devices.query("kind == 'string_box'"))
    days = []
    for _, day in plant.box_currents.groupby(
        plant.box_currents.index.tz_convert(scenario.zone).date
    ):
        sun = sun_table(scenario.location, day.index + pd.Timedelta(minutes=interval_min / 2))
        days.append(evaluate_day(layout, day.to_numpy(), sun, mount, interval_s=60 * interval_min))
    found, truth = pd.concat(days, ignore_index=True), plant.truth.box_days
    counts = found["missing_strings"].fillna(0)
    hits = np.minimum(counts, truth["missing_strings"]).sum()
    assert 2 * hits / (counts.sum() + truth["missing_strings"].sum()) > 0.85
    lost_kwh = (
        found["lost_ah"].sum() * plant.truth.days["energy_kwh"].sum() / found["measured_ah"].sum()
    )
    assert lost_kwh == pytest.approx(
        truth.query("down_hours == 0")["energy_lost_kwh"].sum(), rel=0.25
    )
