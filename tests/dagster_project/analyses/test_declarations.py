"""An analysis is declared once, and dbt and the plan of a run follow from that."""

from dataclasses import replace

import pytest

from dagster_project.analyses.registry import ANALYSES
from dagster_project.pipeline.plan import steps_for
from dagster_project.store.connection import open_store
from dagster_project.transform.graph import load_graph
from dagster_project.transform.sources import SOURCES_FILE, sources_text
from tests.declared_reads import only_declared_reads


def test_dbts_sources_are_those_of_the_analyses():
    assert SOURCES_FILE.read_text("utf-8") == sources_text(), "Run `make sources`."


def test_one_mart_needs_no_analysis_of_another_subject(workspace):
    steps = steps_for(["soiling_daily"], load_graph(workspace))
    subjects = {ANALYSES[step].subject for step in steps if step in ANALYSES}
    assert "soiling" in subjects
    assert not subjects & {"adequacy", "reliability"}


def test_a_table_that_is_read_but_not_declared_fails_the_tests(workspace):
    analysis = replace(ANALYSES["sun_position"], reads=("stg_declared",))
    with open_store(workspace, "main") as connection:
        connection.execute("create schema if not exists staging")
        for name in ("stg_declared", "stg_secret"):
            connection.execute(f"create table staging.{name} as select 1")
        with only_declared_reads(connection, analysis):
            connection.execute("from staging.stg_declared")
        with (
            pytest.raises(AssertionError, match="stg_secret"),
            only_declared_reads(connection, analysis),
        ):
            connection.cursor().execute("from store.staging.stg_secret")
