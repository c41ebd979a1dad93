"""A stow, logged angles and a calibrated method, laid over hand-made states."""

from types import SimpleNamespace

import duckdb
import pandas as pd
import pytest

from dagster_project.analyses.trackers import angles, labelled, states
from dagster_project.store.days import MACROS
from dagster_project.store.plants import StoredPlant

PLANT = SimpleNamespace(id="p", settings=SimpleNamespace(mount=SimpleNamespace(tracker_count=2)))
STORED = StoredPlant(PLANT, 0, True)
DATES = pd.date_range("1970-01-01", periods=4)
ACCOUNT = {"stuck_pct": 60, "stuck_angle_deg": 20, "stuck_azimuth_deg": 180, "second_pct": 20}


@pytest.fixture
def connection():
    with duckdb.connect() as found:
        found.execute(MACROS)
        days = states.LABEL_FREE_DAYS, states.TRACKER_DAYS, labelled.DAYS
        for table in (*days, angles.ANGLE_DAYS, angles.SPANS):
            table.create(found)
        yield found


def write(connection, table, given, **columns):
    days = pd.DataFrame({"device_id": "A", "local_date": DATES, "state": given, **columns})
    table.replace_plant(connection, STORED, days.assign(is_inferred=False))


def read(connection, columns, table="label_free_days"):
    return connection.execute(f"select {columns} from work.{table} order by local_date").fetchall()


def log_angles(connection, given):
    rows = {"day_id": [0, 0, 1, 1, 2, 2, 3, 3], "device_id": list("xyxyxyxy"), "state": given}
    angles.ANGLE_DAYS.append(connection, pd.DataFrame(rows))
    states.apply_angles(connection, STORED, pd.Series({"x": "A", "y": "A"}))


ANGLES = ["working"] * 3 + ["failure", "working", "missing_data", "working", "working"]


def test_angles_settle_what_power_leaves_open(connection):
    write(connection, states.LABEL_FREE_DAYS, ["undefined"] * 3 + ["failure"], valid_hours=9)
    log_angles(connection, ANGLES)
    expected = [("working", None), ("failure", 50), ("undefined", None), ("failure", None)]
    assert read(connection, "state, stuck_pct") == expected
    assert read(connection, "valid_hours") == [(9,)] * 4


def test_without_power_the_angles_alone_decide(connection):
    states.apply_angles(connection, STORED, pd.Series(dtype=str))
    assert not read(connection, "state")
    log_angles(connection, ANGLES)
    assert read(connection, "state") == [
        ("working",),
        ("failure",),
        ("missing_data",),
        ("working",),
    ]


def test_a_logged_rotation_is_not_given_the_azimuth_that_power_suggested(connection):
    write(connection, states.LABEL_FREE_DAYS, "failure", **ACCOUNT)
    log_angles(connection, ANGLES)
    assert read(connection, "stuck_azimuth_deg, second_pct")[:2] == [(180, 20), (None, 0)]


def test_a_stow_of_most_of_the_plant_explains_a_failure(connection):
    write(connection, states.LABEL_FREE_DAYS, ["working", *["failure"] * 3], stuck_pct=100)
    spans = {"day_id": range(4), "device_id": ["A", "A", "plant", "plant"], "share": [1, 1, 1, 0.3]}
    angles.SPANS.append(connection, pd.DataFrame(spans))
    states.apply_stow(connection, STORED)
    expected = [("working", 100), ("stow", None), ("stow", None), ("failure", 100)]
    assert read(connection, "state, stuck_pct") == expected


def test_a_calibrated_method_keeps_only_the_failures_that_it_agrees_with(connection):
    before = ["failure", "failure", "working", "working"]
    write(connection, states.LABEL_FREE_DAYS, before, **ACCOUNT)
    write(connection, states.TRACKER_DAYS, before, **ACCOUNT)
    verdicts = ["failure", "working", "failure", "undefined"]
    write(connection, labelled.DAYS, verdicts, label_free_state=before, stuck_pct=40)
    states.apply_calibrated(connection, STORED, "moving_threshold")
    assert read(connection, "state, stuck_pct, second_pct", "tracker_days") == [
        ("failure", 60, 20),
        ("working", None, None),
        ("failure", 40, None),
        ("undefined", None, None),
    ]


def test_a_copy_follows_every_change_and_drops_what_overruled_it(connection):
    def copied(method):
        source = (
            "select *, $method::varchar as method from work.label_free_days where plant_id = $plant"
        )
        states.copy_days(connection, states.TRACKER_DAYS, source, plant="p", method=method)
        return read(connection, "state, stuck_pct, method", "tracker_days")

    write(connection, states.LABEL_FREE_DAYS, "working")
    assert copied("one") == [("working", None, "one")] * 4
    connection.execute("update work.tracker_days set state = 'stow' where day(local_date) = 1")
    connection.execute("update work.label_free_days set stuck_pct = 0 where day(local_date) = 2")
    connection.execute("delete from work.label_free_days where day(local_date) > 2")
    assert copied("one") == [("working", None, "one"), ("working", 0, "one")]
    assert copied("other") == [("working", None, "other"), ("working", 0, "other")]
