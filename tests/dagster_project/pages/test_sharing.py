"""Two people at once, an answer during a run, and the dashboard behind nginx."""

from contextlib import contextmanager

import pytest
from filelock import FileLock
from playwright.sync_api import expect

from benchmarks.browser import dashboard
from dagster_project.orders.answers import answer_order, publish_answers
from tests.publications import publish
from tests.servers import free_port, program, serving
from tests.workspaces import rows, sunledger

pytestmark = pytest.mark.system
ORDERS, TITLE = "orders?plant=demo_field", "Work orders"
NGINX = """daemon off; master_process off; pid {home}/pid; error_log stderr; events {{}}
http {{
  access_log off; client_body_temp_path {home}; proxy_temp_path {home};
  fastcgi_temp_path {home}; uwsgi_temp_path {home}; scgi_temp_path {home};
  server {{
    listen 127.0.0.1:{port};
    location /solar {{
      auth_basic Sunledger; auth_basic_user_file {home}/users;
      proxy_pass {upstream}; proxy_http_version 1.1; {host}
      proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection upgrade;
      proxy_set_header X-Forwarded-User $remote_user;
    }}
  }}
}}"""


def press(tab, button, note=None):
    if note:
        tab.page.get_by_role("textbox", name="Note").fill(note)
    tab.page.get_by_role("button", name=button).click()


def answers(workspace):
    query = """select device_id, answers.status, answers.note, answered_by
        from order_answers as answers join work_orders using (order_id)
        where answers.status <> 'done' order by line"""
    return rows(workspace, query)


def test_a_colleagues_answer_moves_neither_my_order_nor_my_note(new_tab, demo):
    mine, theirs = new_tab(), new_tab()
    assert all("INV004, day by day" in one.open(ORDERS, TITLE) for one in (mine, theirs))
    mine.page.get_by_role("textbox", name="Note").press_sequentially("fuses ordered")
    press(theirs, "Dismiss", "known")
    expect(theirs.main).to_contain_text("is dismissed")
    expect(mine.main).to_contain_text("Note: known")
    assert "INV004, day by day" in mine.text(TITLE)
    expect(mine.page.get_by_role("textbox", name="Note")).to_have_value("fuses ordered")
    press(mine, "Reopen")
    expect(theirs.main).not_to_contain_text("is dismissed")
    press(mine, "Acknowledge")
    expect(mine.main).to_contain_text("is acknowledged")
    press(mine, "Save the note", "fuses fitted")
    expect(theirs.main).to_contain_text("Note: fuses fitted")
    assert [one[:3] for one in answers(demo)] == [
        ("INV004", "dismissed", "known"),
        ("INV004", "open", "fuses ordered"),
        ("INV004", "acknowledged", None),
        ("INV004", "acknowledged", "fuses fitted"),
    ]
    [(time,)] = rows(demo, "select max(answered_at_utc) from order_answers")
    expect(theirs.main).to_contain_text(f"{time:%Y-%m-%d %H:%M}")


def test_an_answer_given_during_a_run_shows_when_that_ends(tab, demo, demo_plants):
    tab.open(ORDERS, TITLE)
    demo.stores.mkdir(exist_ok=True)
    with FileLock(demo.stores / "run.lock"):
        press(tab, "Dismiss")
        expect(tab.main).to_contain_text("A run is under way")
        publish(demo_plants, demo)
    publish_answers(demo)
    expect(tab.main).to_contain_text("Dismissed work orders")
    assert "under way" not in tab.text(TITLE)


def test_a_dismissed_order_leaves_the_route_and_comes_back(tab, demo):
    [(order_id,)] = route = rows(demo, "select order_id from visiting_route")
    assert "Dead strings to repair" in tab.open("strings?plant=demo_field", "String boxes")
    answer_order(demo, order_id, "dismissed")
    expect(tab.main).not_to_contain_text("Dead strings to repair")
    assert not rows(demo, "from visiting_route")
    answer_order(demo, order_id, "open")
    assert rows(demo, "select order_id from visiting_route where stop = 1 and leg_m = 0") == route


@contextmanager
def behind_nginx(workspace, home, host, *flags):
    nginx, port = program("nginx", "/usr/sbin"), free_port()
    # Chromium itself takes such a name to mean loopback.
    url = f"http://plants.localhost:{port}/solar"
    with dashboard(workspace, "--public-url", url, *flags) as upstream:
        (home / "users").write_text("ana:{PLAIN}secret\nowner:{PLAIN}secret\n")
        (home / "conf").write_text(NGINX.format(home=home, port=port, upstream=upstream, host=host))
        with serving([nginx, "-e", "stderr", "-c", home / "conf"], port):
            yield url


@pytest.mark.parametrize("host", ["", "proxy_set_header Host $http_host;"])
def test_behind_a_proxy_editors_sign_their_answers_and_owners_read(new_tab, demo, tmp_path, host):
    flags = "--user-header", "X-Forwarded-User", "--editor", "Ana"
    with behind_nginx(demo, tmp_path, host, *flags) as url:
        ana, owner = (
            new_tab(url, http_credentials={"username": name, "password": "secret"})
            for name in ("ana", "owner")
        )
        ana.open("", "Fleet overview")
        ana.follow(TITLE)
        press(ana, "Acknowledge")
        expect(ana.main).to_contain_text("is acknowledged")
        assert answers(demo) == [("INV004", "acknowledged", None, "ana")]
        assert "Save the note" not in owner.open(ORDERS, TITLE)
        assert "another category" not in owner.follow("Events")


def test_a_header_counts_only_when_it_was_asked_for(new_tab, demo, tmp_path):
    with behind_nginx(demo, tmp_path, "") as url:
        tab = new_tab(url, http_credentials={"username": "ana", "password": "secret"})
        tab.open(ORDERS, TITLE)
        press(tab, "Acknowledge")
        expect(tab.main).to_contain_text("is acknowledged")
    assert answers(demo)[0][3] is None
    done = sunledger("dashboard", "-w", demo.root, "--user-header", "X-User", "--host", "0.0.0.0")
    assert done.returncode == 2 and "go round the proxy" in done.stderr


@pytest.mark.parametrize("flags", [["--read-only"], ["--user-header", "X-User"]])
def test_nobody_writes_if_read_only_or_unnamed(new_tab, demo, flags):
    with dashboard(demo, *flags) as url:
        text = new_tab(url).open(ORDERS, TITLE)
    assert "INV004, day by day" in text and "Save the note" not in text
