"""Taking the user's views off columns whose type changes, which PostgreSQL would refuse."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.sql import Identifier

from dagster_project.errors import SunledgerError

# Each view on the columns, and those on them in turn, with the statements that make it again.
_VIEWS = """
    with recursive uses as (
        select ev_class as view_id, refobjid as used_id, refobjsubid as place
        from pg_depend join pg_rewrite on pg_rewrite.oid = objid
        where classid = 'pg_rewrite'::regclass and ev_class <> refobjid
    ),
    found as (
        select view_id, 1 as depth from uses
        join pg_attribute on (attrelid, attnum) = (used_id, place)
        where used_id = %s::regclass and attname = any(%s)
        union
        select uses.view_id, depth + 1 from uses join found on used_id = found.view_id
    )
    select oid::regclass::text, array[
        format('create view %%s %%s as %%s', oid::regclass,
            'with (' || array_to_string(reloptions, ', ') || ')', pg_get_viewdef(oid)),
        format('comment on view %%s is %%L', oid::regclass, obj_description(oid, 'pg_class')),
        format('alter view %%s owner to %%s', oid::regclass, relowner::regrole)
    ] || array(
        select format('grant %%s %%s on %%s to %%s %%s', privilege_type, columns, oid::regclass,
            case when grantee = 0 then 'public' else grantee::regrole::text end,
            case when is_grantable then 'with grant option' end)
        from (
            select null as columns, relacl as rights
            union all
            select format('(%%I)', attname), attacl from pg_attribute where attrelid = oid
        ) as granted, aclexplode(rights)
    )
    from pg_class join (select view_id, max(depth) as depth from found group by 1) as deepest
        on oid = view_id
    order by depth, oid
"""


@contextmanager
def views_lifted(
    server: psycopg.Connection[Any], table: Identifier, columns: list[str]
) -> Iterator[None]:
    """Within, the views on these columns are gone. They come back with their owners and grants."""
    given = [table.as_string(server), columns]
    views = server.execute(_VIEWS, given).fetchall() if columns else []
    try:
        for name, _ in reversed(views):
            server.execute(f"drop view {name}".encode())
        yield
        for statement in (one for _, statements in views for one in statements):
            server.execute(statement.encode())
    except psycopg.Error as error:
        if not views:
            raise
        raise SunledgerError(
            f"{', '.join(columns)} of {given[0]} changed, and the views on it could not be made "
            f"again ({error.diag.message_primary}). Drop {', '.join(name for name, _ in views)} "
            "for one run"
        ) from None
