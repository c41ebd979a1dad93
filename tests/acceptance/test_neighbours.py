"""Eight real roofs without a sensor. One has a real fault, model-labelled; two were given one."""

import pytest

from tests.workspaces import built_set, misses

pytestmark = pytest.mark.shared_data


def test_all_expectations_hold(tmp_path_factory):
    assert misses(built_set(tmp_path_factory, "neighbours").root) == []
