"""Holds every analysis that any test runs to the tables that it declares in `reads`."""

import re
from contextlib import contextmanager
from functools import wraps

from dagster_project.analyses.analysis import STATUS
from dagster_project.analyses.registry import ANALYSES

_TABLE = re.compile(r"\b(staging|intermediate|marts|work)\.(\w+)")
_WRITERS = {table.name: name for name, one in ANALYSES.items() for table in one.tables}


@contextmanager
def only_declared_reads(connection, analysis):
    """What loading writes comes before every step, and needs no declaration."""
    connection.execute("call truncate_duckdb_logs(); call enable_logging('QueryLog')")
    try:
        yield
        queries = connection.execute("select distinct message from duckdb_logs").fetchall()
    finally:
        connection.execute("call disable_logging()")
    read = {
        _WRITERS.get(name) if schema == "work" else name
        for (query,) in queries
        for schema, name in _TABLE.findall(query)
        if name != STATUS.name
    }
    undeclared = read - {None, analysis.name, *analysis.reads}
    assert not undeclared, f"{analysis.name} reads {sorted(undeclared)} without declaring it"


def guarded(run_analysis):
    @wraps(run_analysis)
    def run(connection, workspace, analysis):
        with only_declared_reads(connection, analysis):
            return run_analysis(connection, workspace, analysis)

    return run
