"""One run of the pipeline; after it, the analyses are called on its store."""

import shutil
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest
from typer.testing import CliRunner

from dagster_project.analyses.trackers import labelled as thresholds
from dagster_project.analyses.trackers import states as tracker_states
from dagster_project.analyses.trackers.labels import LabelError, filled_labels
from dagster_project.cli.label_page import label_page
from dagster_project.cli.main import app
from dagster_project.demo.exports import write_plant
from dagster_project.run import run_pipeline
from dagster_project.settings.logs import Logs, TrackerLabel
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.trackers import TrackerSettings
from dagster_project.store.connection import open_store
from dagster_project.store.plants import stored_plants
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.trackers import labelled as threshold
from models_py.trackers.labelled.scores import STATES
from tests.workspaces import query, rows

CURTAILED, GAP = date(2024, 6, 20), date(2024, 6, 22)


@pytest.fixture(scope="module")
def built(module_workspace):
    """A plant with true labels on every other day, and the truth of all its days."""
    stuck = [date(2024, month, 3) for month in (4, 5, 6)]
    scenario = sim.Scenario(
        climate="greensboro",
        start=date(2024, 4, 1),
        days=90,
        interval_min=15,
        mount=Mount("single_axis", tracker_count=5),
        design=sim.Design(inverters_per_station=1, boxes_per_inverter=1, poa_sensors=0),
        faults=(
            *(sim.StuckTrackers(start=day, days=12, share=0.2, angle_deg=-40) for day in stuck),
            sim.Curtailment(start=CURTAILED, days=1, limit_pct=10),
            sim.LogGap(start=GAP, days=1, hours=(7, 18)),
        ),
    )
    plant, folder = sim.simulate(scenario), module_workspace.plants / "north"
    settings = {"trackers": {"method": "moving_threshold"}}
    write_plant(folder, plant, without=("box_currents",), settings=settings)
    days = plant.truth.days.set_index("local_date").rename_axis("date")
    truth = (days["stuck_pct"] > 0).map({True: "failure", False: "working"}).rename("state")
    truth = truth.mask(days["beam_pct"] < 50, "undefined")
    truth[::2].to_csv(folder / "tracker_labels.csv")
    assert not run_pipeline(module_workspace).failures
    return module_workspace, truth


@pytest.fixture
def copy(built, tmp_path):
    shutil.copytree(built[0].root, tmp_path / "copy")
    return Workspace.at(tmp_path / "copy")


@pytest.fixture
def store(copy):
    with open_store(copy, "main") as connection:
        yield connection, *stored_plants(connection, copy)


def edited(stored, labels=None, **trackers):
    plant = stored.plant
    if labels is not None:
        plant = replace(plant, logs=Logs(tracker_labels=dict(enumerate(labels, start=2))))
    if trackers:
        settings = plant.settings.model_copy(update={"trackers": TrackerSettings(**trackers)})
        plant = replace(plant, settings=settings)
    return replace(stored, plant=plant)


def labels_of(stored):
    return list(stored.plant.logs.tracker_labels.values())


def results(connection):
    tables = thresholds.ANALYSIS.tables
    return [connection.execute(f"from work.{one.name} order by all").fetchall() for one in tables]


def test_the_published_states_are_right_on_days_without_a_label(built):
    workspace, truth = built
    days = query(workspace, "from tracker_days")
    days = days.set_index(days["local_date"].dt.date)
    assert set(days["method"]) == {"moving_threshold"}
    assert list(days["state"][[CURTAILED, GAP]]) == ["curtailed", "missing_data"]
    assert (days["state"][truth.index[1::2]] == truth[1::2]).mean() >= 0.92
    assert (days["stuck_pct"].notna() == (days["state"] == "failure")).all()
    assert days["stuck_pct"].median() == pytest.approx(20, abs=5)
    assert days["stuck_angle_deg"].median() == pytest.approx(-40, abs=10)


def test_every_usable_label_is_scored_and_the_others_are_named(built):
    workspace, _ = built
    counted = (
        "select sum(day_count) from threshold_confusion where period = 'held_out' group by method"
    )
    assert rows(workspace, counted) == [(43,), (43,)]
    status = "select status, message from analysis_status where analysis = 'threshold_calibration'"
    [(status, message)] = rows(workspace, status)
    assert status == "ok"
    assert "tracker_labels.csv, lines 42, 43: not used" in message


