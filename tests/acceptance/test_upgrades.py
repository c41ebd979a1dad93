"""A whole workspace that each release wrote, upgraded in place."""

import io
import os
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import duckdb
import pytest

from tests.own_project import FILES, write_files
from tests.workspaces import add_plant, query, rows, sunny, write_export

pytestmark = pytest.mark.system
REPOSITORY = Path(__file__).parents[2]
# By store format. The second could answer orders, and the third close months and build own models.
RELEASES = {
    1: "7002953bb00af1a83bfe5172383e2094bee7cd4f",
    2: "3bb66474af1612f323065426734000a4dfe81d73",
    3: "656db1b6477b66717dd5dcefc272c4ecb97cda09",
}
ENERGY = "select local_date, energy_kwh from plant_daily where local_date < '2024-07-01' order by 1"
READINGS = """
    select device_id, signal, ts_utc, value_raw from readings
    where value_raw is not null and ts_utc < '2024-07-01' order by all
"""


def logged():
    """Three equal inverters, of which B stops for good."""
    frame = sunny("2024-06-19", 13, "15min")
    whole = frame.pop("ac_power")
    for name in "ABC":
        frame[f"ac_power:{name}"] = (whole / 3).round(4)
    frame.loc["2024-06-26":, "ac_power:B"] = 0.0
    return frame


def installed(commit, folder):
    """The release as pip installs it. The libraries of all releases are those of the lock file."""
    archive = subprocess.run(["git", "archive", commit], cwd=REPOSITORY, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "source")
    install = ["pip", "install", "--quiet", "--no-deps", "--target", "packages", "./source"]
    subprocess.run([sys.executable, "-m", *install], cwd=folder, check=True)
    return folder / "packages"


def command(packages, workspace, *arguments):
    # A shared parse would hide what the old release leaves in the workspace.
    environment = {k: v for k, v in os.environ.items() if k != "SUNLEDGER_PARSE_CACHE"}
    done = subprocess.run(
        [sys.executable, "-m", "dagster_project", *arguments, "-w", workspace.root],
        cwd=packages,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def stored(workspace, sql):
    with duckdb.connect(workspace.store_file("main"), read_only=True) as store:
        return store.execute(sql).fetchall()


def june_report(packages, workspace):
    """The figures that it prints."""
    command(packages, workspace, "report", "--month", "2024-06")
    [path] = workspace.root.glob("reports/*2024-06.html")
    return re.findall(r"\d[\d,.]*", re.sub(r"<[^>]*>", " ", _body(path.read_text())))


def _body(page):
    return re.sub(r"(?s)<script.*?</script>|&#\w+;", "", page.partition('class="sl-tiles"')[2])


@pytest.mark.parametrize("version", RELEASES)
def test_a_workspace_of_an_earlier_release_runs_and_is_whole(version, workspace, tmp_path):
    old, frame = installed(RELEASES[version], tmp_path), logged()
    folder = add_plant(workspace, "north", frame[:"2024-06-30"], "15min")
    if version >= 3:
        write_files(workspace.root, FILES)
    command(old, workspace, "run")
    assert stored(workspace, "select format_version from state.store") == [(version,)]
    [(order_id,)] = rows(workspace, "select order_id from work_orders where device_id = 'B'")
    if version >= 2:
        command(old, workspace, "orders", "ack", order_id, "--note", "Fuse ordered")
    if version >= 3:
        command(old, workspace, "close", "2024-06")
        issued, report = rows(workspace, "from closed_months"), june_report(old, workspace)
        statement = (folder / "closed_months" / "2024-06.json").read_bytes()
    (folder / "inbox" / "all.csv").unlink()
    energy, readings = rows(workspace, ENERGY), query(workspace, READINGS)
    assert sum(kwh for _, kwh in energy) == pytest.approx(
        frame[:"2024-06-30"].filter(like="ac_power").sum().sum() / 4
    )

    write_export(folder, "next.csv", frame["2024-07-01":])
    command(REPOSITORY, workspace, "run")
    assert rows(workspace, ENERGY) == energy
    assert query(workspace, READINGS).equals(readings)
    assert len(readings) == frame[:"2024-06-30"].size
    answer = ("acknowledged", "Fuse ordered") if version >= 2 else ("open", None)
    assert rows(workspace, "select order_id, status, note from work_orders") == [
        (order_id, *answer)
    ]
    if version >= 3:
        assert rows(workspace, "from closed_months") == issued
        assert (folder / "closed_months" / "2024-06.json").read_bytes() == statement
        assert len(report) > 20
        # What has changed since is said before and after the issued figures.
        assert " ".join(report) in " ".join(june_report(REPOSITORY, workspace))
        known = rows(workspace, "select days_known, count(*) from custom.earnings group by 1")
        assert sorted(known) == [(12, 12), (13, 1)]
    left = {
        path.name for path in workspace.scratch.iterdir() if path.suffix not in (".log", ".lock")
    }
    assert [name[:6] for name in left - {"tmp"}] == ["cache-"]


def test_no_damaged_file_of_the_scratch_folder_stops_a_run(workspace):
    frame = logged()
    folder = add_plant(workspace, "north", frame[:"2024-06-30"], "15min")
    write_files(workspace.root, FILES)
    command(REPOSITORY, workspace, "run")
    [cache] = workspace.scratch.glob("cache-*")
    for name in ("left_out.json", "delivered.json", "waiting_answers.jsonl"):
        (cache / name).write_text("7")
    for path in filter(Path.is_file, workspace.scratch.rglob("*")):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2] + b"7")
    (workspace.scratch / "run.log").unlink()
    (workspace.scratch / "run.log").mkdir()

    write_export(folder, "next.csv", frame["2024-07-01":])
    command(REPOSITORY, workspace, "run")
    assert rows(workspace, "select count(*) from custom.earnings") == [(13,)]
    [(order_id,)] = rows(workspace, "select order_id from work_orders")
    (cache / "waiting_answers.jsonl").write_text("7\n")
    command(REPOSITORY, workspace, "orders", "ack", order_id)
    assert rows(workspace, "select status from work_orders") == [("acknowledged",)]
