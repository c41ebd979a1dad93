"""Where things are in a workspace."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from dagster_project.errors import SettingsError

WORKSPACE_VARIABLE = "SUNLEDGER_WORKSPACE"
# The way from a plant's folder to the workspace, where plants share files.
SHARED = "../../"
# An id is part of the names of files, which may have 255 bytes.
_MAX_ID_BYTES = 200


@dataclass(unsafe_hash=True)
class Workspace:
    """The folder that holds the plants, their stores and the published warehouse."""

    root: Path

    def __post_init__(self) -> None:
        self.plants = self.root / "plants"
        self.fleets = self.root / "fleets"
        # What has been copied from each remote folder, so that it is not copied again.
        self.fetched = self.root / "fetched"
        self.delivery = self.root / "delivery.yaml"
        # The user's own declarations of vendors' layouts, for `sunledger init`.
        self.layouts = self.root / "layouts"
        # The user's own models, seeds, tests and macros, and own Dagster assets.
        self.dbt = self.root / "dbt"
        self.definitions = self.root / "definitions.py"
        self.stores = self.root / "store"
        self.warehouse = self.root / "warehouse.duckdb"
        # Its checksum as Sunledger last wrote it.
        self.seal = self.stores / "warehouse.checksum"
        self.readings = self.root / "readings"
        # What each destination has been told, which must outlive a rebuild.
        self.alerts = self.root / "alerts"
        # Where `sunledger remove` puts the files that it takes out.
        self.removed = self.root / "removed"
        # Logs, caches and temporary files, all safe to delete between runs.
        self.scratch = self.root / ".sunledger"
        # Emptied whenever a run takes the lock.
        self.temporary = self.scratch / "tmp"
        # The next warehouse. Its name must not end as one's does that was moved.
        self.draft = self.temporary / "warehouse.draft"

    @classmethod
    def at(cls, folder: Path | str | None = None) -> "Workspace":
        """The given folder, else $SUNLEDGER_WORKSPACE, else ./data."""
        chosen = folder or os.environ.get(WORKSPACE_VARIABLE) or "data"
        return cls(Path(chosen).expanduser().resolve())

    def store_file(self, name: str) -> Path:
        return self.stores / f"{name}.duckdb"

    def store_names(self) -> list[str]:
        return sorted(path.stem for path in self.stores.glob("*.duckdb"))

    def dbt_files(self) -> list[Path]:
        folders = ("models", "seeds", "snapshots", "tests", "macros", "analyses")
        patterns = ("dbt_project.yml", *(f"{name}/**/[!.]*" for name in folders))
        return sorted(path for one in patterns for path in self.dbt.glob(one) if path.is_file())

    def code_digest(self) -> str:
        """Changes with the user's own code, and is empty if there is none."""
        files = [path for path in (*self.dbt_files(), self.definitions) if path.is_file()]
        marks = [(str(path), path.stat().st_size, path.stat().st_ctime_ns) for path in files]
        return hashlib.sha256(repr(marks).encode()).hexdigest() if files else ""

    def plant_ids(self) -> list[str]:
        """The folders under plants/ that hold a plant.yaml, or cannot be looked into."""
        return sorted(path.name for path in self.plants.glob("[!.]*") if _may_be_plant(path))


def check_plant_id(plant_id: str) -> None:
    if len(plant_id.encode(errors="replace")) > _MAX_ID_BYTES:
        raise SettingsError(
            f'"{plant_id[:40]}..." has over {_MAX_ID_BYTES} bytes, which is the limit. Shorten it.'
        )
    if plant_id.startswith(".") or not plant_id.strip() or set(plant_id) & set("/\\\0"):
        raise SettingsError(
            f'"{plant_id}" cannot be the name of a folder. Choose one such as north.'
        )


def _may_be_plant(folder: Path) -> bool:
    try:
        return (folder / "plant.yaml").exists()
    except OSError:
        # It must keep its results, and not pass for a plant that was removed.
        return True
