"""Simulated exports in vendors' layouts, through `init` and `run` with nothing edited."""

import sys
from pathlib import Path

import pytest

from tests.workspaces import SHARED, scorer

pytestmark = pytest.mark.shared_data


@pytest.mark.skipif(not (SHARED / "exports").is_dir(), reason="no exports here")
@pytest.mark.parametrize("folder", ["exports", "exports/more"])
def test_every_export_is_right_at_the_first_try(tmp_path, folder):
    score = scorer("exports")
    results = score["score"](
        Path(sys.executable).with_name("sunledger"), tmp_path, score["simulated"](SHARED / folder)
    )
    assert len(results) > 0
    assert {name: found for name, (is_right, found) in results.items() if not is_right} == {}
