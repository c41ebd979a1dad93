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
from dagster_project.pipeline.plan import (
    ALERT_STEP,
    DELIVERY_STEP,
    PUBLISH_STEP,
    REPORT_STEP,
    Asset,
    assets_of,
    steps_for,
)
from dagster_project.pipeline.publishing import (
    DELIVERY_CHECK,
    FETCH_CHECK,
    FRESHNESS_CHECK,
    SUCCESS_CHECK,
    alert,
    deliver,
    publish_warehouse,
    write_morning_report,
)
from dagster_project.pipeline.reports import Built, Checked, Report, Skipped
from dagster_project.reading.fleets import add_new_sites
from dagster_project.transfer.fetching import fetch_files
from dagster_project.transform.graph import CUSTOM, Graph

_key = dg.AssetKey.from_user_string
Event = dg.MaterializeResult | dg.AssetCheckResult
_UP_TO_DATE = "It is up to date, since nothing that it depends on has changed."


def warehouse_assets(graph: Graph) -> dg.AssetsDefinition:
    assets = assets_of(graph)
    specs = [
        dg.AssetSpec(
            _key(name),
            deps=list(map(_key, asset.parents)) or [requested_days.key],
            description=asset.description,
            group_name=asset.group,
            kinds={asset.kind},
            skippable=True,
        )
        for name, asset in assets.items()
    ]
    checks = [
        *(
            dg.AssetCheckSpec(one.name, asset=_key(one.asset))
            for one in graph.values()
            if one.is_test
        ),
        *(dg.AssetCheckSpec(ANALYSIS_CHECK, asset=name) for name in ANALYSES),
        *(
            dg.AssetCheckSpec(name, asset=PUBLISH_STEP)
            for name in (SUCCESS_CHECK, FRESHNESS_CHECK, FETCH_CHECK)
        ),
        dg.AssetCheckSpec(DELIVERY_CHECK, asset=DELIVERY_STEP),
    ]

    @dg.multi_asset(name="build", specs=specs, check_specs=checks, can_subset=True)
    def build(context: dg.AssetExecutionContext, workspace: WorkspaceResource) -> Iterator[Event]:
        checked = {key.asset_key for key in context.selected_asset_check_keys}
        wanted = {key.to_user_string() for key in context.selected_asset_keys | checked}
        reports = _run(workspace, steps_for(wanted, graph))
        yield from _events(context, reports, assets)

    return build


def _run(resource: WorkspaceResource, steps: list[str]) -> Iterator[Report]:
    workspace = resource.workspace
    later = PUBLISH_STEP, DELIVERY_STEP, ALERT_STEP, REPORT_STEP
    in_store = [step for step in steps if step not in later and not step.startswith(f"{CUSTOM}/")]
    try:
        add_new_sites(workspace)
        folders = resource.folders()
        if not resource.has_fetched:
            fetch_files(workspace, folders.plants)
        yield from build_stores(workspace, folders.plants, in_store, resource.scheduler)
        if PUBLISH_STEP in steps:
            yield from publish_warehouse(workspace, folders, resource.mistake)
    except Exception as error:
        if ALERT_STEP in steps and not is_interruption(error):
            send_alerts(workspace, resource.plant_ids, str(error) or type(error).__name__)
        raise
    if DELIVERY_STEP in steps:
        yield from deliver(workspace)
    if ALERT_STEP in steps:
        yield alert(workspace, resource.plant_ids)
    if REPORT_STEP in steps:
        yield write_morning_report(workspace)


def _events(
    context: dg.AssetExecutionContext, reports: Iterable[Report], assets: dict[str, Asset]
) -> Iterator[Event]:
    """A materialization for what was built, and an observation that says why for what was not."""
    silent = {key.to_user_string() for key in context.selected_asset_keys}
    # Dagster takes one result for each selected asset, and none after that of a child.
    may_yield = set(silent)
    checks: dict[dg.AssetCheckKey, Checked] = {}
    try:
        for report in reports:
            match report:
                case Built(name, facts) if name in may_yield:
                    may_yield -= {name, *assets[name].parents}
                    yield dg.MaterializeResult(asset_key=_key(name), metadata=facts)
                case Built(name, facts):
                    context.log_event(dg.AssetMaterialization(_key(name), metadata=facts))
                case Skipped(name, reason):
                    _observe(context, name, reason)
                case Checked(name, check):
                    # A check that failed in one store has failed.
                    key = dg.AssetCheckKey(_key(name), check)
                    if checks.setdefault(key, report).passed:
                        checks[key] = report
                    continue
            silent.discard(name)
    except Exception:
        yield from _check_results(context, checks)
        raise
    yield from _check_results(context, checks)
    for name in sorted(silent):
        _observe(context, name, _UP_TO_DATE)


def _observe(context: dg.AssetExecutionContext, name: str, reason: str) -> None:
    context.log_event(
        dg.AssetObservation(_key(name), metadata={"status": "skipped", "reason": reason})
    )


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
