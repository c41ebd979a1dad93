"""Which contents of a plant's files count, when files are overwritten or leave."""

from duckdb import DuckDBPyConnection as Connection

from dagster_project.store.connection import column
from dagster_project.store.originals import drop_orphans
from dagster_project.store.overwrites import delete_covered
from dagster_project.store.raw_readings import delete_load

# No settings have this fingerprint, so a content that has it is read again.
READ_AGAIN = ""
# Every content that a source of the $plants should hold. A path's present one has the highest
# version.
CONTENTS = """
    select plant_id, source_name, path, unnest([sha256, readable_sha256]) as sha256,
        true as is_present, 2147483647 as version
    from raw.files where list_contains($plants, plant_id)
    union all
    select plant_id, source_name, path, versions.sha256, false, version
    from raw.versions join raw.files using (plant_id, path) where list_contains($plants, plant_id)
"""
_NEWLY_READABLE = """
    list_contains($plants, files.plant_id)
    and (files.plant_id, files.source_name, files.sha256)
        = (loads.plant_id, loads.source_name, loads.sha256)
    and loads.rows_loaded is not null
    and files.readable_sha256 is distinct from files.sha256
"""
_ADD_VERSIONS = f"""
    insert into raw.versions
    select distinct files.plant_id, path, 1 + (
        select coalesce(max(version), 0) from raw.versions
        where (plant_id, path) = (files.plant_id, files.path)
    ), readable_sha256, false
    from raw.files, raw.loads
    where {_NEWLY_READABLE} and readable_sha256 is not null
"""
_POINT_AT_NEWEST = f"""
    update raw.files set readable_sha256 = files.sha256 from raw.loads where {_NEWLY_READABLE}
"""
# A content that is also some path's present one stays whole. Values compare only once all
# versions are read with the same settings.
_PAIRS = f"""
    create or replace temp table pairs as
    with held as (
        select *, bool_or(is_present) over (partition by load_id) as stays_whole,
            count(distinct fingerprint) over (partition by plant_id, source_name, path) = 1
                as is_read_alike
        from ({CONTENTS}) join raw.loads using (plant_id, source_name, sha256)
        where rows_loaded is not null
    )
    select distinct older.load_id as older_id, newer.load_id as newer_id, newer.version
    from held as older join held as newer using (plant_id, source_name, path)
    where older.is_read_alike and not older.stays_whole and newer.version > older.version
        and newer.load_id != older.load_id and newer.load_id > coalesce(older.trimmed_at, 0)
        and not exists (
            from held where load_id = older.load_id and path = older.path
                and version > newer.version
        )
"""
_NOTE_TRIMMED = """
    update raw.loads set trimmed_at = (select max(load_id) from raw.loads)
    where load_id in (select older_id from pairs)
"""
# A file that only grows would otherwise be kept once for each day.
_DROP_EMPTIED = """
    delete from raw.versions where not was_contradicted and (plant_id, sha256) in (
        select plant_id, sha256 from raw.loads
        left join (
            select load_id, true as has_rows from raw.series_days
            union select load_id, true from raw.alarms
        ) using (load_id)
        group by plant_id, sha256
        having bool_or(load_id in (select older_id from pairs))
            and count(has_rows) = 0 and count(failure) = 0
    )
"""
_UNUSED = f"""
    select load_id from raw.loads anti join ({CONTENTS}) using (plant_id, source_name, sha256)
    where list_contains($plants, plant_id)
"""


def settle_versions(connection: Connection, plant_ids: list[str]) -> None:
    """Point each path at its newest readable content, and drop the rows that this corrects."""
    for statement in (_ADD_VERSIONS, _POINT_AT_NEWEST, _PAIRS):
        connection.execute(statement, {"plants": plant_ids})
    if column(connection, "from pairs limit 1"):
        delete_covered(connection)
        connection.execute(_NOTE_TRIMMED)
        connection.execute(_DROP_EMPTIED)
    drop_unused(connection, plant_ids)


def drop_unused(connection: Connection, plant_ids: list[str]) -> None:
    """Delete the readings and the bytes of contents that no path has or has had."""
    unused = connection.execute(_UNUSED, {"plants": plant_ids}).fetchall()
    for (load_id,) in unused:
        delete_load(connection, load_id)
    if unused:
        drop_orphans(connection)
