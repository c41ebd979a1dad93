"""Corrections that need a logger's whole record: misread values, its clock, units and sampling."""

from dagster_project.analyses.analysis import Analysis, Outcome
from dagster_project.analyses.cores import each
from dagster_project.analyses.quality import clocks, habits, mended_readings, roster, site_meters
from dagster_project.analyses.quality.day_shapes import SHAPES, reduce_shapes
from dagster_project.analyses.quality.findings import WARNINGS, Finding, rebuild, replace_findings
from dagster_project.analyses.quality.logger_days import LEVELS, reduce_logged_days
from dagster_project.analyses.quality.series import Series, read_series
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from models_py.arrays import Columns

_MISREADINGS = (*mended_readings.TABLES, roster.OFF_DUTY, roster.SILENT, site_meters.ROLES)
_MISREAD_DAYS = """
    select day_id, hash(series_id, start_s, value) as digest
    from work.mended_readings where $in_days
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
_CORRECTIONS = (clocks.CLOCKS, clocks.SHIFTS, habits.SCALES, habits.HABITS, WARNINGS)
_CORRECTED_DAYS = """
    select day_id, hash(source_name, signal, shift_s) as digest
    from work.stamp_shifts where $in_days
    union all
    select day_id, hash(source_name, leftover_s, weather_leftover_s)
    from work.source_clocks where $in_days and (leftover_s != 0 or weather_leftover_s != 0)
    union all
    select day_id, hash(series_id, factor) from work.scale_days where $in_days
    union all
    select day_id, hash(series_id, deadband, is_uneven, rating_factor, series_habits.plateau)
    from work.series_habits join work.logged_levels using (series_id) where $in_days
"""
_STALE_SHIFTS = """
    select distinct day_id from work.stamp_shifts semi join state.stale_days using (day_id)
    where $in_days
"""
# A shifted day reaches into its neighbour, whose own neighbour is then stale as well.
_REACH_DAYS = 2


def update(group: Group) -> list[Outcome]:
    # What is misread is set right first, since it would hide the clock and the unit.
    reduce_shapes(group)
    shapes = zip(group.plants, read_series(group, SHAPES), strict=True)
    misread = [_misreadings(group, stored, series) for stored, series in shapes]
    replace_findings(group, _MISREADINGS, misread, _MISREAD_DAYS, _REACH_DAYS)
    mended_readings.reverse_stale_days(group)

    reduce_logged_days(group)
    levels = read_series(group, LEVELS, prefers_dc=True)
    found = each(_corrections, group.plants, group.read_columns(clocks.SOURCE_DAYS), levels)
    rebuild(group, [day for (day,) in group.execute(_STALE_SHIFTS).fetchall()], _REACH_DAYS)
    found = [first + second for first, second in zip(misread, found, strict=True)]
    replace_findings(group, _CORRECTIONS, found, _CORRECTED_DAYS, _REACH_DAYS)
    return [Outcome()] * len(group.plants)


def _misreadings(group: Group, stored: StoredPlant, series: list[Series]) -> list[Finding]:
    roles = site_meters.find_roles(series)
    plain = [one for one in series if one.series_id not in roles]
    return [
        *site_meters.role_findings(series, roles),
        *mended_readings.find_mends(group.connection, stored.plant, plain),
        *roster.find_roster(stored, plain),
    ]


def _corrections(stored: StoredPlant, days: Columns, series: list[Series]) -> list[Finding]:
    return [*clocks.find_clocks(stored, days), *habits.find_habits(stored.plant, series)]


ANALYSIS = Analysis(
    "logger_corrections",
    "Each source's clock error, the spans in another unit, and the other habits of its logger.",
    reads=("raw_readings",),
    tables=(SHAPES, LEVELS, clocks.EDGES, mended_readings.REVERSED, *_MISREADINGS, *_CORRECTIONS),
    update=update,
)
