"""What stuck trackers cost on each day. Here a `day_id` counts the days since 1970."""

import datetime as dt
from collections import Counter

import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.analysis import Analysis, Outcome, plant_by_plant
from dagster_project.analyses.inputs import tracker_obstacle
from dagster_project.analyses.trackers.angle_logs import family
from dagster_project.analyses.trackers.angles import signals_above
from dagster_project.settings.devices import PLANT_DEVICE
from dagster_project.settings.options import loss_options, mount_of
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.plants import StoredPlant
from dagster_project.store.tables import Table
from models_py.reliability import ReliabilityOptions
from models_py.trackers.loss import shares
from models_py.trackers.loss.daily import daily_losses
from models_py.trackers.loss.table import fault_losses
from models_py.trackers.positions import STUCK_COLUMNS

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
_EPOCH = dt.date(1970, 1, 1)
# The most signals of one day, so that a replaced inverter does not count twice.
_SIGNALS = """
    with signals as (
        select day_id, signals.device_id, dc_capacity_kw,
            greatest(count(*) over (partition by day_id), fleet_size) as fleet_size
        from intermediate.int_tracker_signals as signals
        left join intermediate.int_device_days using (series_id, day_id)
        where day_id between ? and ?
    )
    select device_id, max(dc_capacity_kw) as dc_capacity_kw, max(fleet_size) as fleet_size
    from signals group by device_id order by device_id
"""
_DETECTED = f"""
    select device_id, local_date - date '1970-01-01' as day_id, state, {", ".join(STUCK_COLUMNS)}
    from work.tracker_days where plant_id = ?
"""
_LOGGED = """
    select * replace (day_number(day_id) as day_id), 100.0 as stuck_pct
    from work.tracker_angle_days where day_id between ? and ?
"""


def update(connection: Connection, stored: StoredPlant) -> Outcome:
    if why_not := tracker_obstacle(connection, stored, "loss"):
        return why_not
    settings = stored.plant.settings
    mount, options = mount_of(settings), loss_options(settings)
    assert mount
    bounds = stored.all_days._asdict()
    days = connection.execute(_DAYS, bounds).df().set_index("day_id")
    outages = _logged_outages(stored.plant, days.index)
    stuck = _stuck_shares(connection, stored, outages)
    faulty = pd.unique(stuck.faults["day_id"]).tolist()
    samples = connection.execute(_SKY, bounds | {"days": faulty}).df()
    losses = fault_losses(samples, stuck.faults, mount, options)
    found = daily_losses(days, stuck, losses, dc_capacity_kw=settings.dc_capacity_kw)
    DAILY.replace_plant(connection, stored, found)
    note = None
    if len(lines := outages.loc[~outages["day_id"].isin(days.index), "line"]):
        note = (
            f"{stored.plant.shown('tracker_outages.csv')}: {len(lines)} of the rows are for days "
            f"without data, the first on line {lines.min()}. "
            "Check the date, or add that day's export."
        )
    elif found["share_source"].isna().all():
        note = (
            "No day has stuck shares. Add tracker_outages.csv, tracker_angle, or power and ghi "
            "of sunny days."
        )
    return Outcome(message=note)


def _stuck_shares(
    connection: Connection, stored: StoredPlant, outages: pd.DataFrame
) -> shares.Shares:
    """Each day's shares from tracker_outages.csv, else from logged angles, else as detected."""
    plant = stored.plant
    signals = connection.execute(_SIGNALS, stored.all_days).df()
    weights = _signal_weights(plant, signals)
    above = signals_above(connection, stored, list(signals["device_id"]))
    bridging = ReliabilityOptions(**plant.settings.reliability.model_dump(exclude_none=True))

    def weighed(weights: pd.Series, query: str, *values: object) -> shares.Shares:
        states = connection.sql(query, params=values).to_arrow_table().to_pandas()
        # Detected rows without a weight have no power signal, and repeat the logged angles.
        states = states.assign(weight=states["device_id"].map(weights)).dropna(subset="weight")
        return shares.shares_from_states(states, bridging)

    return shares.best_shares(
        outage_log=shares.shares_from_log(outages),
        logged_angles=weighed(_tracker_weights(plant, above, weights), _LOGGED, *stored.all_days),
        detected=weighed(weights, _DETECTED, plant.id),
    )


def _logged_outages(plant: Plant, day_ids: pd.Index) -> pd.DataFrame:
    """A row for each `line` of tracker_outages.csv and each of these days that it covers."""
    rows, is_dual = [], plant.settings.mount and plant.settings.mount.type == "dual_axis"
    for line, outage in (plant.logs.tracker_outages or {}).items():
        first, last = ((day - _EPOCH).days for day in (outage.date, outage.last_date))
        # One day is kept of a row outside the record, since it still extends what the log spans.
        days = list(day_ids[(day_ids >= first) & (day_ids <= last)]) or [first]
        azimuth_deg = outage.azimuth_deg if is_dual else None
        rows += [(line, day, outage.stuck_pct, outage.angle_deg, azimuth_deg) for day in days]
    table = pd.DataFrame(rows, columns=["line", "day_id", "stuck_pct", "angle_deg", "azimuth_deg"])
    return table.astype({"azimuth_deg": float})


def _signal_weights(plant: Plant, signals: pd.DataFrame) -> pd.Series:
    parts = signals[signals["device_id"] != PLANT_DEVICE].set_index("device_id")
    ratings = _ratings(plant, parts.index).fillna(parts["dc_capacity_kw"])
    count = int(max(parts["fleet_size"], default=0))
    weights = shares.capacity_shares(ratings, plant.settings.dc_capacity_kw, count)
    if len(parts) < len(signals):
        weights[PLANT_DEVICE] = 1.0
    return weights


def _tracker_weights(plant: Plant, above: pd.Series, signal_weights: pd.Series) -> pd.Series:
    """Each logged tracker's share: a part of its signal's, or of the plant if any has none."""
    assert plant.settings.mount
    each, whole_kw = plant.settings.mount.tracker_count, plant.settings.dc_capacity_kw
    listed = [name for name, device in plant.devices.items() if device.kind == "tracker"]
    if not above.isin(signal_weights.index).all():
        count = max(len(listed), each * max(len(signal_weights), 1))
        return shares.capacity_shares(_ratings(plant, above.index), whole_kw, count)
    families = Counter(name for tracker in listed for name in family(plant, tracker)[1:])
    weights = pd.Series(0.0, above.index)
    for signal, trackers in above.groupby(above).groups.items():
        count = 1 if signal in trackers else max(each, families[signal])
        share = signal_weights[signal]
        weights[trackers] = share * shares.capacity_shares(
            _ratings(plant, trackers), whole_kw and whole_kw * share, count
        )
    return weights


def _ratings(plant: Plant, device_ids: pd.Index) -> pd.Series:
    devices = (plant.devices.get(device_id) for device_id in device_ids)
    return pd.Series([one and one.dc_capacity_kw for one in devices], device_ids, dtype=float)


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
