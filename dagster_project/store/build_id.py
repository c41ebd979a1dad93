"""Identifying the code that derives results, so that an upgrade recomputes them."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

_NOT_SOURCE = {"target", "logs", ".user.yml"}


def dbt_folder() -> Path:
    return Path(str(files("dagster_project") / "dbt_project"))


@cache
def build_id() -> str:
    own, science = (Path(str(files(package))) for package in ("dagster_project", "models_py"))
    found = hashlib.sha256()
    for folder in (dbt_folder(), science, own / "analyses", own / "settings", own / "store"):
        for path in sorted(folder.rglob("*")):
            is_source = _NOT_SOURCE.isdisjoint(path.relative_to(folder).parts)
            if is_source and path.suffix in (".py", ".sql", ".yml"):
                found.update(path.read_bytes())
    return found.hexdigest()