def test_new_days_need_two_features_and_give_the_tables_of_a_rebuild(store, monkeypatch):
    connection, stored = store
    stored = edited(stored, labels_of(stored)[:35])
    connection.execute(
        "create temp table late as from work.label_free_days where local_date > '2024-06-15';"
        "delete from work.label_free_days where local_date > '2024-06-15'"
    )
    thresholds.update(connection, stored)
    connection.execute("insert into work.label_free_days from late")
    with monkeypatch.context() as patch:
        patch.delattr(threshold, "all_features")
        assert thresholds.update(connection, stored).status == "ok"
    incremental = results(connection)
    for table in thresholds.ANALYSIS.tables:
        table.clear(connection, stored)
    thresholds.update(connection, edited(stored, labels_of(stored)[::-1]))
    assert results(connection) == incremental


@pytest.mark.parametrize("change", ["label", "data"])
def test_a_changed_label_or_labelled_day_calibrates_again(store, change):
    connection, stored = store
    before = results(connection)[0]
    if change == "label":
        stored = edited(stored, labels_of(stored)[1:])
    else:
        connection.execute("update intermediate.int_weather set ghi = 0.9 * ghi")
    thresholds.update(connection, stored)
    assert results(connection)[0] != before


@pytest.mark.parametrize(
    ("extra", "status", "words"),
    [
        ({"date": "2024-04-02", "device_id": "INV01"}, "error", 'line 47: "INV01" is not'),
        ({"date": "2024-04-03"}, "error", "line 47: 2024-04-03 of INV001 is working, but"),
        ({"date": "2019-01-01"}, "ok", "line 47: not used, because the plant has no data"),
    ],
)
def test_a_bad_label_is_named_by_its_line(store, extra, status, words):
    connection, stored = store
    labels = [*labels_of(stored), TrackerLabel(state="working", **extra)]
    outcome = thresholds.update(connection, edited(stored, labels))
    assert outcome.status == status
    assert words in outcome.message


def test_labels_of_one_class_or_of_no_known_day_give_a_status(store):
    connection, stored = store
    working = [label for label in labels_of(stored) if label.state == "working"]
    unknown = [TrackerLabel(date="2019-01-01", state="working")]
    blank = [TrackerLabel(date="2024-04-01")]
    for labels, words in ((working, "0 failure"), (unknown, "line 2"), (blank, "sunledger label")):
        outcome = thresholds.update(connection, edited(stored, labels))
        assert outcome.status == "missing_input"
        assert words in outcome.message


def test_the_method_picks_the_states_and_says_when_it_falls_back(store):
    connection, stored = store
    found = "select distinct method, state from work.tracker_days where local_date < '2024-06-01'"
    connection.execute("update work.threshold_days set learned_state = 'failure'")
    tracker_states.update(connection, edited(stored, method="nearest_neighbours"))
    assert connection.execute(found).fetchall() == [("nearest_neighbours", "failure")]
    thresholds.DAYS.clear(connection, stored)
    assert "not calibrated" in tracker_states.update(connection, stored).message
    assert set(connection.execute(found).df()["method"]) == {"label_free"}


def test_the_tsfresh_setting_is_saved_and_needs_the_extra(store, monkeypatch):
    connection, stored = store
    stored = edited(stored, features="tsfresh")
    saved = Plant.from_json(stored.plant.folder, stored.plant.to_json())
    assert saved.settings.trackers.features == "tsfresh"
    monkeypatch.setattr(thresholds, "tsfresh_version", lambda: None)
    assert "[tsfresh]" in thresholds.update(connection, stored).message


def test_label_exports_new_days_and_replaces_no_file(copy, built):
    def label():
        result = CliRunner().invoke(app, ["label", "-w", str(copy.root), "--days", "20"])
        assert result.exit_code == 0, result.exception

    own, folder = copy.plants / "north" / "tracker_labels.csv", copy.root / "labelling" / "north"
    before, truth = own.read_bytes(), built[1]
    label()
    assert own.read_bytes() == before
    exported = pd.read_csv(folder / "tracker_labels.csv", parse_dates=["date"])
    assert exported["state"].isna().all()
    assert set(truth[1::2][exported["date"].dt.date]) == set(STATES)
    assert (folder / "days.html").read_text(encoding="utf-8").count("<svg") == len(exported) == 20
    (folder / "tracker_labels.csv").write_text("mine")
    own.unlink()
    label()
    label()
    assert (folder / "tracker_labels.csv").read_text() == "mine"
    assert own.read_bytes() == (folder / "tracker_labels_3.csv").read_bytes()


def test_device_names_stay_text_and_are_read_back(store):
    days = pd.DataFrame({"date": ["2024-04-01"], "device_id": ["<script>"], "figure": [""]})
    assert "<script>" not in label_page("<script>", "x.csv", days)
    quoted = TrackerLabel(date="2024-04-01", device_id="'=A1", state="failure")
    plant = edited(store[1], [quoted]).plant
    assert list(filled_labels(plant, {"=A1", "B"})["device_id"]) == ["=A1"]
    with pytest.raises(LabelError, match='line 2: "plant"'):
        filled_labels(store[1].plant, {"A", "B"})
