"""Real records with some truth."""

import pytest

from tests.workspaces import built_set, scorer

pytestmark = pytest.mark.shared_data


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_set(tmp_path_factory, "field").root


def test_all_expectations_but_one_hold(built):
    failed = scorer("quirks")["failures"](built)
    assert len(failed) <= 1, failed[["plant_id", "what", "found"]]
