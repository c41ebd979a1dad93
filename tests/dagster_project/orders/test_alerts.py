"""Alerts on edited publications of the demo, whose field has faults on these devices at its end."""

import datetime as dt
import json
import re

import apprise
import pytest

from dagster_project.errors import SettingsError
from dagster_project.orders.alerts import send_alerts
from dagster_project.orders.delivery import deliver, recipients_of
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.settings.alerts import Alert
from tests.publications import MARKUP
from tests.receivers import SECRET, mailbox
from tests.workspaces import sunledger

OPEN = ["INV004", "INV006", "INV008", "INV001", "SB0038"]
CLOSE = """update work_orders set status = 'closed', closed_on = '2025-05-01'
    where device_id = '{}' and is_open"""


def devices(message):
    return re.findall(r"^(\w+), [a-z ]+: ", message["message"], re.MULTILINE)


def ending(days_ago):
    shift = (dt.date.today() - dt.date(2025, 5, 1)).days - days_ago
    return f"update plant_daily set local_date = local_date + {shift}"


def test_open_orders_are_sent_once_costliest_first_and_history_is_not(field, hook):
    workspace = field(alerts=[{"url": hook.url}])
    assert [send_alerts(workspace, []), send_alerts(workspace, [])] == [1, 0]
    [message] = hook.messages
    assert message["title"] == "Simulated field, Miami: 5 new orders"
    assert devices(message) == OPEN
    assert "1 order is too small for a visit. Together, its 5" in message["message"]
    # Late data move a first day and its id.
    field("update work_orders set opened_on = opened_on - 3, order_id = 'x' || order_id")
    assert not send_alerts(workspace, [])


def test_an_order_is_announced_when_it_rises_out_of_watch(field, hook):
    workspace = field(alerts=[{"url": hook.url}])
    send_alerts(workspace, [])
    field("update work_orders set priority = 'planned' where device_id = 'POA4'")
    assert [send_alerts(workspace, []), send_alerts(workspace, [])] == [1, 0]
    assert devices(hook.messages[1]) == ["POA4"]


def test_an_end_is_told_unless_the_order_was_dismissed(field, hook):
    workspace = field(alerts=[{"url": hook.url}])
    send_alerts(workspace, [])
    field(
        CLOSE.format("INV004"),
        CLOSE.format("INV001"),
        "update work_orders set status = 'dismissed' where device_id = 'INV001'",
        "delete from work_orders where device_id = 'SB0038'",
    )
    assert [send_alerts(workspace, []), send_alerts(workspace, [])] == [1, 0]
    assert hook.messages[1]["title"].endswith(": 1 closed order, 1 withdrawn order")
    assert devices(hook.messages[1]) == ["INV004", "SB0038"]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({"causes": ["stuck_tracker", "bad_sensor"], "min_priority": "watch"}, ["INV006", "POA4"]),
        ({"min_priority": "urgent"}, ["INV004"]),
        ({"min_cost_per_day": 20}, OPEN[:4]),
        ({"min_kwh_per_day": 50, "causes": "dead_strings"}, ["SB0038"]),
    ],
)
def test_filters(field, hook, filters, expected):
    send_alerts(field(alerts=[{"url": hook.url, **filters}]), [])
    assert devices(hook.messages[0]) == expected


def test_only_the_destination_that_failed_is_tried_again(field, hook, monkeypatch, capfd, caplog):
    monkeypatch.setenv("HOOK", hook.url)
    with mailbox() as box:
        workspace = field(alerts=[{"url_env": "HOOK"}, {"url": box.url}, {"url_env": "UNSET"}])
        hook.status = 500
        assert send_alerts(workspace, []) == 1
        hook.status = 200
        assert [send_alerts(workspace, []), send_alerts(workspace, [])] == [1, 0]
    assert len(box) == len(hook.messages) == 1
    kept = (workspace.alerts / "demo_field.json").read_text()
    assert SECRET not in kept + caplog.text + "".join(capfd.readouterr())
    assert "127.0.0.1" not in load_plants(workspace)[0].to_json()


def test_each_stoppage_of_data_is_told_once_and_an_archive_never(field, hook):
    settings = {"alerts": [{"url": hook.url, "causes": []}], "quality": {"stale_after_days": 3}}
    workspace = field(**settings)
    counts = [send_alerts(workspace, [])]
    for days_ago in (10, 10, 1, 5):
        counts.append(send_alerts(field(ending(days_ago)), []))
    assert counts == [0, 1, 0, 0, 1]
    assert hook.messages[0]["title"].endswith("its data have stopped")


def test_a_run_that_fails_is_told_once(field, hook):
    workspace = field(alerts=[{"url": hook.url}], latitude=95)
    for _ in range(2):
        with pytest.raises(SettingsError):
            run_pipeline(workspace)
    [message] = hook.messages
    assert "plant.yaml" in message["message"] and "latitude" in message["message"]


