"""Identifying the code that derives results, so that an upgrade recomputes them."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

# What dbt leaves behind, and the packages that only show results or draft settings.
_NOT_DERIVING = {
    "target", "logs", ".user.yml", "cli", "dashboard", "demo", "drafting", "pages", "report",
    "orders", "dbt_project",
}  # fmt: skip
_LIBRARIES = ("duckdb", "numpy", "pandas", "pvlib", "ruptures", "scikit-learn", "scipy", "tzdata")


def dbt_folder() -> Path:
    """A wheel carries the dbt project inside the package, and a clone has it beside it."""
    package = Path(str(files("dagster_project")))
    packaged = package / "dbt_project"
    return packaged if (packaged / "dbt_project.yml").is_file() else package.parent / "dbt"


@cache
def build_id() -> str:
    found = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    packages = (Path(str(files(name))) for name in ("dagster_project", "models_py"))
    for folder in (dbt_folder(), *packages):
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            if _NOT_DERIVING.isdisjoint(name.parts) and path.suffix in (
                ".py",
                ".sql",
                ".yml",
                ".md",
            ):
                found.update(name.as_posix().encode() + path.read_bytes())
    return found.hexdigest()
