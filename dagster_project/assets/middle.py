"""The assets between loading and publishing: dbt's phases, and the analyses between them."""

from collections.abc import Iterable, Iterator
from graphlib import TopologicalSorter

import dagster as dg

from dagster_project.analyses.base import Analysis, run_analysis
from dagster_project.analyses.registry import ANALYSES
from dagster_project.assets.resource import WorkspaceResource
from dagster_project.errors import SunledgerError
from dagster_project.transform.graph import Graph, Model
from dagster_project.transform.invoke import NodeResult, build_phase

Event = dg.MaterializeResult | dg.AssetCheckResult


def analysis_asset(analysis: Analysis, graph: Graph) -> dg.AssetsDefinition:
    after = _steps_behind(analysis.reads, graph)

    @dg.asset(
        name=analysis.name,
        description=analysis.description,
        deps=list(analysis.reads),
        group_name="analyses",
        kinds={"python"},
    )
    def compute(workspace: WorkspaceResource) -> dg.MaterializeResult:
        plants = 0
        for store in workspace.stores():
            with workspace.step(store, analysis.name, after) as connection:
                if connection:
                    plants += run_analysis(connection, workspace.workspace, analysis)
        return dg.MaterializeResult(metadata={"plants_updated": plants})

    return compute


def dbt_assets(phase: str, graph: Graph) -> dg.AssetsDefinition:
    """An asset for each model of the phase and a check for each test, built by one invocation."""
    models = [model for model in graph.models.values() if model.phase == phase]
    names = {model.name for model in models}
    after = _steps_behind((one for model in models for one in _parents(model)), graph) - {phase}
    specs = [
        dg.AssetSpec(
            model.name,
            deps=_parents(model),
            description=model.description,
            group_name=model.layer,
            kinds={"dbt"},
            skippable=True,
        )
        for model in models
    ]
    checks = [
        dg.AssetCheckSpec(test.name, asset=test.model)
        for test in graph.tests.values()
        if test.model in names
    ]

    @dg.multi_asset(name=f"dbt_{phase}", specs=specs, check_specs=checks)
    def build(workspace: WorkspaceResource) -> Iterator[Event]:
        results: list[NodeResult] = []
        try:
            for store in workspace.stores():
                with workspace.step(store, phase, after) as connection:
                    if connection:
                        results += build_phase(workspace.workspace, phase, store)
                        _raise_on_failure(results, store)
        except SunledgerError:
            yield from _events(results, graph, [], [])
            raise
        yield from _events(results, graph, specs, checks)

    return build


def _parents(model: Model) -> list[str]:
    """A source that names the asset `analyses` is written by all of them."""
    assets = set(model.parent_assets)
    if "analyses" in assets:
        assets = (assets - {"analyses"}) | {analysis.name for analysis in ANALYSES}
    return [*model.parent_models, *sorted(assets)]


def _steps_behind(assets: Iterable[str], graph: Graph) -> set[str]:
    phases = {model.name: model.phase for model in graph.models.values()}
    return {phases.get(asset, asset) for asset in assets}


def _raise_on_failure(results: list[NodeResult], store: str) -> None:
    if failed := [f"{one.unique_id}: {one.message}" for one in results if one.has_failed]:
        raise SunledgerError(
            f'Nothing was published, because dbt failed in store "{store}":\n' + "\n".join(failed)
        )


def _events(
    results: list[NodeResult],
    graph: Graph,
    specs: list[dg.AssetSpec],
    checks: list[dg.AssetCheckSpec],
) -> Iterator[Event]:
    """One event for each node over all stores. With nothing stale, all stands as last built."""
    last = {result.unique_id: result for result in results}
    for key, result in last.items():
        if key in graph.models and result.status == "success":
            seconds = sum(one.seconds for one in results if one.unique_id == key)
            yield dg.MaterializeResult(
                asset_key=graph.models[key].name, metadata={"seconds": round(seconds, 2)}
            )
        elif key in graph.tests and result.status != "skipped":
            test = graph.tests[key]
            yield dg.AssetCheckResult(
                asset_key=test.model,
                check_name=test.name,
                passed=result.status == "pass",
                description=result.message or None,
            )
    if not results:
        by_key = {spec.key: [dep.asset_key for dep in spec.deps] for spec in specs}
        for asset in TopologicalSorter(by_key).static_order():
            if asset in by_key:
                yield dg.MaterializeResult(asset_key=asset, metadata={"seconds": 0.0})
        for check in checks:
            yield dg.AssetCheckResult(asset_key=check.asset_key, check_name=check.name, passed=True)
