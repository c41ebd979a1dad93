"""What Dagster and publishing need to know of the dbt project, cached so as not to load dbt."""

import uuid
from typing import Any

from pydantic import BaseModel

from dagster_project.store.build_id import build_id
from dagster_project.store.published_marts import Mart
from dagster_project.transform.invoke import manifest
from dagster_project.workspace import Workspace

PHASES = ("quality", "daily", "marts")


class Model(BaseModel):
    name: str
    layer: str
    phase: str
    description: str
    parent_models: list[str]
    parent_assets: list[str]
    columns: dict[str, tuple[str, str]]
    is_incremental: bool


class DataTest(BaseModel):
    name: str
    model: str


class Graph(BaseModel):
    """Models and tests by dbt's unique id."""

    build_id: str
    models: dict[str, Model]
    tests: dict[str, DataTest]

    @property
    def marts(self) -> dict[str, Mart]:
        return {
            model.name: Mart(model.description, model.columns, model.is_incremental)
            for model in sorted(self.models.values(), key=lambda model: model.name)
            if model.layer == "marts"
        }


def load_graph(workspace: Workspace) -> Graph:
    path = workspace.scratch / "graph.json"
    try:
        graph = Graph.model_validate_json(path.read_bytes())
        if graph.build_id == build_id():
            return graph
    except (OSError, ValueError):
        pass
    graph = _from_manifest(manifest(workspace))
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}")
    draft.write_text(graph.model_dump_json(), encoding="utf-8")
    draft.replace(path)
    return graph


def _from_manifest(parsed: Any) -> Graph:
    models = {
        key: _model(node, parsed)
        for key, node in parsed.nodes.items()
        if node.resource_type == "model"
    }
    tests = {}
    for key, node in parsed.nodes.items():
        if node.resource_type == "test":
            # A test can run only once the last of its models is built.
            parents = [models[parent] for parent in node.depends_on.nodes if parent in models]
            last = max(reversed(parents), key=lambda model: PHASES.index(model.phase))
            tests[key] = DataTest(name=node.name, model=last.name)
    return Graph(build_id=build_id(), models=models, tests=tests)


def _model(node: Any, parsed: Any) -> Model:
    parents = node.depends_on.nodes
    sources = [parsed.sources[key] for key in parents if key in parsed.sources]
    return Model(
        name=node.name,
        layer=node.config.schema,
        phase=next(tag for tag in node.tags if tag in PHASES),
        description=node.description.strip(),
        parent_models=[parsed.nodes[key].name for key in parents if key in parsed.nodes],
        parent_assets=sorted({source.config.meta["asset"] for source in sources}),
        is_incremental=node.config.materialized == "changed_days",
        columns={
            name: (column.data_type or "", " ".join(column.description.split()))
            for name, column in node.columns.items()
        },
    )
