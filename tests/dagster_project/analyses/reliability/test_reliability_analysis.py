"""From plant.yaml, tracker_labels.csv and the daily states to the result tables."""

import duckdb
import pandas as pd
import pytest

from dagster_project.analyses.reliability.fit import ANALYSIS
from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from tests.models_py.reliability.records import VARIED, record
from tests.workspaces import source, write_settings


def analysed(workspace, days, labels=None, **settings):
    folder = write_settings(workspace, "north", source(["ghi"]), reliability=settings)
    if labels is not None:
        labels.rename(columns={"local_date": "date"}).to_csv(
            folder / "tracker_labels.csv", index=False
        )
    [plant] = load_plants(workspace)
    connection = duckdb.connect()
    for table in ANALYSIS.tables:
        table.create(connection)
    connection.from_df(days.assign(plant_id="north")).create("work.tracker_days")
    [outcome] = ANALYSIS.update(Group.whole(connection, [StoredPlant(plant, 0, True)]))
    return outcome, {t.name: connection.sql(f"from work.{t.name}").df() for t in ANALYSIS.tables}


def test_settings_and_labels_reach_every_column(workspace):
    days = pd.concat([record(VARIED), record("wFwwFFwFwwwFwwFwFFF" + VARIED, "b")])
    outcome, tables = analysed(workspace, days, days, operating_split_days=4)
    assert outcome == ("ok", None, False)
    assert [(n, c) for n, table in tables.items() for c in table if table[c].isna().all()] == []
    summary = tables["tracker_reliability"]
    assert summary["device_id"].value_counts().to_dict() == {"a": 4, "b": 4, "plant": 4}
    assert set(summary["split_days"].dropna()) == {4}


def test_a_lone_plant_meter_is_its_own_pool(workspace):
    _, tables = analysed(workspace, record(VARIED, "plant"))
    assert tables["tracker_reliability"]["device_id"].tolist() == ["plant"] * 4
    assert tables["tracker_spells"].query("method == 'mle'")["duration_days"].sum() == len(VARIED)
    assert tables["tracker_label_comparison"].empty


def test_labels_that_conflict_or_match_no_day_are_reported(workspace):
    labels = pd.concat([record(VARIED), record("wF"), record("w", "typo")])
    outcome, tables = analysed(workspace, record(VARIED), labels)
    assert "leaves out 3 of the labels, the first on line 3" in outcome.message
    assert set(tables["tracker_label_comparison"]["labelled_days"]) == {len(VARIED) - 1}


def test_labels_for_the_plant_count_for_its_only_signal(workspace):
    outcome, tables = analysed(workspace, record(VARIED), record(VARIED, "plant"))
    assert outcome.message is None
    assert set(tables["tracker_label_comparison"]["labelled_days"]) == {len(VARIED)}


def test_a_confidence_level_given_as_a_fraction_is_refused(workspace):
    with pytest.raises(SettingsError, match="confidence_pct"):
        analysed(workspace, record(VARIED), confidence_pct=0.95)
