"""Simulated plants, each after a problem that someone reported in public."""

import pytest

from tests.workspaces import built_set, misses

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "reports").root) == []
