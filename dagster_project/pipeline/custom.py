"""Building the workspace's own dbt project into the warehouse, once the marts are published."""

from typing import Any

from dagster_project.pipeline.reports import Report, dbt_reports
from dagster_project.store.custom_tables import drop_tables, put_back, start_anew
from dagster_project.store.publish import amend_receipt, amended, opened_draft
from dagster_project.store.warehouse import read_receipt
from dagster_project.transform.custom import custom_project, incremental_versions, read_custom
from dagster_project.transform.invoke import DbtError, NodeResult
from dagster_project.workspace import Workspace


def build_custom(workspace: Workspace, mistake: str | None) -> list[Report]:
    """What fails, or fails a test, keeps its last table. The receipt keeps the messages."""
    digest, custom = workspace.code_digest(), read_custom(workspace)
    failures, results = list(custom.mistakes), list[NodeResult]()
    before = read_receipt(workspace).models
    versions = incremental_versions(custom.parsed, custom.graph) if custom.graph else {}
    edited = {name for name, version in versions.items() if before.get(name, version) != version}

    def message(result: NodeResult) -> str:
        node = (custom.parsed.nodes | custom.parsed.unit_tests)[result.unique_id]
        return f"dbt/{node.original_file_path}, {node.name}: {' '.join(result.message.split())}"

    with amended(workspace, changes_marts=False):
        if edited:
            with opened_draft(workspace) as connection:
                start_anew(connection, workspace, lambda name: name in edited)
        try:
            if custom.graph:
                own = ["--exclude", "package:sunledger"]
                results = custom_project(workspace).run(["build", *own], custom.parsed)
        except DbtError as error:
            failures.append(str(error))
        rejected = _rejected(custom.parsed, results, edited)
        with opened_draft(workspace) as connection:
            if rejected:
                put_back(connection, workspace, lambda name: name in rejected)
            if not failures:
                kept = [custom.parsed.nodes[key].alias.lower() for key in custom.graph]
                drop_tables(connection, lambda name: name not in kept)
            failures += filter(None, [mistake])
            amend_receipt(
                connection,
                code=digest,
                models={name: one for name, one in versions.items() if name not in rejected},
                code_failures=failures + [message(one) for one in results if one.has_failed],
                code_warnings=[message(one) for one in results if one.status == "warn"],
            )
    return list(dbt_reports(results, custom.graph, lambda _: {}))


def _rejected(parsed: Any, results: list[NodeResult], edited: set[str]) -> set[str]:
    """The tables that failed a test, and those that were to be built anew and were not."""
    built = {one.unique_id for one in results if one.status == "success"}
    failed = (parsed.nodes.get(one.unique_id) for one in results if one.has_failed)
    tested = {
        key
        for node in failed
        if node and node.resource_type == "test"
        for key in node.depends_on.nodes
    }
    names = {key: parsed.nodes[key].alias.lower() for key in built}
    return {names[key] for key in built & tested} | edited - set(names.values())
