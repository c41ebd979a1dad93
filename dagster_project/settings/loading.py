"""Loading a workspace's plants."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel

from dagster_project.errors import SettingsError, suggestion
from dagster_project.settings.devices import Device, read_devices
from dagster_project.settings.logs import Logs, read_logs
from dagster_project.settings.plant import PlantSettings
from dagster_project.settings.sources import Source
from dagster_project.settings.yaml_file import read_yaml
from dagster_project.workspace import Workspace

# Raised when the same file and settings would be read differently, so that stores reread them.
_READER_VERSION = "1"


class _SavedPlant(BaseModel):
    settings: PlantSettings
    devices: dict[str, Device] = {}
    logs: Logs = Logs()


@dataclass(frozen=True)
class Plant:
    """A plant's validated settings and the folder they came from."""

    id: str
    folder: Path
    settings: PlantSettings
    devices: dict[str, Device]
    logs: Logs

    def to_json(self) -> str:
        saved = _SavedPlant(settings=self.settings, devices=self.devices, logs=self.logs)
        return saved.model_dump_json(exclude_defaults=True)

    @classmethod
    def from_json(cls, folder: Path, text: str) -> "Plant":
        return cls(folder.name, folder, **dict(_SavedPlant.model_validate_json(text)))

    @property
    def fingerprint(self) -> str:
        """Changes when an edit could change any day. Logs enter only whole-history results."""
        saved = _SavedPlant(settings=self.settings, devices=self.devices)
        return digest(saved.model_dump_json(exclude_defaults=True))

    def reading_fingerprint(self, source: Source) -> str:
        """Changes when an edit could change what is read from the source's files."""
        # Defaults are left out, so that a release with a new setting rereads nothing.
        how = source.model_dump_json(exclude={"files"}, exclude_defaults=True)
        return digest(_READER_VERSION, how, self.settings.timezone)

    def shown(self, path: str) -> str:
        """A path in the plant's folder, as messages give it."""
        return f"plants/{self.id}/{path}"


def load_plants(workspace: Workspace, only: Sequence[str] = ()) -> list[Plant]:
    """Every plant, or the named ones. Raises one SettingsError that lists all mistakes."""
    known = workspace.plant_ids()
    if not known:
        raise SettingsError(
            f"{workspace.root} holds no plants. Write plants/<plant_id>/plant.yaml there, name "
            "another workspace with -w, or try `sunledger demo`."
        )
    plants, problems = [], []
    for plant_id in dict.fromkeys(only or known):
        if plant_id not in known:
            problems.append(
                f"There is no plants/{plant_id}/plant.yaml. {suggestion(plant_id, known)}"
            )
            continue
        try:
            plants.append(_load_plant(workspace.plants / plant_id))
        except SettingsError as error:
            problems.append(str(error))
    if problems:
        raise SettingsError("\n".join(problems))
    return plants


def _load_plant(folder: Path) -> Plant:
    shown = f"plants/{folder.name}"
    settings = read_yaml(folder / "plant.yaml", PlantSettings, f"{shown}/plant.yaml")
    listing = folder / "devices.csv"
    devices = read_devices(listing, f"{shown}/devices.csv") if listing.exists() else {}
    return Plant(folder.name, folder, settings, devices, read_logs(folder, shown))


def digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
