"""Plants whose meter does not show what the array could make: a battery, or a barred export.

Their output cannot be held against the light hour by hour, so only what is certain is booked.
"""

import numpy as np
import pandas as pd
from scipy.ndimage import binary_closing

from models_py.arrays import Flags, divide, known, last_known, only, quantile, runs
from models_py.losses.record import HOURS, UNKNOWN_CAUSES, Record
from models_py.quality.doubts import Doubt
from models_py.windows import rolling_mean, rolling_quantile, rolling_sum

# A battery gives this share of the day's energy at night, on this share of a month's days.
MIN_NIGHT_SHARE, MIN_NIGHTS = 0.05, 0.3
MIN_DAY_SHARE = 0.25
MONTH_DAYS, MIN_DAYS = 31, 5
# In light between these, in W/m2, even a small load takes all that the array makes.
WEAK_LIGHT = (30.0, 250.0)
# An hour with this share of its day's best is strong.
STRONG_SHARE = 0.7
# Under a limit, strong hours yield less than the first share of the weak ones, whose best reach
# the second in both halves of the day. It holds on this share of a month's bright days.
MAX_STRONG_YIELD, MIN_WEAK_YIELD, MIN_LIMITED_DAYS = 0.82, 0.8, 0.5
# Ends of the day that yield more than this show upright modules.
MAX_WEAK_YIELD = 1.35
# A load changes from hour to hour by this share, and heat or shade by less.
MIN_LOAD_SCATTER = 0.1
# No array yields more than this, so a higher yield in weak light is an error of the light.
MAX_YIELD = 1.02


def battery_days(record: Record) -> Flags:
    """The days from the first to the last month with output in many of its nights."""
    if record.night_share is None:
        return np.zeros(len(record.dates), dtype=bool)
    made = quantile(record.days.actual_kwh / record.dc_kw, 0.5)
    # On a day without output, a meter's noise is all there is, by night as by day.
    share = only(quantile(record.night_share, 0.75), made > MIN_DAY_SHARE * quantile(made, 0.9))
    is_clock_off = np.equal(np.asarray(record.weather.get("is_clock_off", False)), True)
    is_lasting = _lasting(share > MIN_NIGHT_SHARE, ~np.isnan(share) & ~is_clock_off, MIN_NIGHTS)
    # In winter a battery can be empty by nightfall.
    since = last_known(only(np.ones(len(share)), is_lasting), 6 * MONTH_DAYS - 1) == 1
    return np.asarray(since & (record.dc_kw > 0).any(axis=1))


