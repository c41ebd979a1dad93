"""What a step did, in terms that need no Dagster and pass between processes."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from dagster_project.transform.graph import Graph, Node
from dagster_project.transform.invoke import NodeResult

Facts = dict[str, str | int | float]
ROW_COUNT = "dagster/row_count"


class Built(NamedTuple):
    asset: str
    facts: Facts


class Skipped(NamedTuple):
    asset: str
    reason: str


class Checked(NamedTuple):
    """A failed check that `is_warning` stops nothing."""

    asset: str
    check: str
    passed: bool
    description: str | None = None
    is_warning: bool = False


Report = Built | Skipped | Checked


def dbt_reports(
    results: Iterable[NodeResult], graph: Graph, facts_of: Callable[[Node], Facts]
) -> Iterator[Report]:
    for result in (one for one in results if one.unique_id in graph):
        node, status = graph[result.unique_id], result.status
        if node.is_test and status != "skipped":
            yield Checked(node.asset, node.name, status == "pass", result.message, status == "warn")
        elif status == "success":
            facts: Facts = {"seconds": round(result.seconds, 2), "status": status}
            yield Built(node.asset, facts | facts_of(node))
        elif result.has_failed:
            yield Skipped(node.asset, f"It failed: {result.message}")
        elif not node.is_test:
            yield Skipped(node.asset, "A step before it failed.")
