"""The simulated plant under a contract, and the stops that real inverters logged."""

import shutil

import pandas as pd
import pytest

from tests.workspaces import SHARED, built_once, copy_shared, misses, query, rows

pytestmark = pytest.mark.shared_data
SHUTDOWN = "OFF : unexpected shutdown"
STATUS = {
    "foulum_winters": (["status"], f"Grid connected,ok\n{SHUTDOWN},fault"),
    "solpev": (["Stato", "Errore"], "0,ok\n60,ok\n1222,fault\n1040,fault\n1364,fault"),
}


def with_status(workspace):
    if not (SHARED / "records").is_dir():
        pytest.skip("no real records here")
    copy_shared("contract", workspace.root)
    for name, (columns, codes) in STATUS.items():
        folder = workspace.plants / name
        shutil.copytree(SHARED / "records/plants" / name, folder, copy_function=shutil.copyfile)
        folder.chmod(0o755)
        with (folder / "plant.yaml").open("a") as file:
            file.writelines(f"  - {{column: {one}, signal: status}}\n" for one in columns)
        (folder / "status_codes.csv").write_text(f"code,category\n{codes}\n")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_once(tmp_path_factory, "status", with_status)


def test_every_expectation_of_the_contract_holds(built):
    assert misses(built.root) == []


def test_every_logged_shutdown_without_output_lies_in_an_event_with_its_code(built):
    log = pd.read_csv(built.plants / "foulum_winters/inbox/export.csv.gz", parse_dates=["time"])
    stops = log[log["status"] == SHUTDOWN].reset_index()
    events = query(built, "from events where code = ?", SHUTDOWN)
    pairs = stops.merge(events, left_on="inverter", right_on="device_id")
    within = pairs[
        pairs["time"].between(pairs["started_at_local"], pairs["ended_at_local"], "left")
    ]
    assert within["index"].nunique() >= 0.99 * len(stops)
    assert within["event_id"].nunique() == len(events)


def test_the_three_inverters_with_lasting_error_codes_have_the_faults(built):
    assert rows(
        built,
        "select distinct device_id, code from events "
        "where plant_id = 'solpev' and category <> 'no_data' order by 1",
    ) == [("INV01", "1222"), ("INV03", "1040"), ("INV09", "1364")]
