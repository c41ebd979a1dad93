"""Simulated plants, each after a problem that someone reported in public."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    built = built_set(tmp_path_factory, "reports").root
    failed = scorer("quirks")["failures"](built)
    assert failed.empty, failed[["plant_id", "what", "found"]]
