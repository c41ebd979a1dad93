"""Each signal's published states: those that power shows, and what overrules them."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, log, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.store.connection import differing, scalar
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.trackers.positions import STUCK_COLUMNS

LABEL_FREE_DAYS = Table(
    "label_free_days",
    """plant_id varchar, device_id varchar, local_date date, state varchar, reason varchar,
    stuck_angle_deg double, stuck_azimuth_deg double, stuck_pct double, second_angle_deg double,
    second_azimuth_deg double, second_pct double, stuck_from_s double, stuck_to_s double,
    valid_hours double, failure_log_odds double, tracking_misfit_pct double,
    stuck_misfit_pct double, contrast_pct double, is_inferred boolean""",
)
TRACKER_DAYS = Table("tracker_days", LABEL_FREE_DAYS.columns + ", method varchar")
_LABEL_FREE = (
    "select *, $method::varchar as method from work.label_free_days where plant_id = $plant"
)
_STUCK = ", ".join(STUCK_COLUMNS)
_STOW = """
    with stowed as (
        select device_id, local_date(day_id) as local_date,
            device_id = 'plant' and max(share) > 0.5 as is_general
        from work.stow_spans where day_id between $first and $last group by device_id, day_id
    )
    select distinct days.device_id, local_date, 'stow' as state,
        'the trackers were stowed' as reason, null::double as stuck_misfit_pct
    from work.label_free_days as days join stowed using (local_date)
    where plant_id = $plant and state != 'working'
        and (is_general or days.device_id = stowed.device_id)
"""
_ANGLES = """
    with logged as (
        select signal_id as device_id, local_date(day_id) as local_date, count(*) as trackers,
            count_if(state = 'failure') as stuck, count_if(state = 'working') as working,
            count_if(state = 'stow') as stowed, median(stuck_angle_deg) as stuck_angle_deg,
            min(stuck_from_s) as stuck_from_s, max(stuck_to_s) as stuck_to_s
        from work.tracker_angle_days
        join (select unnest($trackers::text[]) as device_id, unnest($above::text[]) as signal_id)
            using (device_id)
        where day_id between $first and $last group by signal_id, day_id
    ),
    compared as (
        -- Without power, the logged trackers are all that the row stands for.
        select logged.*, greatest(trackers, if(state is null, 1, $count)) as expected,
            state is null or state not in ('working', 'failure') or is_inferred as is_open,
            case
                when stuck > 0 then ['failure', 'a logged angle is off its course']
                when is_open and working = expected
                    then ['working', 'the logged angles follow the sun']
                when is_open and stowed > 0 then ['stow', 'the trackers were stowed']
                when state is null then ['missing_data', 'too few hours of valid angles']
            end as verdict
        from logged left join (from work.label_free_days where plant_id = $plant)
            using (device_id, local_date)
    )
    select device_id, local_date, verdict[1] as state, verdict[2] as reason, stuck_angle_deg,
        stuck_from_s, stuck_to_s, 100 * nullif(stuck, 0) / expected as stuck_pct,
        0 * stuck_pct as second_pct
    from compared where verdict is not null
"""
# Where the methods agree on a failure, the label-free account of it stands.
_CALIBRATED = f"""
    with judged as (
        select *, if($method = 'nearest_neighbours', learned_state, state) as verdict,
            verdict = 'failure' and label_free_state = 'failure' as is_agreed
        from work.threshold_days where plant_id = $plant
    ),
    accounts as (
        select device_id, local_date, {_STUCK} from work.label_free_days
        semi join (from judged where is_agreed) using (plant_id, device_id, local_date)
        union all by name
        select device_id, local_date, stuck_angle_deg, stuck_azimuth_deg, stuck_pct
        from judged where verdict = 'failure' and not is_agreed
    )
    select device_id, local_date, verdict as state, accounts.* exclude (device_id, local_date),
        case
            when gate_value is null then 'too little usable output to compute the features'
            when verdict != 'undefined' then 'like the days labelled ' || verdict
            else 'unlike the days on which the labels tell working from failure'
        end as reason
    from judged left join accounts using (device_id, local_date)
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "states"):
        return why_not
    plant, method, message = stored.plant, stored.plant.settings.trackers.method, None
    calibrated = "select 1 from work.threshold_days where plant_id = ? limit 1"
    if method != "label_free" and not scalar(connection, calibrated, plant.id):
        message = (
            f"The states are those of label_free, because {method} is not calibrated. "
            "See threshold_calibration in analysis_status."
        )
        log.warning("%s: %s", plant.id, message)
        method = "label_free"
    copy_days(connection, TRACKER_DAYS, _LABEL_FREE, plant=plant.id, method=method)
    if method != "label_free":
        apply_calibrated(connection, stored, method)
    return Outcome("ok", message)


def copy_days(connection: Connection, table: Table, query: str, **values: str) -> None:
    """Give the `$plant` the query's rows, by writing only the days that differ."""
    old = f"from work.{table.name} where plant_id = $plant"
    changed = differing("local_date", query, old)
    dates = {"dates": [date for [date] in connection.execute(changed, values).fetchall()]}
    is_changed = "local_date in (select unnest($dates::date[]))"
    connection.execute(f"delete {old} and {is_changed}", dates | {"plant": values["plant"]})
    new = f"from ({query}) where {is_changed}"
    connection.execute(f"insert into work.{table.name} {new}", dates | values)


def _overrule(connection: Connection, table: str, verdicts: str, **values: object) -> None:
    """A verdict replaces all that the day said of stuck trackers."""
    connection.execute(
        f"""
        merge into work.{table} using (
            select $plant as plant_id, false as is_inferred, * from ({verdicts})
            union all by name (select {_STUCK} from work.{table} limit 0)
        ) using (plant_id, device_id, local_date)
        when matched then update by name when not matched then insert by name
        """,
        values,
    )


def apply_calibrated(connection: Connection, stored: StoredPlant, method: str) -> None:
    _overrule(connection, "tracker_days", _CALIBRATED, plant=stored.plant.id, method=method)


def apply_stow(connection: Connection, stored: StoredPlant) -> None:
    """A stow looks like stuck trackers in the power, and hides those that are."""
    days = stored.all_days._asdict()
    _overrule(connection, "label_free_days", _STOW, plant=stored.plant.id, **days)


def apply_angles(connection: Connection, stored: StoredPlant, signals: pd.Series) -> None:
    """Either source can show a failure. Angles clear an open day if all its trackers log one.

    `signals` has the power signal above each logged tracker.
    """
    mount = stored.plant.settings.mount
    assert mount
    values = {"trackers": list(signals.index), "above": list(signals), "count": mount.tracker_count}
    values |= stored.all_days._asdict()
    _overrule(connection, "label_free_days", _ANGLES, plant=stored.plant.id, **values)


ANALYSIS = Analysis(
    "tracker_failures",
    "Whether the trackers behind each power signal worked on each day, by the chosen method.",
    reads=("label_free_states", "threshold_calibration", "stg_series", "int_series_daily"),
    tables=(TRACKER_DAYS,),
    update=plant_by_plant(update),
)
