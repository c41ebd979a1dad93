"""The settled past and the recent months of a record, joined."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from models_py.losses import long_record
from models_py.losses.findings import Finding
from models_py.losses.shortfall import measure_shortfalls
from models_py.losses.states import hour_states
from tests.models_py.losses.plants import record_of, sound_power, weather

JOINT, START = dt.date(2024, 1, 1), dt.date(2019, 1, 1)


def fault(opened, closed=None, device_id="I1"):
    seen = closed - dt.timedelta(1) if closed else dt.date(2024, 1, 31)
    return Finding(device_id, "lost_capacity", opened, seen, closed, 9, "", [device_id])


def faults(*found):
    return pd.DataFrame(found, columns=Finding._fields)


def days_of(first=START, last="2024-01-31", **columns):
    dates = pd.date_range(first, last)
    return pd.DataFrame({"device_id": "I1", "local_date": dates, "capacity": 0.0} | columns)


def test_the_joint_is_two_months_before_the_first_month_that_is_not_over():
    for last in (dt.date(2024, 2, 29), dt.date(2024, 3, 1), dt.date(2024, 3, 30)):
        assert long_record.settled_dates(last) == (JOINT, dt.date(2024, 2, 1))


def test_the_recent_months_begin_two_seasons_before_the_oldest_open_fault():
    mended, still_open = fault(dt.date(2019, 5, 1), dt.date(2020, 1, 1)), fault(dt.date(2021, 7, 2))
    first = long_record.recent_start(days_of(), faults(mended, still_open), JOINT)
    assert first == dt.date(2021, 1, 1)


def test_a_loss_without_an_order_and_a_gap_in_the_record_move_them_back_too():
    days = days_of()
    assert long_record.recent_start(days, faults(), JOINT) == JOINT - dt.timedelta(456)
    weak = days.assign(capacity=0.02 * (days["local_date"] > "2021-07-02"))
    assert long_record.recent_start(weak, faults(), JOINT) == dt.date(2021, 1, 1)
    gapped = days[days["local_date"].dt.year != 2023]
    assert long_record.recent_start(gapped, faults(), JOINT) == JOINT - dt.timedelta(456 + 365)


def test_a_fault_whose_end_the_two_fits_place_differently_is_listed_once():
    old = fault(dt.date(2023, 2, 1), dt.date(2023, 3, 1))
    early, late = (fault(dt.date(2023, 9, 1), JOINT + dt.timedelta(days)) for days in (-2, 1))
    joined = long_record.joined_faults(faults(old, early), faults(old, late), JOINT)
    assert list(joined["closed_on"]) == [old.closed_on, late.closed_on]


def test_the_recent_days_take_the_level_of_the_past():
    hours = bytes(np.ones((8, 24), np.float32))
    recent = days_of("2023-12-01", is_measured=True, nameplate_kwh=100.0, performance=1.0)
    recent = recent.assign(day_id=recent.index, offered_kwh=50.0, hours=hours)
    past = recent[["day_id", "device_id", "is_measured"]][:31].assign(
        nameplate_kwh=125.0, performance=0.8
    )
    days = long_record.on_scale(recent, past, JOINT)
    assert len(days) == 31
    assert days[["nameplate_kwh", "offered_kwh", "performance"]].iloc[-1].tolist() == pytest.approx(
        [125, 62.5, 0.8]
    )
    assert (hour_states(days).nameplate == 1.25).all()
    assert (hour_states(days).by_peers == 1).all()


def test_a_further_drop_that_was_repaired_stays_beside_the_open_fault_around_it():
    both = faults(fault(dt.date(2021, 7, 2)), fault(dt.date(2022, 3, 1), dt.date(2022, 5, 1)))
    joined = long_record.joined_faults(both, both, JOINT)
    assert sorted(joined["opened_on"]) == list(both["opened_on"])


@pytest.mark.parametrize("closed", [dt.date(2023, 11, 20), dt.date(2024, 2, 10)])
def test_a_fault_whose_end_only_the_recent_months_prove_is_kept(closed):
    past = fault(dt.date(2023, 8, 1))._replace(last_seen_on=dt.date(2023, 11, 1))
    joined = long_record.joined_faults(faults(past), faults(past._replace(closed_on=closed)), JOINT)
    assert list(joined["closed_on"]) == [closed]


def test_a_plant_behind_a_battery_throughout_has_two_parts_too():
    irradiance = weather(60)
    record = record_of(sound_power(irradiance, 1), irradiance)
    days = measure_shortfalls(replace(record, night_share=np.full((60, 1), 0.3))).days
    days, joint = days.assign(day_id=days.index), dt.date(2021, 2, 1)
    assert set(days["metering"]) == {"storage"}
    assert long_record.recent_start(days, faults(), joint) == dt.date(2021, 1, 1)
    past = days[["day_id", "device_id", "is_measured", *long_record.SCALES]]
    assert len(long_record.on_scale(days, past[:31], joint)) == 29
    assert len(long_record.on_scale(days, past[:0], joint)) == 29
