"""What is wrong with the data, and what each analysis needs."""

import datetime as dt

import pandas as pd

from dagster_project.notices import plant_notices
from dagster_project.pages.blocks import Blocks, Chart, Note, Table, Tile, Tiles, worded
from dagster_project.pages.charts import SKY, daily_bars
from dagster_project.pages.view import View
from dagster_project.wording import percent

# A day without any row counts as uncovered, also after the data have stopped.
_COVERAGE = """
    select day, coalesce(coverage_pct, 0) as coverage_pct
    from (select unnest(generate_series($start::date, $end::date, interval 1 day))::date as day)
    left join plant_daily on plant_id = $plant and local_date = day
    where day between $since and $last order by day
"""
_WARNINGS = """
    select concat('Faulty sensor at ', device_id, ', since ', opened_on, ': ', evidence)
        as message, 0 as place
    from work_orders where plant_id = $plant and cause = 'bad_sensor' and is_open
    union all
    select message, gravity_rank from data_warnings where plant_id = $plant
    order by place, message
"""
_FILES = """
    select path as "File", status as "Status", rows_loaded as "Rows loaded",
        rows_rejected as "Rows rejected", message as "Message"
    from source_files where plant_id = $plant
    order by status <> 'failed', status = 'loaded', rows_rejected desc, path desc
"""
_SIGNALS = """
    select signal as "Signal", device_id as "Device",
        weighted_avg(coverage_pct, interval_count) as "Valid in daylight, %",
        sum(interval_count - logged_count) as "Missing", sum(frozen_count) as "Frozen",
        sum(out_of_range_count) as "Out of range", sum(conflict_count) as "Conflicting",
        sum(filled_count) as "Filled"
    from signal_quality
    where plant_id = $plant and local_month between date_trunc('month', $first) and $last
    group by all order by 3, 1, 2
"""
_ANALYSES = """
    select analysis as "Analysis", status as "Status", message as "What it needs or found"
    from analysis_status where plant_id = $plant and message <> '' and status <> 'not_applicable'
    order by status <> 'error', analysis
"""


def page(view: View) -> Blocks:
    files, yesterday = view.rows(_FILES), dt.date.today() - dt.timedelta(days=1)
    end = max(view.plant.last_day or yesterday, yesterday)
    days = view.rows(_COVERAGE, start=view.plant.first_day, end=end)
    warnings = plant_notices(view.workspace, view.connection, view.plant.id)
    warnings += view.column(_WARNINGS)
    coverage = days.loc[days["day"] >= pd.Timestamp(view.first), "coverage_pct"].mean()
    yield Tiles(
        Tile("Valid daylight readings", percent(coverage), "of power, or else of irradiance"),
        Tile("Files that failed", f"{(files['Status'] == 'failed').sum()} of {len(files):,}"),
        Tile("Rows rejected", f"{files['Rows rejected'].sum():,.0f}", "in all files"),
        Tile("Warnings", f"{len(warnings)}", "on settings, files, clocks and sensors"),
    )
    yield from (Note(message, is_warning=True) for message in warnings)
    if len(days):
        bars = daily_bars(days["day"], days["coverage_pct"], "Valid daylight readings, %", SKY)
        yield Chart("Coverage by day", bars.update_yaxes(range=[0, 100], dtick=25))
    caption = "Counts of intervals in the whole months that the period touches, worst first."
    yield Table("Signals", worded(view.rows(_SIGNALS), "Signal"), caption)
    yield Table("Files", worded(files, "Status"), "Every file, troubled ones first.")
    yield Table("Notes of the analyses", worded(view.rows(_ANALYSES), "Analysis", "Status"))
