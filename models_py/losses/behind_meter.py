"""Plants whose meter does not show what the array could make: a battery, or a barred export.

Their output cannot be held against the irradiance hour by hour, so only what is certain is booked.
"""

import numpy as np
import pandas as pd
from scipy.ndimage import binary_closing

from models_py.arrays import Flags, divide, median, only, quantile, runs, upper
from models_py.losses.efficiency import MIN_POA_W_M2
from models_py.losses.plateaus import IDLE
from models_py.losses.record import ALIKE, HOURS, MIN_SHARE, Record
from models_py.losses.states import HourStates, states_frame
from models_py.quality.warnings import DataWarning
from models_py.windows import MONTH, SEASON, WEEK, rolling_mean, rolling_quantile, rolling_sum

# A battery gives this share of the day's energy at night.
MIN_NIGHT_SHARE = 0.05
# In less irradiance than this, even a small load takes all that the array makes.
WEAK_W_M2 = 250.0
# Under a limit, strong hours yield less than this share of the weak ones, whose best reach it in
# both halves of the day. Ends of the day that yield the second show upright modules.
LIMITED, UPRIGHT = 0.8, 1.35


def battery_days(record: Record) -> Flags:
    """The days from the first to the last month with output in many of its nights."""
    if record.night_share is None:
        return np.zeros(len(record.dates), dtype=bool)
    made = median(record.days.actual_kwh / record.dc_kw)
    # On a day without output, a meter's noise is all there is, by night as by day.
    share = only(upper(record.night_share), made > MIN_SHARE * upper(made))
    is_usable = ~np.isnan(share) & ~record.flag("is_clock_off")
    is_lasting = _lasting(share > MIN_NIGHT_SHARE, is_usable, MIN_SHARE)
    # In winter a battery can be empty by nightfall.
    since = np.convolve(is_lasting, np.ones(2 * SEASON))[: len(share)] > 0
    return np.asarray(since & (record.dc_kw > 0).any(axis=1))


def export_limit(record: Record) -> tuple[Flags, float]:
    """The days on which output follows a load, and the yield that the array has without one."""
    hours, sky = record.hours, record.sky
    ratio = upper(divide(hours.free_kwh, hours.free_poa * record.size_kw), axis=1)
    is_lit = record.is_measured[:, None] & (sky.poa_w_m2 > MIN_POA_W_M2 / 2)
    ratio = only(ratio, (ratio > 0) & is_lit)
    # Against weather from afar, the best hour is only its largest error.
    best = 0.5 if record.is_remote else 1
    best_dull = quantile(only(ratio, (sky.poa_w_m2 < WEAK_W_M2) & (record.beam < 0.5)), best)
    sound = rolling_quantile(best_dull, 2 * MONTH, min_count=record.options.min_fault_days)
    # No array yields more than its rating, so a higher yield is an error of the sensor.
    sound = np.minimum(sound, 1 if record.is_rated else np.inf)
    is_strong = sky.poa_w_m2 > (1 - MIN_SHARE) * quantile(sky.poa_w_m2, 1)[:, None]
    strong = median(only(ratio, is_strong))
    mornings, evenings = np.split(only(ratio, ~is_strong), [HOURS // 2], axis=1)
    ends = np.minimum(quantile(mornings, best), quantile(evenings, best)) / sound
    is_limited = (strong < LIMITED * sound) & (ends > LIMITED) & (ends < UPRIGHT)
    is_usable = record.is_bright & ~np.isnan(strong + sound) & ~record.is_stuck.any(axis=1)
    days = _lasting(is_limited, is_usable, 0.5)
    # A load jumps from hour to hour and differs each day. Heat, shade and orientation do not.
    shown = np.log(only(ratio, is_strong))[days & is_limited & is_usable]
    jumps = np.abs(np.diff(shown - median(shown, axis=0), 2))
    if len(shown) <= WEEK or not median(jumps.ravel()) > 1 - ALIKE:
        return np.zeros_like(days), np.nan
    return days & (record.dc_kw > 0).any(axis=1), float(median(sound[days]))


def managed_days(record: Record, days: Flags, sound_yield: float) -> pd.DataFrame:
    """The rows of `Shortfalls.days`. With a `sound_yield`, what the sun offered is curtailed."""
    part = record.part(np.arange(len(record.device_ids)), days)
    return pd.concat(_managed(part, device, sound_yield) for device in range(len(part.device_ids)))


def _managed(record: Record, device: int, sound_yield: float) -> pd.DataFrame:
    dc_kw, poa = record.dc_kw[:, [device]], record.hours.of(device).poa.sum(axis=1, keepdims=True)
    usual = dc_kw * median(divide(record.days.actual_kwh[:, [device]], poa * dc_kw).ravel())
    # A load, or a battery that charges, can take all output for a part of the day, but not for all.
    is_down = record.days.stopped_peer_poa[:, [device]] > 0
    is_down &= record.hours.free_kwh[:, device].sum(1, keepdims=True) <= IDLE / 2 * usual * poa
    offered = only(record.size_kw[:, device] * sound_yield, record.is_measured[:, None])
    none, unknown = 0 * dc_kw, np.nan * dc_kw
    return states_frame(
        record,
        device,
        HourStates(dc_kw, offered, only(usual, is_down), unknown, none, none, none, 1 + none),
        metering="storage" if np.isnan(sound_yield) else "export_limit",
        rating_kw=record.rated_kw[:, device],
        **dict.fromkeys(("is_snow", "is_curtailed", "has_peers"), False),
        **dict.fromkeys(("capacity", "offered_kwh", "performance"), np.nan),
    )


def managed_warnings(record: Record, battery: Flags, limited: Flags) -> list[DataWarning]:
    unassessed = "Dirt, shade and weak inverters cannot be told on those days."
    stored = (
        "The plant delivers energy at night {days}, as from a battery behind the meter. "
        f"{unassessed} Log the array's own power as ac_power instead."
    )
    barred = (
        "Output follows a load and not the sun {days}, as under a zero-export limit. What the "
        f"sun offered beyond it is booked as curtailment. {unassessed} If no such limit is "
        "meant, check the inverter's export control."
    )
    found = (("storage", stored, battery), ("export_limit", barred, limited))
    return [record.warning(kind, text, days) for kind, text, days in found if days.any()]


def _lasting(is_shown: Flags, is_usable: Flags, min_share: float) -> Flags:
    """The spells in which a sign shows on at least `min_share` of a month's usable days."""
    shown = np.where(is_usable, is_shown, np.nan)
    is_near = rolling_mean(shown, MONTH) >= min_share
    is_near &= rolling_sum(shown, MONTH) > WEEK / 2
    found = np.zeros(len(is_near), dtype=bool)
    # Dull weeks, or weeks with a large load, do not end it.
    reach = 2 * MONTH
    for first, end in runs(binary_closing(np.pad(is_near, reach), np.ones(reach))[reach:-reach]):
        seen = first + np.flatnonzero((is_shown & is_usable)[first:end])
        if len(seen):
            is_from_start, is_open = np.array([seen[0], len(found) - seen[-1]]) <= MONTH
            found[0 if is_from_start else seen[0] : None if is_open else seen[-1] + 1] = True
    return found
