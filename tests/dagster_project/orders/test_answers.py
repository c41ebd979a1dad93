import pytest

from dagster_project.errors import SettingsError
from dagster_project.orders.answers import answer_order
from dagster_project.reading.plant_folders import load_plants
from tests.publications import MARKUP
from tests.workspaces import rows, sunledger

DERATED = "select order_id, status, note from work_orders where cause = 'derating'"


def notes(workspace):
    return [(one.status, one.note) for one in load_plants(workspace)[0].logs.order_notes.values()]


def test_an_answer_shows_at_once_and_its_note_stays_text(field):
    workspace, note = field(), f'{MARKUP}, "ñ"; 1,5'
    [(order, _, _)] = rows(workspace, DERATED)
    done = sunledger("orders", "dismiss", order, "--note", note + "\n", "-w", workspace.root)
    assert f"{order} on INV001 of demo_field is dismissed" in done.stdout
    assert rows(workspace, DERATED) == [(order, "dismissed", note)]
    assert order not in sunledger("orders", "-w", workspace.root).stdout
    answer_order(workspace, order, "open")
    assert rows(workspace, DERATED) == [(order, "open", note)]
    assert notes(workspace) == [("dismissed", note), ("open", None)]
    assert "\"'=<b>" in (workspace.plants / "demo_field" / "order_notes.csv").read_text("utf-8")


def test_notes_that_a_spreadsheet_saved_are_kept(field):
    workspace = field()
    path = workspace.plants / "demo_field" / "order_notes.csv"
    path.write_bytes(
        saved := "Order ID;Status;Note;Who\nabc;dismissed;Geprüft;Ops".encode("cp1252")
    )
    answer_order(workspace, rows(workspace, DERATED)[0][0], "acknowledged", "Monday")
    assert notes(workspace) == [("dismissed", "Geprüft"), ("acknowledged", "Monday")]
    assert [one.read_bytes() for one in path.parent.glob("*.bak")] == [saved]


def test_a_misspelt_order_is_refused(field):
    workspace = field()
    [(order, _, _)] = rows(workspace, DERATED)
    with pytest.raises(SettingsError, match=f'Did you mean "{order}"'):
        answer_order(workspace, order[:-1], "dismissed")
    assert not (workspace.plants / "demo_field" / "order_notes.csv").exists()
