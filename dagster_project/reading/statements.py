"""Reading the statements of a plant's closed months."""

from pathlib import Path

from pydantic import ValidationError

from dagster_project.errors import SettingsError
from dagster_project.settings.statement import FOLDER, Statement


def read_statements(folder: Path, shown: str) -> dict[int, Statement] | None:
    """In the order of their months. Those that were replaced have longer names."""
    found = []
    for path in sorted((folder / FOLDER).glob("[0-9][0-9][0-9][0-9]-[0-9][0-9].json")):
        try:
            found.append(Statement.model_validate_json(path.read_bytes()))
            problem = f"it holds {found[-1].month}" * (str(found[-1].month) != f"{path.stem}-01")
        except ValidationError as error:
            first = error.errors()[0]
            problem = ": ".join([*map(str, first["loc"]), first["msg"]])
        except OSError as error:
            problem = str(error.strerror)
        if problem:
            raise SettingsError(
                f"{shown}/{FOLDER}/{path.name}: {problem}. Restore it from a backup, or move it "
                "away and close the month again."
            )
    return dict(enumerate(found)) or None
