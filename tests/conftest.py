import gc
import math
import shutil

import pytest
import yaml
from dbt.adapters.base.impl import DEFAULT_BASE_BEHAVIOR_FLAGS
from hypothesis import settings

from dagster_project.analyses import cores
from dagster_project.demo.plants import write_demo
from dagster_project.pipeline import building
from dagster_project.reading import inbox
from dagster_project.workspace import Workspace
from tests.declared_reads import guarded
from tests.workspaces import built_once, copy_shared

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


# Tests write their files whole, so no run needs to wait for one to settle.
inbox.SETTLING_S = 0
gc.set_threshold(100_000)
# The tests themselves fill the cores. Only the demo and the tests of sharing start workers.
cores.STARTING_S = math.inf
building.run_analysis = guarded(building.run_analysis)
_FLAG_COUNT = len(DEFAULT_BASE_BEHAVIOR_FLAGS)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a built workspace go to one process, so that no other waits for it."""
    for item in items:
        shares = {"shared_plants", "demo_plants"}.intersection(item.fixturenames)
        if "demo_plants" in shares:
            item.add_marker(pytest.mark.system)
        item.add_marker(pytest.mark.xdist_group("built_plants" if shares else item.module.__name__))


@pytest.fixture(scope="session", autouse=True)
def one_parse(tmp_path_factory):
    """Every command that a test starts would otherwise parse the models anew."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SUNLEDGER_PARSE_CACHE", str(tmp_path_factory.mktemp("parse")))
        yield


@pytest.fixture(autouse=True)
def short_list_of_flags():
    """dbt appends to this with each invocation, which after hundreds of them slows every model."""
    del DEFAULT_BASE_BEHAVIOR_FLAGS[_FLAG_COUNT:]


@pytest.fixture
def workspace(tmp_path):
    return Workspace.at(tmp_path / "workspace")


@pytest.fixture(scope="module")
def module_workspace(tmp_path_factory):
    """One workspace for a whole file of tests, since every run takes seconds."""
    return Workspace.at(tmp_path_factory.mktemp("workspace"))


@pytest.fixture(scope="session")
def shared_plants(tmp_path_factory):
    """The real and practice plants, built. Tests only read it."""
    return built_once(tmp_path_factory, "shared", _write_shared)


@pytest.fixture(scope="session")
def demo_plants(tmp_path_factory):
    """The plants of `sunledger demo`, built. Tests only read it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cores, "STARTING_S", 0)
        return built_once(tmp_path_factory, "demo", write_demo)


def _write_shared(workspace):
    for name in ("real", "practice"):
        copy_shared(name, workspace.root)
    five = shutil.copytree(workspace.plants / "golden", workspace.plants / "golden_5")
    text = (five / "plant.yaml").read_text()
    (five / "plant.yaml").write_text(text.replace("gcr: 0.35", "gcr: 0.35, tracker_count: 5"))
    vegas = shutil.copytree(workspace.plants / "las_vegas", workspace.plants / "las_vegas_tracker")
    fixed = yaml.safe_load((vegas / "plant.yaml").read_text())
    (vegas / "plant.yaml").write_text(
        yaml.safe_dump(fixed | {"name": "Not a tracker", "mount": {"type": "single_axis"}})
    )
