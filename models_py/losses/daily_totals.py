"""What one figure a day can show: whole days without output, and the trend over the years."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, divide, known, only, quantile, runs
from models_py.losses.findings import PLANT, Finding
from models_py.losses.record import UNKNOWN_CAUSES
from models_py.losses.shortfall import Shortfalls
from models_py.losses.snow import COLD_DAY_C, MAX_UNMEASURED_DAYS, SNOWY_ALTITUDE_M, SNOWY_LATITUDE
from models_py.physics.irradiance import clear_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site, sun_table
from models_py.quality.doubts import Doubt

# Even the dullest day gives more than this share of the usual.
MAX_DOWN_SHARE = 0.005
MONTH_DAYS = 31
# A clear day has this share of the yield of its month's best days.
MIN_CLEAR_SHARE = 0.93
# Under less light than this, in kWh/m2, a day's ratio is mostly the inverter's own use.
MIN_LIGHT_KWH_M2 = 2.0


def daily_shortfalls(days: pd.DataFrame, site: Site, mount: Mount | None) -> Shortfalls:
    """`days` has `device_id`, `local_date`, `energy_kwh` and `dc_kw` for the devices of one level.

    Its `poa_kwh_m2` and `temp_air_c` are NaN where they were not measured.
    """
    dates = pd.date_range(days["local_date"].min(), days["local_date"].max())
    table = days.pivot_table(["energy_kwh", "dc_kw"], "local_date", "device_id").reindex(dates)
    ids, made, dc_kw = (
        list(table["energy_kwh"]),
        table["energy_kwh"].to_numpy(),
        table["dc_kw"].to_numpy(),
    )
    weather = (
        days.groupby("local_date")[["poa_kwh_m2", "temp_air_c"]]
        .first()
        .reindex(dates)
        .astype(float)
    )
    is_measured = weather["poa_kwh_m2"].notna().to_numpy()
    light = known(weather["poa_kwh_m2"].to_numpy(), _clear_light(dates, site, mount))
    ratio = divide(made, dc_kw * light[:, None])

    usual = _around(only(ratio, ratio > MAX_DOWN_SHARE * quantile(ratio.ravel(), 0.95)), 0.5)
    is_down = ratio <= MAX_DOWN_SHARE * usual
    # The devices that ran know the day's weather.
    peers = quantile(only(ratio / usual, ~is_down), 0.5)
    lost = np.where(is_down, known(peers, 1)[:, None] * usual * dc_kw * light[:, None] - made, 0)
    is_all_down = np.isnan(peers) & is_down.any(axis=1)
    is_snow = _may_be_snow(is_all_down, dates, weather["temp_air_c"].to_numpy(), site)
    is_clear = ratio >= MIN_CLEAR_SHARE * _around(only(ratio, ~is_down), 0.9)
    is_shown = np.where(is_measured[:, None], light[:, None] > MIN_LIGHT_KWH_M2, is_clear)

    day, device = np.nonzero(~np.isnan(made))
    columns = {
        "actual_kwh": made,
        "outage": lost * ~is_snow[:, None],
        "snow": lost * is_snow[:, None],
        "restored_kwh": made + lost,
        "peer_kwh": made + lost,
        "light_kwh": dc_kw * light[:, None],
        "performance": only(ratio, is_shown & ~is_down),
    }
    frame = pd.DataFrame({name: values[day, device] for name, values in columns.items()}).assign(
        device_id=np.array(ids)[device],
        local_date=dates[day],
        reference=np.where(is_measured[day], "physics", "envelope"),
        is_measured=is_measured[day],
        is_snow=is_snow[day],
        **dict.fromkeys(("curtailment", "peer_ratio", "capped_share", *UNKNOWN_CAUSES), np.nan),
    )
    is_whole = is_all_down & ~is_snow
    findings = _outages(PLANT, ids, is_whole, ~np.isnan(made).all(axis=1), dates)
    for at, device_id in enumerate(ids):
        is_seen = ~np.isnan(made[:, at]) & ~is_all_down
        findings += _outages(device_id, [device_id], is_down[:, at] & is_seen, is_seen, dates)
    return Shortfalls(frame, findings, _snow_doubts(dates[is_snow]))


def _clear_light(dates: pd.DatetimeIndex, site: Site, mount: Mount | None) -> Floats:
    """Each date's irradiation of the modules under a clear sky, in kWh/m2."""
    year = pd.date_range("2020-01-01 00:30", periods=366 * 24, freq="h")
    sun = sun_table(site, year - pd.Timedelta(hours=site.longitude / 15))
    poa = mount_irradiance(clear_sky(sun), mount) if mount else sun["clear_ghi"].to_numpy()
    return np.asarray(poa.reshape(366, 24).sum(axis=1)[dates.day_of_year - 1] / 1000)


def _around(ratio: Floats, share: float) -> Floats:
    """A quantile of the month around each day, carried through months without output."""
    near = pd.DataFrame(ratio).rolling(MONTH_DAYS, center=True, min_periods=1).quantile(share)
    return np.asarray(near.interpolate(limit_direction="both"))


def _may_be_snow(is_down: Flags, dates: pd.DatetimeIndex, temp_c: Floats, site: Site) -> Flags:
    months = (dates.month.to_numpy() + 6 * (site.latitude < 0)) % 12
    is_snowy = abs(site.latitude) >= SNOWY_LATITUDE or site.altitude_m >= SNOWY_ALTITUDE_M
    is_cold = np.where(
        np.isnan(temp_c), is_snowy & np.isin(months, (11, 0, 1, 2, 3)), temp_c < COLD_DAY_C
    )
    found = np.zeros(len(dates), dtype=bool)
    for first, end in runs(is_down):
        found[first:end] = is_cold[first] and end - first <= MAX_UNMEASURED_DAYS
    return found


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


def _snow_doubts(dates: pd.DatetimeIndex) -> list[Doubt]:
    if dates.empty:
        return []
    first, last = dates[0].date(), dates[-1].date()
    text = (
        f"{len(dates)} winter days from {first} to {last} have a daily total of zero. They are "
        "booked as snow, and may have been outages. Check the inverter's own log for those days."
    )
    return [Doubt("snow", text, first, last)]
