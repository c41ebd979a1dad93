"""Sunledger as pip installs it, away from the repository."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.own_project import FILES, write_files
from tests.workspaces import add_plant, rows, sunny, write_export

pytestmark = pytest.mark.system


def test_an_installed_wheel_builds_the_analysts_project_twice(workspace, tmp_path):
    packages, repository = tmp_path / "packages", Path(__file__).parents[2]
    install = ["pip", "install", "--quiet", "--no-deps", "--target", packages, repository]
    subprocess.run([sys.executable, "-m", *install], check=True)

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(packages)}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    where = "from dagster_project.store.build_id import dbt_folder; print(dbt_folder())"
    assert python("-c", where).startswith(str(packages))
    add_plant(workspace, "north", sunny())
    write_files(workspace.root, FILES)
    assert "no_day_is_small" in python("-m", "dagster_project", "run", "-w", workspace.root)
    write_export(workspace.plants / "north", "next.csv", sunny("2024-06-11"))
    assert "no_day_is_small" in python("-m", "dagster_project", "run", "-w", workspace.root)
    known = rows(workspace, "select days_known from custom.earnings order by local_date")
    assert known == [(1,), (2,)]
