"""Building small workspaces for tests, and reading what they publish."""

import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pvlib
import pytest
import yaml
from filelock import FileLock
from typer.testing import CliRunner

from dagster_project.cli.main import app
from dagster_project.errors import SunledgerError
from dagster_project.run import run_pipeline
from dagster_project.settings.signals import stored_unit
from dagster_project.store.loading import load_store, settle_stores
from dagster_project.workspace import Workspace

SHARED = Path(os.environ.get("SUNLEDGER_SHARED", Path(__file__).parents[2] / "shared"))
SITE = {"latitude": 40.0, "longitude": 0.0, "timezone": "UTC"}
RATED = {"dc_capacity_kw": 100, "ac_capacity_kw": 100, "mount": {"type": "fixed", "tilt_deg": 0}}


def channel(column):
    """A column named `signal` or `signal:device`, in the stored unit."""
    signal, _, device = column.partition(":")
    found = {"column": column, "signal": signal, "unit": stored_unit(signal)}
    return found | ({"device": device} if device else {})


def source(columns, interval="10min", zone="UTC", label="start", **more):
    return {
        "name": "scada",
        "files": "inbox/*",
        "interval": interval,
        "time": {"columns": ["time"], "zone": zone, "label": label},
        "channels": [channel(column) for column in columns],
    } | more


def write_settings(workspace, plant_id, *sources, **settings):
    folder = workspace.plants / plant_id
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    text = yaml.safe_dump(SITE | RATED | settings | {"sources": list(sources)}, allow_unicode=True)
    (folder / "plant.yaml").write_text(text, encoding="utf-8")
    return folder


def write_export(folder, name, frame):
    frame.rename_axis("time").to_csv(folder / "inbox" / name, date_format="%Y-%m-%d %H:%M:%S")


def add_plant(workspace, plant_id, frame, interval="10min", zone="UTC", label="start", **settings):
    folder = write_settings(workspace, plant_id, source(frame, interval, zone, label), **settings)
    write_export(folder, "all.csv", frame)
    return folder


def sunny(start="2024-06-10", days=1, interval="10min", latitude=40.0, longitude=0.0):
    """0.9 of pvlib's clear sky by interval start in UTC, on a flat 100 kW plant of PR 0.8."""
    step = pd.Timedelta(interval)
    starts = pd.date_range(start, periods=pd.Timedelta(days=days) // step, freq=step)
    place = pvlib.location.Location(latitude, longitude, altitude=0)
    ghi = 0.9 * place.get_clearsky((starts + step / 2).tz_localize("UTC"))["ghi"].to_numpy()
    ghi = ghi.round(2)
    air = (20 + 5 * np.sin(np.arange(len(starts)) * step.seconds / 13751)).round(3)
    return pd.DataFrame({"ghi": ghi, "ac_power": (0.08 * ghi).round(4), "temp_air": air}, starts)


def query(workspace, sql, *parameters):
    with duckdb.connect() as connection:
        path = str(workspace.warehouse).replace("'", "''")
        connection.execute(f"attach '{path}' as w (read_only); use w.marts")
        connection.execute("set variable sunledger_workspace = ?", [str(workspace.root)])
        return connection.execute(sql, parameters).df()


def rows(workspace, sql, *parameters):
    frame = query(workspace, sql, *parameters).astype(object)
    return list(frame.where(frame.notna(), None).itertuples(index=False, name=None))


def snapshot(workspace, without=()):
    names = query(workspace, "show tables")["name"]
    return {
        name: query(workspace, f"from {name} order by all") for name in names if name not in without
    }


def assert_same_marts(found, expected):
    assert found.keys() == expected.keys()
    for name in expected:
        pd.testing.assert_frame_equal(found[name], expected[name], check_exact=True, obj=name)


def tree(folder):
    """Every file under a folder, with its size and modification time."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.stat().st_size, path.stat().st_mtime_ns) for path in files}


def sunledger(*arguments, **options):
    command = [sys.executable, "-m", "dagster_project", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def sunledger_here(*arguments):
    """As `sunledger`, in this process, which has the imports and dbt's parse behind it."""
    done = CliRunner().invoke(app, list(map(str, arguments)))
    status, errors = done.exit_code, done.stderr
    if isinstance(done.exception, SunledgerError):
        status, errors = done.exception.exit_status, f"{errors}{done.exception}"
    elif isinstance(done.exception, Exception):
        raise done.exception
    return subprocess.CompletedProcess(arguments, status, done.stdout, errors)


def built_once(tmp_path_factory, name, write):
    """A workspace that the first of pytest's processes to want it writes and runs."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    workspace = Workspace.at(base / f"built_{name}")
    with FileLock(base / f"{name}.lock"):
        if not workspace.warehouse.exists():
            write(workspace)
            assert not run_pipeline(workspace).failures
    return workspace


def copy_shared(name, folder):
    if not (SHARED / name).is_dir():
        pytest.skip(f"no {name} plants here")
    shutil.copytree(SHARED / name, folder, copy_function=shutil.copyfile, dirs_exist_ok=True)
    for path in (folder, *folder.rglob("*")):
        path.chmod(0o755)


def built_set(tmp_path_factory, name):
    return built_once(tmp_path_factory, name, lambda workspace: copy_shared(name, workspace.root))


def built_sets(tmp_path_factory, plants_by_set):
    """One workspace with the plants of several sets and their expectations. None is all of them."""

    def write(workspace):
        expected = []
        for name, plant_ids in plants_by_set.items():
            for part in [f"plants/{one}" for one in plant_ids] if plant_ids else ["."]:
                copy_shared(f"{name}/{part}", workspace.root / part)
            listed = pd.read_csv(SHARED / name / "expected.csv")
            expected.append(listed[listed["plant_id"].isin(plant_ids or listed["plant_id"])])
        pd.concat(expected).to_csv(workspace.root / "expected.csv", index=False)

    return built_once(tmp_path_factory, next(iter(plants_by_set)), write)


def scorer(name):
    """The functions of a set's own score.py."""
    return runpy.run_path(SHARED / name / "score.py")


def misses(folder):
    """The plant and the text of each expectation of a built set that does not hold.

    Every pair of tables that `crowded` compares must agree there too.
    """
    assert scorer("crowded")["disagreements"](folder) == {}
    failed = scorer("quirks")["failures"](folder)
    return list(zip(failed["plant_id"], failed["what"], strict=True))


def load_stores(workspace, plants):
    """Load the files and plan the work, as a run does before it builds anything."""
    for name in settle_stores(workspace, plants):
        load_store(workspace, name, plants)
