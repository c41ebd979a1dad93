"""Real records, each altered in one known way: a fault, a bad sensor, or an early end."""

import subprocess
import sys

import pytest

from tests.workspaces import SHARED, built_once, scorer

pytestmark = pytest.mark.shared_data


@pytest.mark.parametrize(("seed", "misses"), [(1, 1), (2, 2), (3, 1)])
def test_nearly_all_trials_hold(tmp_path_factory, seed, misses):
    if not (SHARED / "trials").is_dir():
        pytest.skip("no trials here")

    def write(workspace):
        command = [sys.executable, SHARED / "trials" / "make.py", workspace.root, str(seed)]
        subprocess.run(command, check=True)

    failed = scorer("quirks")["failures"](built_once(tmp_path_factory, f"trials{seed}", write).root)
    assert len(failed) <= misses, failed[["plant_id", "what", "found"]]
