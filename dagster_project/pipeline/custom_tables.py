"""The tables of the workspace's own models: starting one anew, and putting the last one back."""

import logging
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dagster_project.files import checksum
from dagster_project.settings.plant_folder import digest
from dagster_project.store.connection import attached, literal
from dagster_project.store.publish import opened_draft
from dagster_project.transform.custom import OUR_MACROS
from dagster_project.transform.graph import CUSTOM
from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
_KINDS = """
    select lower(table_name), if(table_type = 'VIEW', 'view', 'table')
    from information_schema.tables where table_catalog = ? and table_schema = 'custom'
"""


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
    return node.package_name == CUSTOM and Path(node.original_file_path) != OUR_MACROS


def start_anew(workspace: Workspace, names: Iterable[str]) -> None:
    """Drop these tables from the draft. Their rows are set aside, since they may be a history."""
    with opened_draft(workspace) as connection:
        for name in dict(connection.execute(_KINDS, ["warehouse"]).fetchall()).keys() & set(names):
            draft = workspace.temporary / "rows.parquet"
            connection.execute(f"copy {_table('warehouse', name)} to {literal(draft)}")
            path = workspace.removed / "custom" / f"{quote(name, '')}-{checksum(draft)}.parquet"
            path.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(draft, path)
            connection.execute(f"drop table {_table('warehouse', name)}")
            log.warning("custom.%s has changed and is built anew. Its rows are in %s.", name, path)


def put_back(workspace: Workspace, names: Iterable[str]) -> None:
    """Give the draft these tables as they were last published, or none. A view is dropped."""
    with (
        opened_draft(workspace) as connection,
        attached(connection, workspace.warehouse, "last", read_only=True),
    ):
        now, last = (
            dict(connection.execute(_KINDS, [one]).fetchall()) for one in ("warehouse", "last")
        )
        for name in set(names):
            if name in now:
                connection.execute(f"drop {now[name]} {_table('warehouse', name)}")
            if last.get(name) == "table":
                connection.execute(
                    f"create table {_table('warehouse', name)} as from {_table('last', name)}"
                )


def _table(database: str, name: str) -> str:
    return f'{database}.custom."{name.replace(chr(34), 2 * chr(34))}"'
