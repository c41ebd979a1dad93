"""What stuck trackers cost on each day."""

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.stuck_shares import logged_outages, outage_note, stuck_shares
from dagster_project.settings.options import loss_options, mount_of
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.trackers.loss.daily import daily_losses
from models_py.trackers.loss.table import fault_losses

DAILY = Table(
    "tracker_loss_daily",
    """plant_id varchar, local_date date, status varchar, share_source varchar, known_pct double,
    stuck_pct double, bridged_stuck_pct double, loss_pct double, tracking_energy_kwh double,
    energy_lost_kwh double, energy_basis varchar, sky_source varchar, clear_sky_index double""",
)
_DAYS = """
    select day_id - $first as day_id, local_date(day_id) as local_date,
        is_standing is false as is_curtailed, energy_kwh,
        if(energy_kwh is null, 0, coverage) as metered_share,
        tracking_yield, sky_source, sky.clear_sky_index
    from intermediate.int_plant_days left join work.tracker_sky_days as sky using (day_id)
    left join intermediate.int_curtailed_days using (day_id)
    where day_id between $first and $last
    order by 1
"""
_SKY = """
    select * replace (day_id - $first as day_id) from work.tracker_sky
    where day_id between $first and $last and day_id - $first in (select unnest($days::integer[]))
    order by start_s
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "loss"):
        return why_not
    settings = stored.plant.settings
    mount, options = mount_of(settings), loss_options(settings)
    assert mount
    bounds = stored.all_days._asdict()
    days = connection.execute(_DAYS, bounds).df().set_index("day_id")
    outages = logged_outages(stored.plant, days.index)
    shares = stuck_shares(connection, stored, outages)
    faulty = pd.unique(shares.faults["day_id"]).tolist()
    samples = connection.execute(_SKY, bounds | {"days": faulty}).df()
    losses = fault_losses(samples, shares.faults, mount, options)
    found = daily_losses(days, shares, losses, dc_capacity_kw=settings.dc_capacity_kw)
    DAILY.replace_plant(connection, stored, found)
    note = outage_note(stored.plant, outages[~outages["day_id"].isin(days.index)])
    if not note and found["share_source"].isna().all():
        note = (
            "No day has stuck shares. Add tracker_outages.csv, tracker_angle, or power and ghi "
            "of sunny days."
        )
    return Outcome(message=note)


ANALYSIS = Analysis(
    "tracker_loss",
    "The energy that stuck trackers lost on each day, and where the stuck shares come from.",
    reads=(
        *("int_plant_days", "int_device_days", "int_tracker_signals"),
        *("stuck_angle_losses", "logged_angles", "tracker_failures"),
        *("stg_series", "int_series_daily", "int_curtailed_days"),
    ),
    tables=(DAILY,),
    update=plant_by_plant(update),
)
