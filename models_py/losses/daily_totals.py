"""Daily totals as a record whose days have one interval, and their days without output."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Flags, divide, known, median, only, runs, upper
from models_py.losses.findings import Finding
from models_py.losses.options import LedgerOptions
from models_py.losses.record import FULL_SUN_W_M2, HOURS, PLANT, Record, SkyHours
from models_py.losses.reduction import Intervals, reduce_days
from models_py.losses.shortfall import Shortfalls, measure_shortfalls
from models_py.losses.snow import MEAN_OVER_MIN_C
from models_py.physics.insolation import clear_insolation
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site

# Even the dullest day gives more than this share of the usual.
MAX_DOWN_SHARE = 0.005


def daily_shortfalls(
    days: pd.DataFrame,
    site: Site,
    mount: Mount | None,
    options: LedgerOptions,
    *,
    is_remote: bool = False,
) -> Shortfalls:
    """`days` has `device_id`, `local_date`, `energy_kwh` and `dc_kw` for the devices of one level.

    Its `dc_kw`, `poa_kwh_m2` and `temp_air_c` are NaN where they are not known. It may have
    `neighbour_kwh`, which like `is_remote` is as in `Record`.
    """
    record = replace(_record(days, site, mount), options=options, is_remote=is_remote)
    found = measure_shortfalls(record)
    snowed = found.days.pivot(index="local_date", columns="device_id", values="is_snow")
    is_bare = snowed.reindex(record.dates, columns=record.device_ids).to_numpy(float) == 0
    is_down = is_bare & (record.days.stopped_peer_poa > 0)
    is_all_down = is_down.any(axis=1) & (is_down | ~is_bare).all(axis=1)
    findings = _outages(PLANT, record.device_ids, is_all_down, is_bare.any(axis=1), record.dates)
    for at, name in enumerate(record.device_ids):
        findings += _outages(
            name, [name], is_down[:, at], is_bare[:, at] & ~is_all_down, record.dates
        )
    at = record.dates.get_indexer(found.days["local_date"])
    cells = at, pd.Index(record.device_ids).get_indexer(found.days["device_id"])
    states = found.days.assign(
        metering="daily",
        total_kwh=record.days.actual_kwh[cells],
        poa_kwh_m2=record.sky.poa[at, HOURS // 2],
        is_down=is_down[cells],
        capped_share=np.nan,
    )
    return Shortfalls(states, found.findings + findings, found.warnings)


def _record(days: pd.DataFrame, site: Site, mount: Mount | None) -> Record:
    dates = pd.date_range(days["local_date"].min(), days["local_date"].max())
    is_rated = bool(days["dc_kw"].notna().all())
    table = days.fillna({"dc_kw": 1}).pivot_table(
        ["energy_kwh", "dc_kw"], "local_date", "device_id"
    )
    made, dc_kw = (table[name].reindex(dates).to_numpy(float) for name in ("energy_kwh", "dc_kw"))
    by_day = days.groupby("local_date").first(numeric_only=True)
    by_day = by_day.reindex(dates, columns=["poa_kwh_m2", "temp_air_c", "neighbour_kwh"])
    measured, temp_c, neighbour_kwh = by_day.to_numpy(float).T
    clear = clear_insolation(dates, site, mount)
    poa, is_noon = known(measured, clear), np.arange(HOURS) == HOURS // 2
    ratio = divide(made, dc_kw * poa[:, None])
    is_down = ratio <= MAX_DOWN_SHARE * upper(ratio[ratio > 0])
    sums = reduce_days(
        Intervals(
            hours=1.0,
            solar_hour=np.full((len(dates), 1, 1), HOURS // 2),
            corrected_poa=poa[:, None, None],
            is_measured=~np.isnan(measured)[:, None, None],
            power_kw=made[..., None],
            down_share=is_down[..., None].astype(float),
            dc_kw=dc_kw[..., None],
            rated_kw=np.nan * dc_kw[..., None],
        )
    )
    weather = {"is_measured": ~np.isnan(measured), "rain_mm": np.nan, "temp_mean_c": temp_c}
    hours = poa, FULL_SUN_W_M2 * poa / median(clear), divide(poa, clear)
    sky = [only(one[:, None], is_noon) for one in hours]
    return Record.plain(
        dc_kw,
        device_ids=list(table["energy_kwh"]),
        weather=pd.DataFrame(weather | {"temp_min_c": temp_c - MEAN_OVER_MIN_C}, dates),
        days=sums[0]._replace(peak_kw=sums[0].peak_kw / clear.max()),
        hours=sums[1],
        sky=SkyHours(*sky, *[np.nan * sky[0]] * len(SkyHours._fields[len(sky) :])),
        has_ratings=is_rated and not days["is_capacity_assumed"].any(),
        latitude=site.latitude,
        altitude_m=site.altitude_m,
        is_rated=is_rated,
        is_daily=True,
        neighbour_kwh=only(neighbour_kwh[:, None], is_noon),
    )


def _outages(
    device_id: str, loss_ids: list[str], is_down: Flags, is_seen: Flags, dates: pd.DatetimeIndex
) -> list[Finding]:
    """Days without a total neither end an outage nor add to it."""
    seen = [date.date() for date in dates[is_seen]]
    cause = "plant_down" if device_id == PLANT else "inverter_down"
    return [
        Finding(
            *(device_id, cause, seen[first], seen[end - 1], seen[end] if end < len(seen) else None),
            *(end - first, "The daily total was zero", loss_ids),
        )
        for first, end in runs(is_down[is_seen])
    ]
