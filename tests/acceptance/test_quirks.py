"""Simulated plants, each with one quirk that people who monitor plants have reported."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    built = built_set(tmp_path_factory, "quirks").root
    failed = scorer("quirks")["failures"](built)
    assert failed.empty, failed[["plant_id", "what", "found"]]
