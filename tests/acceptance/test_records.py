"""Long real records, with faults that their owners or inverters logged, or model-labelled."""

import pytest

from tests.workspaces import built_set, misses

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "records").root) == []
