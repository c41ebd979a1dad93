"""Readings that mean something else than they say, and what takes their place.

These are power with a reversed sign, a running total in a column of amounts, and a counter that
repeats itself until it catches up. The stamps are those of the logger's own clock.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from duckdb import DuckDBPyConnection as Connection

from dagster_project.analyses.quality.day_shapes import DARK_HEIGHT, SUN_HEIGHT, Series
from dagster_project.settings.plant_folder import Plant
from dagster_project.settings.signals import conversion
from dagster_project.store.days import date_of
from dagster_project.store.groups import Group
from dagster_project.store.tables import Table, stacked
from models_py.arrays import Columns, Floats, Ints, interval_means, last_known, only
from models_py.quality.night_draw import find_night_draw
from models_py.quality.running_totals import read_totals, total_spans
from models_py.quality.signs import find_signs
from models_py.quality.stalled_counters import Readings, mend_stalls, suspect_spans
from models_py.quality.warnings import DataWarning, named

_READING = """day_id integer, series_id integer, source_name varchar, start_s bigint, logged double,
    value double, quality varchar"""
MENDED = Table("mended_readings", _READING)
REVERSED_DAYS = Table("reversed_days", "day_id integer, series_id integer, is_mixed boolean")
# These may be a whole record, so they are written only for the stale days.
REVERSED = Table("reversed_readings", _READING)
DRAWS = Table(
    "night_draws", "plant_id varchar, series_id integer, negative_kw double, positive_kw double"
)
# A smaller draw than this share of the device's size is not worth a warning.
_MIN_NOTED_DRAW = 0.005
_WARNINGS = {
    "reversed": (
        "sign",
        "has its sign reversed {days}, and is read with the other sign. Check the direction of the "
        "current transformers. If it is always negative, give its channel scale: -1.",
    ),
    "counted": (
        "counter",
        "holds a running counter instead of the energy of each interval {days}, and is read that "
        "way. If it always does, declare it as energy_counter.",
    ),
    "stalled": (
        "counter",
        "repeats its last value and then catches up {days}. The energy is spread over that time "
        "by irradiance. Check the logger's link to the device.",
    ),
    "night": (
        "standby",
        "shows a small output at night {days}, which is taken for the device's own draw and set to "
        "zero. Check whether the meter tells import from export.",
    ),
}
_REVERSE = f"""
    insert into work.reversed_readings
    select day_id, series_id, source_name, start_s, round(avg(value), 10) as logged, 0 - logged,
        'reversed'
    from (select distinct * exclude (load_id) from raw.readings
        semi join work.reversed_days using (day_id, series_id) where $in_days)
    join work.reversed_days using (day_id, series_id)
    join work.logged_shapes using (day_id, series_id)
    join raw.series using (series_id)
    join work.plants using (plant_id)
    where value != 0 and (not is_mixed or value < 0 and {SUN_HEIGHT} > {DARK_HEIGHT})
    group by day_id, series_id, source_name, start_s
"""
_READINGS = """
    select start_s, start_s + jitter_s as stamp_s, day_id, max(value) as value from raw.readings
    where series_id = ? and day_id between ? and ? and abs(value) < 1e15
    group by all order by stamp_s, start_s
"""
_BEST_SERIES = """
    select series_id, interval_s from raw.series join raw.series_days using (series_id)
    where day_id between $first and $last and list_contains($signals, signal) and value_count > 0
        and device_id = coalesce($device_id, device_id) and interval_s < 86400
    order by list_position($signals, signal), device_id, interval_s, phase_s limit 1
