import pytest
import yaml

from tests.publications import publish
from tests.receivers import webhook


@pytest.fixture
def hook():
    with webhook() as server:
        yield server


@pytest.fixture
def field(demo_plants, workspace):
    """Publishes the demo with these edits, beside the settings of its field with these keys."""

    def put(*edits, **keys):
        folder = workspace.plants / "demo_field"
        folder.mkdir(parents=True, exist_ok=True)
        if keys or not (folder / "plant.yaml").exists():
            own = yaml.safe_load((demo_plants.plants / "demo_field" / "plant.yaml").read_text())
            (folder / "plant.yaml").write_text(yaml.safe_dump(own | keys))
        return publish(demo_plants, workspace, *edits)

    return put
