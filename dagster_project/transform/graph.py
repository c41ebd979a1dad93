"""What Dagster and publishing need to know of the dbt project, cached so as not to load dbt."""

import re
import uuid
from graphlib import TopologicalSorter
from typing import Any

from pydantic import BaseModel

from dagster_project.analyses.analysis import STATUS
from dagster_project.analyses.registry import ANALYSES
from dagster_project.errors import SunledgerError
from dagster_project.store.build_id import build_id
from dagster_project.store.loading import LOAD_STEP
from dagster_project.store.published_marts import Mart
from dagster_project.transform.invoke import manifest
from dagster_project.workspace import Workspace

# dbt is invoked once for each phase, with analyses between. A model is built in the first phase
# that comes after all it reads.
PHASES = ("quality", "daily", "marts")
_FIRST_PHASES = {
    **dict.fromkeys((LOAD_STEP, "logger_corrections", "sun_position"), "quality"),
    **dict.fromkeys(("sensor_check", "plane_conditions"), "daily"),
}
_RESULT = re.compile(r"""\bresult\(\s*['"](\w+)['"]""")


class Model(BaseModel):
    name: str
    layer: str
    subject: str
    phase: str
    description: str
    parent_models: list[str]
    parent_assets: list[str]
    columns: dict[str, tuple[str, str]]
    materialized: str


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
            model.name: Mart(model.description, model.columns, model.materialized == "changed_days")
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
    nodes = {key: node for key, node in parsed.nodes.items() if node.resource_type == "model"}
    models: dict[str, Model] = {}
    parents = {key: node.depends_on.nodes for key, node in sorted(nodes.items())}
    for key in TopologicalSorter(parents).static_order():
        if key in nodes:
            models[key] = _model(nodes[key], models)
    tests = {}
    for key, node in parsed.nodes.items():
        if node.resource_type == "test":
            # A test can run only once the last of its models is built.
            tested = [models[parent] for parent in node.depends_on.nodes if parent in models]
            last = max(reversed(tested), key=lambda model: PHASES.index(model.phase))
            tests[key] = DataTest(name=node.name, model=last.name)
    return Graph(build_id=build_id(), models=models, tests=tests)


def _model(node: Any, earlier: dict[str, Model]) -> Model:
    parents = [earlier[key] for key in node.depends_on.nodes if key in earlier]
    assets = _writers(node) | ({LOAD_STEP} if node.sources else set())
    phases = [one.phase for one in parents] + [_FIRST_PHASES.get(one, "marts") for one in assets]
    return Model(
        name=node.name,
        layer=node.config.schema,
        subject=node.fqn[-2],
        phase="marts" if node.config.schema == "marts" else max(phases, key=PHASES.index),
        description=node.description.strip(),
        parent_models=[one.name for one in parents],
        parent_assets=sorted(assets),
        materialized=node.config.materialized,
        columns={
            name: (column.data_type or "", " ".join(column.description.split()))
            for name, column in node.columns.items()
        },
    )


def _writers(node: Any) -> set[str]:
    """The analyses whose tables the model reads through the macro `result`."""
    found = set()
    for name in _RESULT.findall(node.raw_code):
        writers = {
            analysis.name
            for analysis in ANALYSES.values()
            if name in (table.name for table in (STATUS, *analysis.tables))
        }
        if not writers:
            raise SunledgerError(f'{node.name} reads result("{name}"), which no analysis writes.')
        found |= writers
    return found
