"""Identifying the installed code, and the part of it that derives results."""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

import yaml

_LIBRARIES = ("duckdb", "numpy", "pandas", "pvlib", "ruptures", "scikit-learn", "scipy", "tzdata")
_PACKAGES = ("dagster_project", "models_py")
# These write the derived tables and files, together with all that they import.
_DERIVING = ("analyses/**/*.py", "store/settings_tables.py", "store/reading_files.py")
_SQL_WORDS = re.compile(r"\{#.*?#\}|--[^\n]*|('[^']*'|\w+|\S)", re.DOTALL)


def dbt_folder() -> Path:
    """A wheel carries the dbt project inside the package, and a clone has it beside it."""
    packaged = _root() / "dagster_project" / "dbt_project"
    return packaged if (packaged / "dbt_project.yml").is_file() else _root() / "dbt"


@cache
def build_id() -> str:
    """Changes with any edit to the code, and is quick to find."""
    paths = [path for name in _PACKAGES for path in sorted((_root() / name).rglob("*.py"))]
    paths += [*_dbt_files("sql", "yml", "md"), *sorted(dbt_folder().glob("tests/**/*.*"))]
    return _digest(f"{path.parent.name}/{path.name} {path.read_text('utf-8')}" for path in paths)


@cache
def results_id() -> str:
    """Changes only with code that can change a result, and with none of its comments."""
    queries = [
        " ".join([path.stem, *filter(None, _SQL_WORDS.findall(path.read_text("utf-8")))])
        for path in _dbt_files("sql")
    ]
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    settings = [_undescribed(yaml.load(path.read_bytes(), loader)) for path in _dbt_files("yml")]
    return _digest([*queries, repr(settings), *sorted(_deriving_code())])


def _root() -> Path:
    return Path(str(files("dagster_project"))).parent


def _dbt_files(*suffixes: str) -> list[Path]:
    folders = (dbt_folder() / name for name in ("macros", "models"))
    paths = sorted(path for folder in folders for path in folder.rglob("*"))
    return [one for one in (dbt_folder() / "dbt_project.yml", *paths) if one.suffix[1:] in suffixes]


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join([*map(version, _LIBRARIES), *texts]).encode()).hexdigest()


def _undescribed(value: object) -> object:
    if isinstance(value, dict):
        return {key: _undescribed(one) for key, one in value.items() if key != "description"}
    return list(map(_undescribed, value)) if isinstance(value, list) else value


def _deriving_code() -> Iterator[str]:
    """Each module that derives results, without its comments and docstrings."""
    waiting = {path for one in _DERIVING for path in (_root() / "dagster_project").glob(one)}
    seen = set()
    while waiting:
        seen.add(path := waiting.pop())
        tree = ast.parse(path.read_bytes())
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value.value = None
            elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith(_PACKAGES):
                module = _root().joinpath(*(node.module or "").split("."))
                for one in (module, *(module / alias.name for alias in node.names)):
                    found = one.with_suffix(".py"), one / "__init__.py"
                    waiting |= set(filter(Path.is_file, found)) - seen
        yield ast.dump(tree)
