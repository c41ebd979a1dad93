import pytest
from hypothesis import settings

from dagster_project.reading import inbox
from dagster_project.workspace import Workspace

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Tests write their files whole, so no run needs to wait for one to settle.
inbox.SETTLING_S = 0


@pytest.fixture
def workspace(tmp_path):
    return Workspace.at(tmp_path / "workspace")


@pytest.fixture(scope="module")
def module_workspace(tmp_path_factory):
    """One workspace for a whole file of tests, since every run takes seconds."""
    return Workspace.at(tmp_path_factory.mktemp("workspace"))
