"""The three sources of stuck shares. Their `day_id` counts days since 1970."""

import datetime as dt

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.trackers.angles import logged_days
from dagster_project.settings.devices import PLANT_DEVICE, ancestors
from dagster_project.settings.plant_folder import Plant
from dagster_project.store.plants import StoredPlant
from models_py.reliability import ReliabilityOptions
from models_py.trackers.loss.shares import Shares, best_shares, shares_from_log, shares_from_states
from models_py.trackers.loss.weights import capacity_shares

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


def stuck_shares(connection: Connection, stored: StoredPlant, day_ids: pd.Index) -> Shares:
    """Each day's shares from tracker_outages.csv, else from logged angles, else as detected."""
    plant = stored.plant
    signals = connection.execute(_SIGNALS, stored.all_days).df()
    weights = _signal_weights(plant, signals)
    detected = connection.execute(
        "select * exclude (plant_id, reason, method), local_date - date '1970-01-01' as day_id "
        "from work.tracker_days where plant_id = ?",
        [plant.id],
    ).df()
    # Rows of trackers that have no power signal repeat the logged angles.
    detected = detected.assign(weight=detected["device_id"].map(weights)).dropna(subset="weight")
    logged = logged_days(connection, stored, signals)
    logged = logged.assign(
        weight=logged["tracker_id"].map(_tracker_weights(plant, logged, weights)),
        device_id=logged["tracker_id"],
        day_id=logged["day_id"] - stored.day_zero,
        stuck_pct=100.0,
    )
    bridging = ReliabilityOptions(**plant.settings.reliability.model_dump(exclude_none=True))
    return best_shares(
        outage_log=shares_from_log(_outages(plant, day_ids)),
        logged_angles=shares_from_states(logged, bridging),
        detected=shares_from_states(detected, bridging),
    )


def outage_note(plant: Plant, day_ids: pd.Index) -> str | None:
    """A note on the rows of tracker_outages.csv that match no day with data."""
    known = set(day_ids)
    lines = [
        line
        for line, outage in sorted((plant.logs.tracker_outages or {}).items())
        if known.isdisjoint(_day_range(outage.date, outage.last_date))
    ]
    if not lines:
        return None
    return (
        f"{plant.shown('tracker_outages.csv')}: {len(lines)} of the rows are for days without "
        f"data, the first on line {lines[0]}. Check the date, or add that day's export."
    )


def _day_range(first: dt.date, last: dt.date) -> range:
    return range((first - _EPOCH).days, (last - _EPOCH).days + 1)


def _outages(plant: Plant, day_ids: pd.Index) -> pd.DataFrame:
    rows = []
    for outage in (plant.logs.tracker_outages or {}).values():
        days = _day_range(outage.date, outage.last_date)
        # One day is kept of a row outside the record, since it still extends what the log spans.
        within = day_ids[day_ids.searchsorted(days.start) : day_ids.searchsorted(days.stop)]
        rows += [
            (day_id, outage.stuck_pct, outage.angle_deg, outage.azimuth_deg)
            for day_id in list(within) or days[:1]
        ]
    table = pd.DataFrame(rows, columns=["day_id", "stuck_pct", "angle_deg", "azimuth_deg"])
    is_dual = plant.settings.mount and plant.settings.mount.type == "dual_axis"
    return table.assign(azimuth_deg=table["azimuth_deg"].astype(float) if is_dual else np.nan)


def _signal_weights(plant: Plant, signals: pd.DataFrame) -> pd.Series:
    parts = signals[signals["device_id"] != PLANT_DEVICE].set_index("device_id")
    ratings = _ratings(plant, parts.index).fillna(parts["dc_capacity_kw"])
    count = int(max(parts["fleet_size"], default=0))
    weights = capacity_shares(ratings, plant.settings.dc_capacity_kw, count)
    if len(parts) < len(signals):
        weights[PLANT_DEVICE] = 1.0
    return weights


def _tracker_weights(plant: Plant, logged: pd.DataFrame, signal_weights: pd.Series) -> pd.Series:
    """Each logged tracker's share: a part of its signal's, or of the plant if any has none."""
    assert plant.settings.mount
    each, whole_kw = plant.settings.mount.tracker_count, plant.settings.dc_capacity_kw
    above = logged.groupby("tracker_id")["device_id"].first()
    listed = [device for device in plant.devices.values() if device.kind == "tracker"]
    if not above.isin(signal_weights.index).all():
        count = max(len(listed), each * max(len(signal_weights), 1))
        return capacity_shares(_ratings(plant, above.index), whole_kw, count)
    families = pd.Series(
        [
            name
            for device in listed
            for name in {PLANT_DEVICE, *(one.device_id for one in ancestors(device, plant.devices))}
        ]
    ).value_counts()
    weights = pd.Series(0.0, above.index)
    for signal, trackers in above.groupby(above).groups.items():
        count = 1 if signal in trackers else max(each, families.get(signal, 0))
        share = signal_weights[signal]
        weights[trackers] = share * capacity_shares(
            _ratings(plant, trackers), whole_kw and whole_kw * share, count
        )
    return weights


def _ratings(plant: Plant, device_ids: pd.Index) -> pd.Series:
    devices = (plant.devices.get(device_id) for device_id in device_ids)
    return pd.Series([one and one.dc_capacity_kw for one in devices], device_ids, dtype=float)
