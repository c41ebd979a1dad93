"""Real records, each altered in one known way: a fault, a bad sensor, or an early end."""

import subprocess
import sys

import pytest

from tests.workspaces import SHARED, built_once, misses

pytestmark = pytest.mark.shared_data


def test_all_trials_but_one_hold(tmp_path_factory):
    """On the seed that took no part in making the method."""
    if not (SHARED / "trials").is_dir():
        pytest.skip("no trials here")

    def write(workspace):
        command = [sys.executable, SHARED / "trials" / "make.py", workspace.root, "3"]
        subprocess.run(command, check=True)

    failed = misses(built_once(tmp_path_factory, "trials", write).root)
    assert [plant_id for plant_id, _ in failed] == ["nicosia_morning_3"]
    assert "the month reported on 2014-12-06" in failed[0][1]
