"""What the shapes of all days show to be misread. It is set right before clocks and units."""

from dagster_project.analyses.quality import day_shapes, mended_readings, roster, site_meters
from dagster_project.store.batches import plan_batches
from dagster_project.store.connection import transaction
from dagster_project.store.groups import Group
from dagster_project.store.staleness import mark_days
from models_py.quality.warnings import DataWarning

_FOUND = (
    mended_readings.MENDED,
    mended_readings.REVERSED_DAYS,
    mended_readings.DRAWS,
    roster.OFF_DUTY,
    roster.SILENT,
    site_meters.ROLES,
)
TABLES = (day_shapes.SHAPES, mended_readings.REVERSED, *_FOUND)
# Each day with the findings that shape it.
_FINDINGS = """
    select day_id, hash(series_id, start_s, value) from work.mended_readings where $in_days
    union all
    select day_id, hash(series_id, is_mixed) from work.reversed_days where $in_days
    union all
    select day_id, hash(series_id, negative_kw, positive_kw)
    from work.night_draws join work.logged_shapes using (series_id) where $in_days
    union all
    select day_id, hash(series_id, role)
    from work.series_roles join work.logged_shapes using (series_id) where $in_days
    union all
    select day_id, hash(device_id, is_replaced, is_handover) from work.off_duty_days where $in_days
    union all
    select day_id, hash(device_id, has_run) from work.silent_days where $in_days
"""
_CHANGED = f"""
    with later as ({_FINDINGS})
    select distinct day_id
    from ((from earlier except from later) union (from later except from earlier))
"""


def mend(group: Group) -> list[list[DataWarning]]:
    """Write the findings and mark the days that they change. Returns each plant's warnings."""
    day_shapes.reduce_shapes(group)
    found, warnings = [], []
    for stored, series in zip(group.plants, day_shapes.read_shapes(group), strict=True):
        roles, noted = site_meters.find_roles(stored.plant, series)
        plain = [one for one in series if one.series_id not in set(roles.get("series_id", ()))]
        mends = mended_readings.find_mends(group.connection, stored.plant, plain)
        inverters = roster.find_roster(stored.plant, stored.key, plain)
        found.append([*mends[:-1], *inverters[:-1], roles])
        warnings.append(mends.warnings + inverters.warnings + noted)
    with transaction(group.connection):
        group.execute(f"create or replace temp table earlier as {_FINDINGS}")
        group.replace_tables(_FOUND, found)
        if days := group.execute(_CHANGED).fetchall():
            mark_days(group.connection, [day for (day,) in days], reach=2)
            plan_batches(group.connection, group.bounds)
    mended_readings.reverse_stale_days(group)
    return warnings
