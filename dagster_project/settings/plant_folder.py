"""All that a plant's folder says about it: its settings, its devices and its logs."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from pydantic import BaseModel

from dagster_project.settings.devices import Device
from dagster_project.settings.logs import NOTE_LOGS, Logs
from dagster_project.settings.plant import PlantSettings
from dagster_project.settings.sources import Source
from dagster_project.settings.spelling import respelled
from dagster_project.workspace import SHARED

# Raised when the same file and settings would be read differently, so that stores reread them.
_READER_VERSION = "4"


class _SavedPlant(BaseModel):
    settings: PlantSettings
    devices: dict[str, Device] = {}
    logs: Logs = Logs()
    periods: tuple[Device, ...] = ()


@dataclass(frozen=True)
class Plant:
    """A plant's validated settings and the folder they came from."""

    id: str
    folder: Path
    settings: PlantSettings
    devices: dict[str, Device]
    logs: Logs
    # The rows of devices.csv that have dates, and those of the plant itself.
    periods: tuple[Device, ...] = ()

    def to_json(self) -> str:
        saved = _SavedPlant(
            settings=self.settings, devices=self.devices, logs=self.logs, periods=self.periods
        )
        return saved.model_dump_json(exclude_defaults=True)

    @classmethod
    def from_json(cls, folder: Path, text: str) -> "Plant":
        return cls(folder.name, folder, **dict(_SavedPlant.model_validate_json(text)))

    @property
    def fingerprint(self) -> str:
        """Changes when an edit could change any day. An event changes only its own days."""
        return digest(replace(self, logs=Logs(status_codes=self.logs.status_codes)).to_json())

    def reading_fingerprint(self, source: Source) -> str:
        """Changes when an edit could change what is read from the source's files."""
        # Defaults are left out, so that a release with a new setting rereads nothing.
        how = source.model_dump_json(
            exclude={"files": True, "rivals": {"files"}}, exclude_defaults=True
        )
        return digest(_READER_VERSION, how, self.settings.timezone)

    def spelled_as(self, known: Mapping[str, str]) -> "Plant":
        """With the devices of its side files in the `spellings` that are known."""
        devices = (respelled(one, known) for one in self.devices.values())
        logs = {
            name: {line: respelled(row, known) for line, row in rows.items()}
            for name, rows in self.logs
            if rows
        }
        return replace(
            self,
            devices={one.device_id: one for one in devices},
            logs=self.logs.model_copy(update=logs),
            periods=tuple(respelled(one, known) for one in self.periods),
        )

    def shown(self, path: str) -> str:
        """A path in the plant's folder, as messages give it."""
        return path.removeprefix(SHARED) if path.startswith(SHARED) else f"plants/{self.id}/{path}"


def without_notes(saved: str) -> dict[str, object]:
    """What `Plant.to_json` gave, less the logs that no analysis reads."""
    plant = json.loads(saved)
    logs = {name: rows for name, rows in plant.get("logs", {}).items() if name not in NOTE_LOGS}
    return {**plant, "logs": logs}


def digest(*parts: str) -> str:
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()