def test_a_name_stays_text_in_mail(field):
    with mailbox() as box:
        send_alerts(
            field(
                f"update work_orders set device_id = '{MARKUP}'",
                alerts=[{"url": box.url}],
                name="North\r\nBcc: other@example.org",
            ),
            [],
        )
    [mail] = box
    assert mail["Subject"] == "North Bcc: other@example.org: 5 new orders"
    assert mail["Bcc"] is None
    assert mail.get_content_type() == "text/plain" and MARKUP in mail.get_content()


def test_a_name_calls_nobody_and_links_nowhere_in_chat(monkeypatch):
    sent = {}
    monkeypatch.setattr(
        apprise.Apprise,
        "notify",
        lambda _, body, title, body_format: sent.update(body=body, title=title) or True,
    )
    text = "<!channel> @everyone [pay](//127.0.0.1)"
    [to] = recipients_of(Alert(url="slack://T1JJ3T3L2/A1BRTD4JD/TIiajkdnlazkcOXrIdevi7FQ"))
    deliver(to, text, [text])
    assert sent["title"] == sent["body"] == "‹!channel› @\u200beveryone (pay)(//127.0.0.1)"


@pytest.mark.parametrize("alerts", [f"json://{SECRET}", [{"url_env": f"json://{SECRET}"}]])
def test_a_mistake_does_not_repeat_the_address(field, alerts):
    with pytest.raises(SettingsError, match=r"line \d+: alerts") as error:
        load_plants(field(alerts=alerts))
    assert SECRET not in str(error.value)


def test_the_command_tries_every_destination(field, hook):
    workspace = field(alerts=[{"url": f"nothing://{SECRET}"}, {"url": hook.url}])
    done = sunledger("alerts", "test", "-w", workspace.root)
    assert done.returncode == 1 and len(hook.messages) == 1
    assert "Alert 1 of plants/demo_field/plant.yaml: the address is no Apprise URL" in done.stderr
    assert SECRET not in done.stdout + done.stderr


@pytest.mark.parametrize("field_name", ["to", "cc"])
def test_a_refused_recipient_repeats_nothing_and_is_told_once_it_is_accepted(field, field_name):
    with mailbox() as box:
        more = ",new@example.org" if field_name == "to" else "&cc=new@example.org"
        workspace = field(alerts=[{"url": box.url.replace("&mode", f"{more}&mode")}])
        box.refused = ["new@example.org"]
        counts = [send_alerts(workspace, []) for _ in range(2)]
        box.refused = []
        counts += [send_alerts(workspace, []) for _ in range(2)]
    assert counts == [1, 0, 1, 0]
    assert [mail["To"] for mail in box] == ["ops@example.org", "new@example.org"]


def test_what_an_address_was_told_holds_for_its_recipients(field, hook):
    workspace = field(alerts=[{"url": hook.url}])
    send_alerts(workspace, [])
    path = workspace.alerts / "demo_field.json"
    [(key, told)] = json.loads(path.read_text())["destinations"].items()
    path.write_text(json.dumps({"destinations": {key.partition("-")[0]: told}}))
    assert send_alerts(workspace, []) == 0


@pytest.mark.parametrize(("option", "delay_s", "count"), [("", 5, 1), ("?rto=0.2", 0.6, 2)])
def test_a_slow_webhook_is_waited_for_and_a_mute_one_tried_twice(
    field, hook, option, delay_s, count
):
    workspace = field(alerts=[{"url": hook.url + option}])
    hook.delay_s = delay_s
    for _ in range(4):
        send_alerts(workspace, [])
    assert len(hook.messages) == count


def test_a_message_over_the_size_limit_arrives_in_parts(hook):
    lines = [f"line {number} " + "x" * 90 for number in range(500)]
    [to] = recipients_of(Alert(url=hook.url))
    deliver(to, "Long", lines)
    assert len(hook.messages) == 2
    assert [line for one in hook.messages for line in one["message"].splitlines()] == lines


def test_teams_takes_its_whole_address_and_gets_a_blank_line_between_lines(monkeypatch):
    url = (
        "https://default1.a1.environment.api.powerplatform.com:443/powerautomate/automations/direct"
        "/workflows/0a1b/triggers/manual/paths/invoke?api-version=1&sp=%2Ftriggers&sv=1.0&sig=a-B_1"
    )
    [to] = recipients_of(Alert(url=url))
    assert (to.service.signature, to.service.power_automate) == ("a-B_1", True)
    bodies = []
    monkeypatch.setattr(type(to.service), "send", lambda _, body, **__: bodies.append(body) or True)
    deliver(to, "Title", ["New", "one", "", "Closed"])
    assert bodies == ["New\n\none\n\nClosed"]
