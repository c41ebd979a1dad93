"""Copying published tables into PostgreSQL, in one transaction."""

from typing import Any, NamedTuple

import psycopg
from duckdb import DuckDBPyConnection as Connection
from psycopg.sql import SQL, Identifier, Literal

from dagster_project.errors import SunledgerError, suggestion
from dagster_project.settings.delivery import Postgres
from dagster_project.store.connection import scalar
from dagster_project.transfer.postgres_views import views_lifted

_TIMEOUT_S = 30
# Lists the tables that may be overwritten.
_RECEIPT = "sunledger_publication"
_TYPES = {
    "BOOLEAN": "boolean", "TINYINT": "smallint", "SMALLINT": "smallint", "INTEGER": "integer",
    "BIGINT": "bigint", "UBIGINT": "numeric", "HUGEINT": "numeric", "DECIMAL": "numeric",
    "FLOAT": "real", "DOUBLE": "double precision", "DATE": "date",
    "TIMESTAMP": "timestamp without time zone",
    "TIMESTAMP WITH TIME ZONE": "timestamp with time zone",
}  # fmt: skip
_TABLES = """
    select if(schema_name = 'marts', '', 'custom.') || table_name, schema_name, table_name, about,
        list((column_name, data_type, comment) order by column_index)
    from duckdb_columns() join (
        select table_oid, comment as about from duckdb_tables()
        union all
        select view_oid, comment from duckdb_views()
    ) using (table_oid)
    where database_name = 'warehouse' and schema_name in ('marts', 'custom')
    group by all
"""


class _Table(NamedTuple):
    schema: str
    name: str
    description: str | None
    # The name, DuckDB's type and the description of each.
    columns: list[tuple[str, str, str | None]]


def copy_marts(warehouse: Connection, settings: Postgres, url: str) -> None:
    """Tables are emptied and filled, not dropped, so that the views and grants on them stay."""
    known = {name: _Table(*rest) for name, *rest in warehouse.execute(_TABLES).fetchall()}
    for name in (one for one in settings.marts if one not in known):
        raise SunledgerError(f'there is no mart "{name}". {suggestion(name, known)}')
    tables = [known[name] for name in dict.fromkeys(settings.marts)]
    if len({one.name for one in tables}) < len(tables):
        raise SunledgerError("two of the marts have one name")
    stamp = scalar(warehouse, "select published_at_utc from sunledger.publication")
    schema, receipt = settings.into_schema, Identifier(settings.into_schema, _RECEIPT)
    with psycopg.connect(url, connect_timeout=_TIMEOUT_S, client_encoding="utf8") as server:
        server.execute(SQL("set local lock_timeout = {}").format(f"{_TIMEOUT_S}s"))
        # Even with "if not exists", creating one takes a right that its owner may not have.
        if not server.execute("select from pg_namespace where nspname = %s", [schema]).rowcount:
            server.execute(SQL("create schema {}").format(Identifier(schema)))
        columns = "(mart text primary key, published_at_utc timestamp not null)"
        server.execute(SQL(f"create table if not exists {{}} {columns}").format(receipt))
        ours = {name for (name,) in server.execute(SQL("select mart from {}").format(receipt))}
        for table in tables:
            _lay_out(server, schema, table, is_ours=table.name in ours)
            _fill(server, schema, table, warehouse)
            note = "delete from {0} where mart = {1}; insert into {0} values ({1}, {2})"
            server.execute(SQL(note).format(receipt, table.name, stamp))


def _type(kind: str) -> str:
    is_nested = kind.endswith("]") or kind.startswith(("STRUCT", "MAP", "JSON"))
    return "jsonb" if is_nested else _TYPES.get(kind.partition("(")[0], "text")


def _lay_out(server: psycopg.Connection[Any], schema: str, table: _Table, *, is_ours: bool) -> None:
    def run(statement: str, *more: Any) -> None:
        server.execute(SQL(statement).format(Identifier(schema, table.name), *more))

    query = (
        "select column_name, data_type from information_schema.columns "
        "where table_schema = %s and table_name = %s"
    )
    held = dict(server.execute(query, [schema, table.name]).fetchall())
    if held and not is_ours:
        raise SunledgerError(
            f"{schema}.{table.name} exists and is not Sunledger's; choose another into_schema"
        )
    run("create table if not exists {} ()")
    run("delete from {}")
    wanted = {name: _type(kind) for name, kind, _ in table.columns}
    changed = [name for name, kind in held.items() if wanted.get(name) != kind]
    # Altering a table blocks its readers, so it is done only when it must be.
    with views_lifted(server, Identifier(schema, table.name), changed):
        for name in changed:
            run("alter table {} drop column {}", Identifier(name))
        for name in (one for one in wanted if held.get(one) != wanted[one]):
            run("alter table {} add column {} {}", Identifier(name), SQL(wanted[name]))
    for name, _, description in table.columns:
        run("comment on column {}.{} is {}", Identifier(name), Literal(description))
    run("comment on table {} is {}", Literal(table.description))


def _as_json(value: str) -> str:
    """JSON has no NaN or infinity, so they become null. Strings are matched to leave them be."""
    tokens = r"""("(?:[^"\\]|\\.)*")|-?(?:NaN|Infinity)"""
    marked = f"regexp_replace(to_json({value})::varchar, '{tokens}', '\\1' || chr(1), 'g')"
    return f"""replace(replace({marked}, '"' || chr(1), '"'), chr(1), 'null')"""


def _fill(
    server: psycopg.Connection[Any], schema: str, table: _Table, warehouse: Connection
) -> None:
    def quoted(name: str) -> str:
        return '"' + name.replace('"', '""') + '"'

    # A line of CSV in which all but null is quoted. PostgreSQL's text cannot hold a zero byte.
    texts = [
        _as_json(quoted(name)) if _type(kind) == "jsonb" else quoted(name)
        for name, kind, _ in table.columns
    ]
    cells = [
        f"""coalesce('"' || replace(replace({one}::varchar, chr(0), ''), '"', '""') || '"', '')"""
        for one in texts
    ]
    lines = warehouse.execute(
        f"select concat_ws(',', {', '.join(cells)}) from {table.schema}.{quoted(table.name)}"
    )
    names = SQL(", ").join(Identifier(name) for name, *_ in table.columns)
    statement = SQL("copy {} ({}) from stdin (format csv)").format(
        Identifier(schema, table.name), names
    )
    with server.cursor().copy(statement) as copy:
        while rows := lines.fetchmany(20_000):
            copy.write("".join(f"{line}\n" for (line,) in rows))
