"""One simulated plant, with its side files and prices as people really write them."""

import pytest

from tests.workspaces import built_set, misses

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "careless").root) == []
