"""The analyst's own dbt project: the workspace's dbt/, around which the rest is laid out."""

import os
import re
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from dagster_project.settings.plant_folder import digest
from dagster_project.store.build_id import dbt_folder
from dagster_project.store.connection import memory_limit
from dagster_project.store.scratch import discard, made_cache
from dagster_project.transform.graph import CUSTOM, Graph, graph_of
from dagster_project.transform.invoke import DbtError, Project, parse_lock
from dagster_project.workspace import Workspace

_OUR_MACROS = Path("macros/sunledger.sql")
_SETTINGS = {
    "name": CUSTOM,
    "models": {"+materialized": "table", "+persist_docs": {"relation": True, "columns": True}},
    "seeds": {"+full_refresh": True},
}


class Custom(NamedTuple):
    """What could be parsed, if anything, and a message for each file that had to be left out."""

    parsed: Any
    graph: Graph
    mistakes: list[str]


def custom_project(workspace: Workspace, name: str = CUSTOM) -> Project:
    """It builds into the draft of the warehouse."""
    variables = {
        "SUNLEDGER_DRAFT": str(workspace.draft),
        "SUNLEDGER_DRAFT_MEMORY": f"{memory_limit()}B",
    }
    folder = made_cache(workspace.scratch) / name
    return Project(folder, folder / "target", CUSTOM, variables)


def read_custom(workspace: Workspace) -> Custom:
    if not workspace.dbt_files():
        return Custom(None, {}, [])
    return _read(workspace, workspace.code_digest())


@lru_cache(maxsize=1)
def _read(workspace: Workspace, _digest: str) -> Custom:
    with parse_lock(workspace.scratch):
        return parse_custom(workspace, custom_project(workspace), with_sql=False)


def parse_custom(workspace: Workspace, project: Project, *, with_sql: bool) -> Custom:
    """dbt parses all or nothing, so it is asked again without each file that it blames.

    Sunledger's models come as a package. `ref` needs only the marts' names, which parse faster.
    """
    names = [path.relative_to(workspace.dbt).as_posix() for path in workspace.dbt_files()]
    names, mistakes = [name for name in names if name != "dbt_project.yml"], list[str]()
    while True:
        try:
            _lay_out(workspace, project.folder, names, with_sql=with_sql)
            parsed = project.parse()
            return Custom(parsed, graph_of(parsed), mistakes)
        except (OSError, yaml.YAMLError, TypeError, RecursionError) as error:
            return Custom(None, {}, [*mistakes, f"dbt/ cannot be read: {error}"])
        except DbtError as error:
            text = " ".join(str(error).removeprefix("dbt stopped:").split()).partition(" See /")[0]
            blamed = [name for name in names if _is_named(name, text.replace(os.sep, "/"))]
            mistakes.append(f"dbt/{', '.join(blamed)}: {text}")
            if not blamed:
                return Custom(None, {}, mistakes)
            names = [name for name in names if name not in blamed]


def incremental_versions(parsed: Any, keys: Iterable[str]) -> dict[str, str]:
    """For each incremental table, a digest of the user's code and seeds that its rows rest on."""

    def code(start: str) -> str:
        # A macro may call itself.
        found, waiting = dict[str, str](), [start]
        while waiting:
            node = parsed.nodes.get(key := waiting.pop()) or parsed.macros.get(key)
            if node is not None and _is_users(node) and key not in found:
                found[key] = node.macro_sql if key in parsed.macros else node.checksum.checksum
                waiting += [*node.depends_on.macros, *getattr(node.depends_on, "nodes", ())]
        return digest(*(found[key] for key in sorted(found)))

    return {
        node.alias.lower(): code(node.unique_id)
        for node in map(parsed.nodes.get, keys)
        if node.config.materialized == "incremental" and node.config.full_refresh is not False
    }


def _is_users(node: Any) -> bool:
    return node.package_name == CUSTOM and Path(node.original_file_path) != _OUR_MACROS


def _is_named(name: str, text: str) -> bool:
    """dbt gives a path with or without its first folder."""
    return bool(re.search(rf"(?<![\w-]){re.escape(name.partition('/')[2] or name)}\b", text))


def _lay_out(workspace: Workspace, folder: Path, names: Iterable[str], *, with_sql: bool) -> None:
    """A copy, so that the workspace's own folder holds nothing but what the analyst wrote."""
    own, package = workspace.dbt / "dbt_project.yml", Path("dbt_packages/sunledger")
    given = yaml.safe_load(own.read_bytes()) if own.is_file() else None
    contents = {Path(name): (workspace.dbt / name).read_bytes() for name in names}
    contents[Path("dbt_project.yml")] = yaml.safe_dump(_SETTINGS | (given or {})).encode()
    contents[_OUR_MACROS] = (dbt_folder() / "custom_macros.sql").read_bytes()
    patterns = ["dbt_project.yml", "macros/generate_schema_name.sql"]
    patterns += [f"{name}/**/*.*" for name in ("macros", "models", "tests") if with_sql]
    for path in (path for pattern in patterns for path in dbt_folder().glob(pattern)):
        contents[package / path.relative_to(dbt_folder())] = path.read_bytes()
    for path in () if with_sql else dbt_folder().glob("models/marts/*/*.sql"):
        contents[package / "models" / "marts" / path.name] = b"select 1"
    discard(path for path in folder.glob("*") if path.name != "target")
    for name, content in contents.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