"""


class Mends(NamedTuple):
    """The rows of MENDED, REVERSED_DAYS and DRAWS."""

    readings: pd.DataFrame
    reversed_days: pd.DataFrame
    draws: pd.DataFrame
    warnings: list[DataWarning]


def find_mends(connection: Connection, plant: Plant, all_series: list[Series]) -> Mends:
    readings, reversed_days, draws = [], [], []
    found: dict[tuple[str, str], dict[str, Ints]] = defaultdict(dict)
    for series in all_series:
        days, day_ids = series.days, series.days["day_id"]
        noted: dict[str, Ints] = {}
        is_counter = series.signal == "energy_counter"
        mended = list(
            _stalls(connection, series) if is_counter else _totals(connection, plant, series)
        )
        if mended:
            rows = stacked(mended).drop_duplicates("start_s")
            sources = days["source_name"][np.searchsorted(day_ids, rows["day_id"])]
            readings.append(rows.assign(series_id=series.series_id, source_name=sources))
            is_changed = rows["value"] != rows["logged"]
            noted[rows["quality"].iloc[0]] = rows["day_id"][is_changed].to_numpy()
        if not is_counter:
            is_plain = ~np.isin(day_ids, readings[-1]["day_id"] if mended else [])
            is_reversed, is_mixed = find_signs(days, series.size_kw)
            if (is_reversed := is_reversed & is_plain).any():
                rows = pd.DataFrame({"day_id": day_ids, "is_mixed": is_mixed})[is_reversed]
                reversed_days.append(rows.assign(series_id=series.series_id))
                noted["reversed"] = day_ids[is_reversed]
            draw = find_night_draw(_nights(days, is_reversed, is_plain & ~is_mixed), series.size_kw)
            if draw.negative_kw > 0 or draw.positive_kw > 0:
                draws.append({"series_id": series.series_id, **draw._asdict()})
            if draw.positive_kw > _MIN_NOTED_DRAW * series.size_kw:
                noted["night"] = day_ids[draw.is_positive]
        for quality, ids in noted.items():
            if len(ids):
                found[quality, series.signal][series.device_id] = ids
    warnings = [_warning(*key, days_by_device) for key, days_by_device in found.items()]
    return Mends(stacked(readings), stacked(reversed_days), pd.DataFrame(draws), warnings)


def reverse_stale_days(group: Group) -> None:
    for batch in group.batches():
        batch.replace(REVERSED, [])
        if batch.execute("from work.reversed_days where $in_days limit 1").fetchall():
            batch.execute(_REVERSE)


def _nights(days: Columns, is_reversed: np.ndarray, is_used: np.ndarray) -> Columns:
    """The nights as they are once the sign is right."""
    opposites = {
        "night_low": "night_high",
        "night_median": "night_median",
        "night_high": "night_low",
    }
    return days | {
        name: only(np.where(is_reversed, -days[other], days[name]), is_used)
        for name, other in opposites.items()
    }


def _totals(connection: Connection, plant: Plant, series: Series) -> Iterator[pd.DataFrame]:
    has_amounts = [
        source.name
        for source in plant.settings.sources
        for one in source.channels
        if one.signal == series.signal and conversion(one.signal, one.unit).is_per_interval
    ]
    if not has_amounts:
        return
    is_amount = np.isin(series.days["source_name"], has_amounts)
    days = {name: values[is_amount] for name, values in series.days.items()}
    for span in total_spans(days, series.rating_kw):
        first, last = days["day_id"][list(span)].tolist()
        rows = connection.execute(_READINGS, [series.series_id, first - 1, last + 1]).df()
        stamps_s, values, day_ids = rows[["stamp_s", "value", "day_id"]].to_numpy(float).T
        part, amounts = read_totals(stamps_s, values, day_ids, first, last)
        rows = rows.iloc[part].assign(logged=values[part], value=amounts)
        means = rows.groupby(["day_id", "start_s"], as_index=False)[["logged", "value"]].mean()
        yield means.round(9).assign(quality="counted")


def _stalls(connection: Connection, series: Series) -> Iterator[pd.DataFrame]:
    for span in suspect_spans(series.days):
        first, last = series.days["day_id"][list(span)].tolist()
        rows = connection.execute(_READINGS, [series.series_id, first, last]).df()
        rows = rows.groupby("start_s")[["day_id", "value"]].max()
        start_s = np.arange(rows.index[0], rows.index[-1] + 1, series.interval_s)
        day_ids, totals = rows.reindex(start_s).to_numpy(float).T
        around = connection, series, first, last, start_s
        mended, is_mended = mend_stalls(
            Readings(
                series.interval_s,
                last_known(day_ids),
                totals,
                _means(*around, ["poa", "ghi"], None),
                _means(*around, ["ac_power"], series.device_id),
            )
        )
        if is_mended.any():
            columns = {"day_id": day_ids, "start_s": start_s, "logged": totals, "value": mended}
            rows = pd.DataFrame(columns)[is_mended].astype({"day_id": int})
            yield rows.round({"value": 6}).assign(quality="stalled")


def _means(
    connection: Connection,
    counter: Series,
    first: int,
    last: int,
    start_s: Floats,
    signals: list[str],
    device_id: str | None,
) -> Floats:
    """The first of these signals that was logged on those days, in the counter's intervals."""
    wanted = {"first": first, "last": last, "signals": signals, "device_id": device_id}
    for series_id, interval_s in connection.execute(_BEST_SERIES, wanted).fetchall():
        rows = connection.execute(_READINGS, [series_id, first, last]).df()
        means = rows.groupby("start_s")["value"].mean()
        lengths_s = np.full(len(means), interval_s)
        return interval_means(
            means.index.to_numpy(), lengths_s, means.to_numpy(), start_s, counter.interval_s
        ).round(3)
    return np.full(len(start_s), np.nan)


def _warning(quality: str, signal: str, days_by_device: dict[str, Ints]) -> DataWarning:
    kind, text = _WARNINGS[quality]
    day_ids = np.unique(np.concatenate(list(days_by_device.values()))).tolist()
    first, last = date_of(day_ids[0]), date_of(day_ids[-1])
    text = text.format(days=f"on {len(day_ids):,} days from {first} to {last}")
    return DataWarning(
        kind, f"{signal} of {named(list(days_by_device))} {text}", first, last, signal
    )
