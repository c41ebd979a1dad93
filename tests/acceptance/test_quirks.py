"""Simulated plants, each with one quirk that people who monitor plants have reported."""

import pytest

from tests.workspaces import built_set, misses

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "quirks").root) == []
