"""Long real records, with faults that their owners or inverters logged, or model-labelled."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    failed = scorer("quirks")["failures"](built_set(tmp_path_factory, "records").root)
    assert failed.empty, failed[["plant_id", "what", "found"]]
