"""The warehouse in the DuckDB 1.x clients that BI tools carry, which pip fetches for the test."""

import json
import os
import subprocess
import sys

import pytest

from tests.workspaces import snapshot

pytestmark = pytest.mark.system

# Python 3.13 has no build of 1.1.0.
OLDEST = "duckdb==1.1.0" if sys.version_info < (3, 13) else "duckdb==1.1.1"
READ_ALL = """
import json, sys, duckdb
client = duckdb.connect(sys.argv[1], read_only=True)
names = client.execute(
    "select table_name from information_schema.tables where table_schema = 'marts'"
).fetchall()
read = "select count(*), max(hash(columns(*))) from marts.{}"
counts = {name: client.execute(read.format(name)).fetchone()[0] for (name,) in names}
print(json.dumps([duckdb.__version__, counts]))
"""


@pytest.mark.parametrize("client", [OLDEST, "duckdb<1.5", "duckdb<2"])
def test_every_mart_is_read_from_another_folder_by_any_path(demo_plants, tmp_path, client):
    packages, elsewhere = tmp_path / "packages", tmp_path / "elsewhere"
    install = ["install", "--quiet", "--no-deps", "--only-binary", ":all:", "--target", packages]
    subprocess.run([sys.executable, "-m", "pip", *install, client], check=True)
    elsewhere.mkdir()
    (elsewhere / "link").symlink_to(demo_plants.root)
    expected = {name: len(frame) for name, frame in snapshot(demo_plants).items()}
    assert expected["readings"] > 0
    for folder, path in (
        (elsewhere, demo_plants.root),
        (elsewhere, os.path.relpath(demo_plants.root, elsewhere)),
        (elsewhere, "link"),
        (elsewhere, elsewhere / "link"),
        (demo_plants.root.parent, f"./{demo_plants.root.name}"),
    ):
        done = subprocess.run(
            [sys.executable, "-c", READ_ALL, f"{path}/warehouse.duckdb"],
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(packages)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, (path, done.stderr)
        version, counts = json.loads(done.stdout)
        assert version.startswith("1.")
        assert counts == expected
