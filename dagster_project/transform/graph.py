"""What Dagster and publishing need to know of a dbt project."""

import re
from typing import Any, NamedTuple

from dagster_project.analyses.registry import ANALYSES
from dagster_project.store.published_marts import Mart
from dagster_project.store.steps import LOAD_STEP
from dagster_project.transform.invoke import manifest
from dagster_project.transform.sources import ALL_ANALYSES
from dagster_project.workspace import Workspace

CUSTOM = "custom"
# A mart that depends on this model changes only on its days.
CHANGED_DAYS = "int_changed_days"


class Node(NamedTuple):
    """A model, seed, snapshot or test. `asset` is its own, or the one that a test checks."""

    name: str
    asset: str
    is_test: bool
    schema: str
    subject: str
    description: str
    # The assets that it reads, and among the sources the tables.
    parents: list[str]
    sources: list[str]
    columns: dict[str, tuple[str, str]]
    materialized: str


# By dbt's unique id.
Graph = dict[str, Node]


def load_graph(workspace: Workspace) -> Graph:
    return graph_of(manifest(workspace))


def graph_of(parsed: Any) -> Graph:
    """The nodes of the root project."""
    kinds, project = ("model", "seed", "snapshot", "test"), parsed.metadata.project_name
    return {
        key: _node(node, parsed)
        for key, node in sorted(parsed.nodes.items())
        if node.resource_type in kinds and node.package_name == project
    }


def marts_of(graph: Graph) -> dict[str, Mart]:
    return {
        node.name: Mart(node.description, node.columns, CHANGED_DAYS in node.parents)
        for node in graph.values()
        if node.schema == "marts"
    }


def _node(node: Any, parsed: Any) -> Node:
    keys, is_test = getattr(node.depends_on, "nodes", []), node.resource_type == "test"
    parents = [asset for key in keys for asset in _assets(key, parsed)] or [LOAD_STEP]
    tested = getattr(node, "attached_node", None)
    [*_, asset] = _assets(tested or node.unique_id, parsed) if tested or not is_test else parents
    return Node(
        name=_plain(node.name),
        asset=asset,
        is_test=is_test,
        schema=node.schema,
        subject=node.fqn[-2],
        description=node.description.strip(),
        parents=sorted(set(parents)),
        sources=[parsed.sources[key].name for key in keys if key in parsed.sources],
        materialized=node.config.materialized,
        columns={
            name: (column.data_type or "", " ".join(column.description.split()))
            for name, column in node.columns.items()
        },
    )


def _assets(key: str, parsed: Any) -> list[str]:
    """A source is named after the analysis that writes it. Loading writes the others."""
    if source := parsed.sources.get(key):
        if source.source_name == ALL_ANALYSES:
            return [name for name, one in ANALYSES.items() if not one.is_groundwork]
        return [source.source_name if source.source_name in ANALYSES else LOAD_STEP]
    node = parsed.nodes[key]
    return [node.name if node.package_name == "sunledger" else f"{CUSTOM}/{_plain(node.name)}"]


def _plain(name: str) -> str:
    """dbt takes any file's name, and Dagster only these characters."""
    return re.sub(r"\W", "_", name, flags=re.ASCII)
