"""Real records, each altered in one known way: a fault, a bad sensor, or an early end."""

import subprocess
import sys

import pytest

from tests.workspaces import SHARED, built_once, misses

pytestmark = pytest.mark.shared_data


def test_all_trials_hold(tmp_path_factory):
    """On the seed that took no part in making the method."""
    if not (SHARED / "trials").is_dir():
        pytest.skip("no trials here")

    def write(workspace):
        command = [sys.executable, SHARED / "trials" / "make.py", workspace.root, "3"]
        subprocess.run(command, check=True)

    assert misses(built_once(tmp_path_factory, "trials", write).root) == []
