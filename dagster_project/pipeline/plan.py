"""Which assets there are, and which steps make them."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from dagster_project.analyses.registry import ANALYSES
from dagster_project.errors import SunledgerError
from dagster_project.store.loading import LOAD_STEP
from dagster_project.transform.graph import Graph

EXPORT_STEP, PUBLISH_STEP, REPORT_STEP = "parquet_readings", "warehouse", "morning_report"
ALERT_STEP = "alerts"


class Asset(NamedTuple):
    """All dbt models of one phase share their `step`. Any other asset is a step of its own."""

    step: str
    parents: list[str]
    description: str
    group: str
    kind: str


def assets_of(graph: Graph) -> dict[str, Asset]:
    loading = "The readings of every file ever loaded. New and changed files make their days stale."
    exporting = "A new Parquet file for each month with a stale day, unseen until it is published."
    publishing = "warehouse.duckdb and the Parquet readings behind it."
    reporting = "The HTML report of the last day with data."
    alerting = "Messages about new and closed orders, failures and data that have stopped."
    return {
        LOAD_STEP: Asset(LOAD_STEP, [], loading, "load", "duckdb"),
        **{
            one.name: Asset(
                one.phase,
                one.parent_models + one.parent_assets,
                one.description,
                one.subject,
                "dbt",
            )
            for one in graph.models.values()
        },
        **{
            name: Asset(name, list(one.reads), one.description, one.subject, "python")
            for name, one in ANALYSES.items()
        },
        EXPORT_STEP: Asset(EXPORT_STEP, ["readings"], exporting, "publish", "parquet"),
        PUBLISH_STEP: Asset(
            PUBLISH_STEP, [*graph.marts, EXPORT_STEP], publishing, "publish", "duckdb"
        ),
        ALERT_STEP: Asset(ALERT_STEP, [PUBLISH_STEP], alerting, "publish", "python"),
        REPORT_STEP: Asset(REPORT_STEP, [PUBLISH_STEP], reporting, "publish", "plotly"),
    }


def steps_for(wanted: Collection[str], graph: Graph) -> list[str]:
    """The steps that make these assets, each after all the steps that it needs."""
    assets = assets_of(graph)
    needs: dict[str, set[str]] = {}
    for name, asset in assets.items():
        if unknown := set(asset.parents) - set(assets):
            raise SunledgerError(f"{name} reads {min(unknown)}, which is no model or analysis.")
        before = {assets[parent].step for parent in asset.parents} - {asset.step}
        needs.setdefault(asset.step, set()).update(before)
    try:
        order = [*TopologicalSorter({step: sorted(needs[step]) for step in needs}).static_order()]
    except CycleError as error:
        raise SunledgerError(
            f"These steps wait for each other: {', '.join(error.args[1])}. An analysis can read "
            "other analyses and the intermediate models before them, but no mart."
        ) from None
    chosen = {assets[name].step for name in wanted}
    for step in reversed(order):
        if step in chosen:
            chosen |= needs[step]
    return [step for step in order if step in chosen]
