"""The assets from the files to the report, and their checks.

One op makes them all. Dagster skips whatever follows an op that materialized nothing, so with an
op for each step, a step that was already up to date would have to claim work or end the run.
"""

from collections.abc import Iterable, Iterator

import dagster as dg

from dagster_project.analyses.registry import ANALYSES
from dagster_project.assets.backfill import requested_days
from dagster_project.assets.fleet import build_stores
from dagster_project.assets.resource import WorkspaceResource
from dagster_project.errors import is_interruption
from dagster_project.orders.alerts import send_alerts
from dagster_project.pipeline.building import ANALYSIS_CHECK
from dagster_project.pipeline.plan import ALERT_STEP, PUBLISH_STEP, assets_of, in_store, steps_for
from dagster_project.pipeline.publishing import CHECKS, pass_on, publish_warehouse
from dagster_project.pipeline.reports import Built, Checked, Report, Skipped
from dagster_project.reading.fleets import add_new_sites
from dagster_project.transfer.fetching import fetch_files
from dagster_project.transform.graph import Graph

_key = dg.AssetKey.from_user_string
Event = dg.MaterializeResult | dg.AssetCheckResult
_UP_TO_DATE = "It is up to date, since nothing that it depends on has changed."


def warehouse_assets(graph: Graph) -> dg.AssetsDefinition:
    specs = [
        dg.AssetSpec(
            _key(name),
            deps=list(map(_key, asset.parents)) or [requested_days.key],
            description=asset.description,
            group_name=asset.group,
            kinds={asset.kind},
            skippable=True,
        )
        for name, asset in assets_of(graph).items()
    ]
    named = [(one.name, one.asset) for one in graph.values() if one.is_test]
    named += [*((ANALYSIS_CHECK, name) for name in ANALYSES), *CHECKS.items()]
    checks = [dg.AssetCheckSpec(name, asset=_key(asset)) for name, asset in named]

    @dg.multi_asset(name="build", specs=specs, check_specs=checks, can_subset=True)
    def build(context: dg.AssetExecutionContext, workspace: WorkspaceResource) -> Iterator[Event]:
        checked = {key.asset_key for key in context.selected_asset_check_keys}
        wanted = {key.to_user_string() for key in context.selected_asset_keys | checked}
        reports = _run(workspace, steps_for(wanted, graph))
        # The command's events end with it, and only the user's own assets can wait for any.
        is_watched = not workspace.is_command or workspace.workspace.definitions.is_file()
        yield from _events(context, reports, specs if is_watched else [])

    return build


def _run(resource: WorkspaceResource, steps: list[str]) -> Iterator[Report]:
    workspace = resource.workspace
    try:
        add_new_sites(workspace)
        folders = resource.folders()
        if not resource.is_command:
            fetch_files(workspace, folders.plants)
        yield from build_stores(workspace, folders.plants, in_store(steps), resource.scheduler)
        if PUBLISH_STEP in steps:
            yield from publish_warehouse(workspace, folders, resource.mistake)
    except Exception as error:
        if ALERT_STEP in steps and not is_interruption(error):
            send_alerts(workspace, resource.plant_ids, str(error) or type(error).__name__)
        raise
    yield from pass_on(workspace, steps, resource.plant_ids)


def _events(
    context: dg.AssetExecutionContext, reports: Iterable[Report], watched: list[dg.AssetSpec]
) -> Iterator[Event]:
    """A materialization for what was built, and an observation that says why for what was not.

    Only a watched asset gets an output with its lineage, or a word that it is up to date.
    """
    parents = {one.key: [dep.asset_key for dep in one.deps] for one in watched}
    silent = parents.keys() & context.selected_asset_keys
    # Dagster takes one result for each selected asset, and none after that of a child.
    may_yield = set(silent)
    checks: dict[dg.AssetCheckKey, Checked] = {}
    try:
        for report in reports:
            asset = _key(report.asset)
            match report:
                case Built(_, facts) if asset in may_yield:
                    may_yield -= {asset, *parents[asset]}
                    yield dg.MaterializeResult(asset_key=asset, metadata=facts)
                case Built(_, facts):
                    context.log_event(dg.AssetMaterialization(asset, metadata=facts))
                case Skipped(_, reason):
                    _observe(context, asset, reason)
                case Checked(_, check):
                    # A check that failed in one store has failed.
                    if checks.setdefault(key := dg.AssetCheckKey(asset, check), report).passed:
                        checks[key] = report
                    continue
            silent.discard(asset)
    except Exception:
        yield from _check_results(context, checks)
        raise
    yield from _check_results(context, checks)
    for asset in sorted(silent):
        _observe(context, asset, _UP_TO_DATE)


def _observe(context: dg.AssetExecutionContext, asset: dg.AssetKey, reason: str) -> None:
    context.log_event(dg.AssetObservation(asset, metadata={"status": "skipped", "reason": reason}))


def _check_results(
    context: dg.AssetExecutionContext, checks: dict[dg.AssetCheckKey, Checked]
) -> Iterator[dg.AssetCheckResult]:
    severities = {True: dg.AssetCheckSeverity.WARN, False: dg.AssetCheckSeverity.ERROR}
    for key, report in checks.items():
        if key in context.selected_asset_check_keys:
            yield dg.AssetCheckResult(
                asset_key=key.asset_key,
                check_name=key.name,
                passed=report.passed,
                description=report.description or None,
                severity=severities[report.is_warning],
            )