def export_limit(record: Record) -> tuple[Flags, float]:
    """The days on which output follows a load, and the yield that the array has without one."""
    hours, sky = record.hours, record.sky
    ratio = quantile(divide(hours.free_kwh, hours.free_light * record.size_kw), 0.75, axis=1)
    ratio = only(ratio, (ratio > 0) & record.is_measured[:, None] & (sky.poa > WEAK_LIGHT[0]))
    weak = only(ratio, sky.poa < WEAK_LIGHT[1])
    best_dull = quantile(only(weak, record.beam < 0.5), 1)
    sound = rolling_quantile(best_dull, 2 * MONTH_DAYS, min_count=MIN_DAYS)
    sound = np.minimum(sound, MAX_YIELD if record.is_rated else np.inf)
    is_strong = sky.poa > STRONG_SHARE * quantile(sky.poa, 1)[:, None]
    strong = quantile(only(ratio, is_strong), 0.5)
    mornings, evenings = np.split(only(ratio, ~is_strong), [HOURS // 2], axis=1)
    ends = np.minimum(quantile(mornings, 1), quantile(evenings, 1)) / sound
    is_limited = (
        (strong < MAX_STRONG_YIELD * sound) & (ends > MIN_WEAK_YIELD) & (ends < MAX_WEAK_YIELD)
    )
    is_telling = record.is_bright & ~np.isnan(strong + sound) & ~record.is_stuck.any(axis=1)
    days = _lasting(is_limited, is_telling, MIN_LIMITED_DAYS)
    # A load jumps from hour to hour and differs each day. Heat, shade and orientation do not.
    shown = np.log(only(ratio, is_strong))[days & is_limited & is_telling]
    jumps = np.abs(np.diff(shown - quantile(shown, 0.5, axis=0), 2))
    if len(shown) < 2 * MIN_DAYS or not quantile(jumps.ravel(), 0.5) > MIN_LOAD_SCATTER:
        return np.zeros_like(days), np.nan
    return days & (record.dc_kw > 0).any(axis=1), float(np.nanmedian(sound[days]))


def managed_days(record: Record, days: Flags, sound_yield: float) -> pd.DataFrame:
    """The rows of `Shortfalls.days`. With a `sound_yield`, what the light offered is curtailed."""
    hours, sums = record.hours, record.days
    light = hours.free_light + hours.capped_light + hours.held_light
    most = known(record.rated_kw[..., None] * divide(light, record.sky.light[:, None]), np.inf)
    light_kwh = light.sum(axis=2) * record.dc_kw
    own_yield = quantile(divide(sums.actual_kwh, light_kwh)[days], 0.5, axis=0)
    # A load, or a battery that charges, can take all output for a part of the day, but not for all.
    is_down = (sums.stopped_drive > 0) & (
        hours.free_kwh.sum(axis=2) <= 0.02 * light_kwh * own_yield
    )
    outage = np.where(is_down, known(light_kwh * own_yield - sums.actual_kwh, 0).clip(min=0), 0)
    due = np.minimum(light * record.size_kw * sound_yield, most).sum(axis=2)
    is_priced = record.is_measured[:, None] & (sound_yield > 0)
    curtailment = only((due - sums.actual_kwh.clip(min=0) - outage).clip(min=0), is_priced)
    restored = sums.actual_kwh + outage + known(curtailment, 0)
    day, device = np.nonzero(days[:, None] & (record.dc_kw > 0))
    columns = {
        "actual_kwh": sums.actual_kwh,
        "outage": outage,
        "curtailment": curtailment,
        "restored_kwh": restored,
        "peer_kwh": restored,
        "light_kwh": light_kwh,
    }
    return pd.DataFrame({name: values[day, device] for name, values in columns.items()}).assign(
        device_id=np.array(record.device_ids)[device],
        local_date=record.dates[day],
        reference=np.where(record.is_measured[day], "physics", "envelope"),
        is_measured=record.is_measured[day],
        is_snow=False,
        **dict.fromkeys(
            ("snow", "performance", "peer_ratio", "capped_share", *UNKNOWN_CAUSES), np.nan
        ),
    )


def managed_doubts(record: Record, battery: Flags, limited: Flags) -> list[Doubt]:
    unassessed = "Dirt, shade and weak inverters cannot be told on those days."
    stored = (
        "The plant delivers energy at night {days}, as from a battery behind the meter. "
        f"{unassessed} Log the array's own power as ac_power instead."
    )
    barred = (
        "Output follows a load and not the sun {days}, as under a zero-export limit. What the "
        f"light offered beyond it is booked as curtailment. {unassessed} If no such limit is "
        "meant, check the inverter's export control."
    )
    found = (("storage", stored, battery), ("export_limit", barred, limited))
    return [record.doubt(kind, text, days) for kind, text, days in found if days.any()]


def _lasting(is_shown: Flags, is_telling: Flags, min_share: float) -> Flags:
    """The days around which enough of the telling days show it."""
    shown = np.where(is_telling, is_shown, np.nan)
    is_near = rolling_mean(shown, MONTH_DAYS) >= min_share
    is_near &= rolling_sum(shown, MONTH_DAYS) >= MIN_DAYS
    found = np.zeros(len(is_near), dtype=bool)
    # Dull weeks, or weeks with a large load, do not end it.
    reach = 2 * MONTH_DAYS
    for first, end in runs(binary_closing(np.pad(is_near, reach), np.ones(reach))[reach:-reach]):
        seen = first + np.flatnonzero((is_shown & is_telling)[first:end])
        if len(seen):
            is_from_start, is_open = np.array([seen[0], len(found) - seen[-1]]) <= MONTH_DAYS
            found[0 if is_from_start else seen[0] : None if is_open else seen[-1] + 1] = True
    return found
