"""Which assets there are, and which steps make them."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from dagster_project.analyses.registry import ANALYSES
from dagster_project.errors import SunledgerError
from dagster_project.store.steps import LOAD_STEP
from dagster_project.transform.graph import CUSTOM, Graph, Node, marts_of

EXPORT_STEP, PUBLISH_STEP, REPORT_STEP = "parquet_readings", "warehouse", "morning_report"
ALERT_STEP, DELIVERY_STEP = "alerts", "postgres_copy"


class Asset(NamedTuple):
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
    delivering = "The marts that delivery.yaml names, copied to PostgreSQL."
    return {
        LOAD_STEP: Asset([], loading, "load", "duckdb"),
        **{one.asset: _of_node(one) for one in graph.values() if not one.is_test},
        **{
            name: Asset(list(one.reads), one.description, one.subject, "python")
            for name, one in ANALYSES.items()
        },
        EXPORT_STEP: Asset(["readings"], exporting, "publish", "parquet"),
        PUBLISH_STEP: Asset([*marts_of(graph), EXPORT_STEP], publishing, "publish", "duckdb"),
        DELIVERY_STEP: Asset([PUBLISH_STEP], delivering, "publish", "postgres"),
        ALERT_STEP: Asset([PUBLISH_STEP, DELIVERY_STEP], alerting, "publish", "python"),
        REPORT_STEP: Asset([PUBLISH_STEP], reporting, "publish", "plotly"),
    }


def _of_node(node: Node) -> Asset:
    if node.schema == CUSTOM:
        return Asset([*node.parents, PUBLISH_STEP], node.description, CUSTOM, "dbt")
    return Asset(node.parents, node.description, node.subject, "dbt")


def step_of(node: Node) -> str:
    return node.name if node.is_test else node.asset


def needs_of(graph: Graph) -> dict[str, list[str]]:
    """The steps, which are the assets and the tests, each with and after those that it needs."""
    needs = {name: asset.parents for name, asset in assets_of(graph).items()}
    tests = [one for one in graph.values() if one.is_test and one.schema != CUSTOM]
    needs |= {one.name: one.parents for one in tests}
    needs[PUBLISH_STEP] += [one.name for one in tests]
    for name, parents in needs.items():
        if unknown := set(parents) - set(needs):
            raise SunledgerError(f"{name} reads {min(unknown)}, which is no model or analysis.")
    try:
        return {step: needs[step] for step in TopologicalSorter(needs).static_order()}
    except CycleError as error:
        raise SunledgerError(
            f"These steps wait for each other: {', '.join(error.args[1])}."
        ) from None


def steps_for(wanted: Collection[str], graph: Graph) -> list[str]:
    """What these assets need and no more, with its tests, each step after those that it needs."""
    needs, chosen = needs_of(graph), set(wanted)
    chosen |= {one.name for one in graph.values() if one.is_test and one.asset in wanted}
    for step in reversed(needs):
        if step in chosen:
            chosen.update(needs[step])
    chosen |= {one.name for one in graph.values() if one.is_test and chosen >= set(one.parents)}
    return [step for step in needs if step in chosen]


def in_store(steps: Collection[str]) -> list[str]:
    """Those of the steps that come before publishing."""
    later = PUBLISH_STEP, DELIVERY_STEP, ALERT_STEP, REPORT_STEP
    return [step for step in steps if step not in later and not step.startswith(f"{CUSTOM}/")]


def downstream(steps: Collection[str], needs: Mapping[str, list[str]]) -> set[str]:
    """These steps, and all that need them."""
    found = set(steps)
    for step, parents in needs.items():
        if found.intersection(parents):
            found.add(step)
    return found
