import datetime as dt

import duckdb
import psycopg
import pytest
import yaml

from dagster_project.transfer.delivery import deliver_marts, delivery_failure
from tests.servers import PASSWORD, free_port, postgres_server

NOTE = """=1+1, "a"\n\\. '); drop table x; -- ü %s {}"""


@pytest.fixture(scope="module")
def url():
    with postgres_server() as address:
        yield address


@pytest.fixture
def server(url, monkeypatch):
    monkeypatch.setenv("BI_URL", url)
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute("drop schema if exists sunledger cascade")
        yield connection


def publish(workspace, kwh, more="", marts=("days", "custom.notes")):
    workspace.scratch.mkdir(parents=True, exist_ok=True)
    with duckdb.connect(workspace.root / "draft.duckdb") as connection:
        connection.execute(
            f"""create schema marts; create schema custom; create schema sunledger;
            create table sunledger.publication as select localtimestamp as published_at_utc;
            create table marts.days as
                select date '2025-05-01' as day, {kwh}::double as kwh, ['a', 'b'] as ids {more};
            comment on table marts.days is 'One row per day.';
            comment on column marts.days.kwh is 'The day''s energy.';
            create table custom.notes as select unnest([?, '', null]) as "a ""note" """,
            [NOTE],
        )
    (workspace.root / "draft.duckdb").replace(workspace.warehouse)
    settings = {"postgres": {"url_env": "BI_URL", "marts": list(marts)}}
    workspace.delivery.write_text(yaml.safe_dump(settings))


def test_marts_arrive_with_their_types_text_and_descriptions(workspace, server):
    publish(workspace, 1 / 3)
    assert deliver_marts(workspace), delivery_failure(workspace)
    days = server.execute("select * from sunledger.days").fetchall()
    assert days == [(dt.date(2025, 5, 1), 1 / 3, ["a", "b"])]
    assert server.execute("table sunledger.notes").fetchall() == [(NOTE,), ("",), (None,)]
    about = "select obj_description(t), col_description(t, 2) from to_regclass('sunledger.days') t"
    assert server.execute(about).fetchone() == ("One row per day.", "The day's energy.")
    assert not deliver_marts(workspace)


def test_a_view_outlives_a_new_copy_with_a_new_column(workspace, server):
    publish(workspace, 1)
    deliver_marts(workspace)
    server.execute("create view sunledger.mine as select kwh from sunledger.days")
    publish(workspace, 2, ", true as is_new")
    assert deliver_marts(workspace)
    found = server.execute("select mine.kwh, is_new from sunledger.mine, sunledger.days")
    assert found.fetchall() == [(2, True)]


def test_a_copy_that_fails_halfway_changes_nothing_and_is_tried_again(workspace, server):
    publish(workspace, 1, marts=["days"])
    deliver_marts(workspace)
    server.execute("create table sunledger.notes as select 'theirs' as note")
    publish(workspace, 2)
    assert not deliver_marts(workspace)
    assert "notes exists and is not Sunledger's" in delivery_failure(workspace)[0]
    found = server.execute("select kwh, note from sunledger.days, sunledger.notes")
    assert found.fetchall() == [(1, "theirs")]
    server.execute("drop table sunledger.notes")
    assert deliver_marts(workspace) and not delivery_failure(workspace)


def test_failures_name_their_cause_and_no_secret(workspace, server, url, monkeypatch):
    publish(workspace, 1, marts=["dayz"])
    for address, words in (
        (url, 'Did you mean "days"?'),
        (url.replace(PASSWORD, PASSWORD + "2"), "authentication failed"),
        (f"postgresql://me:{PASSWORD}@127.0.0.1:{free_port()}/x", "refused"),
        (f"postgresql://me:x@{PASSWORD}@127.0.0.1/x", "%40"),
        (f"not an address {PASSWORD}", "is no address"),
    ):
        monkeypatch.setenv("BI_URL", address)
        deliver_marts(workspace)
        [failure] = delivery_failure(workspace)
        assert words in failure and PASSWORD not in failure
        publish(workspace, 1)


def test_views_and_their_grants_outlive_a_change_of_type(workspace, server):
    publish(workspace, 1, ", 7 as size")
    deliver_marts(workspace)
    server.execute(
        """create role analyst;
        create view sunledger.mine with (security_barrier) as select size from sunledger.days;
        create view sunledger.theirs as select 2 * size as twice from sunledger.mine;
        grant select on sunledger.mine to analyst; alter view sunledger.theirs owner to analyst"""
    )
    publish(workspace, 1, ", 7.25::double as size")
    assert deliver_marts(workspace), delivery_failure(workspace)
    assert server.execute("table sunledger.theirs").fetchall() == [(14.5,)]
    kept = """select has_table_privilege('analyst', 'sunledger.mine', 'select'), viewowner
        from pg_views where viewname = 'theirs'"""
    assert server.execute(kept).fetchone() == (True, "analyst")
    publish(workspace, 1)
    assert not deliver_marts(workspace) and "sunledger.mine" in delivery_failure(workspace)[0]


def test_a_list_may_hold_what_json_lacks(workspace, server):
    publish(workspace, 1, """, ['1.5', 'nan', '-inf']::double[] as fits, ['NaN', '"'] as words""")
    assert deliver_marts(workspace), delivery_failure(workspace)
    found = server.execute("select fits, words from sunledger.days").fetchone()
    assert found == ([1.5, None, None], ["NaN", '"'])
