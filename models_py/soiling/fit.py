"""The default method: the rate, the daily soiling ratio and the loss."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import expit

from models_py.arrays import interpolated, known, only
from models_py.soiling.cleanings import MAX_DAYS, PARTIAL_SHARE, UNKNOWN, Calendar, Wash
from models_py.soiling.events import list_events
from models_py.soiling.options import SoilingOptions
from models_py.soiling.record import SoilingDays, prepare
from models_py.soiling.regression import regress
from models_py.soiling.solver import CONVINCING, EXCLUDED, State, at_rate, highest_rate, solve
from models_py.windows import WEEK, settled

_Z_95 = 1.96
# Dirt whose ups and downs are this many times the noise needs no further test.
_PLAIN = 1.7
_UNRECORDED_SHARE = 0.06
# The range of rates, as a share a day, that plants commonly have.
_USUAL_RATE = 0.002
# Only whole cleanings show the clean level, so no more than this share may leave dirt behind.
_MAX_PARTIAL_SHARE = 0.75
# They count only where they show this much more dirt than whole cleanings alone would.
_MIN_HIDDEN = 0.2


@dataclass(frozen=True)
class SoilingFit:
    """Rates are positive, in percent of clean output a day, with the ends of a 95% interval.

    `days` has a row for each calendar day: `local_date`, `performance` (where it was used) and
    `clean_performance` in the caller's unit, `soiling_ratio`, `dirt_days`, `cleaning_chance`,
    `clean_energy_kwh` and `energy_lost_kwh`. `events` has `first_day`, `last_day`, `source`
    (`log`, `rain` or `step`), `rain_mm`, `cost` and `recovered_pct`.
    """

    status: Literal["fitted", "uncertain", "no_soiling", "too_few_days"]
    day_count: int
    rate_pct_per_day: float = np.nan
    rate_low_pct_per_day: float = np.nan
    rate_high_pct_per_day: float = np.nan
    loss_pct: float = np.nan
    # The age beyond which dirt no longer grew; infinite if none was seen.
    saturation_days: float = np.inf
    has_rain_record: bool = False
    days: pd.DataFrame = field(default_factory=pd.DataFrame)
    events: pd.DataFrame = field(default_factory=pd.DataFrame)
    # It was cleaned on the last day or just after it, which the output cannot show yet.
    is_just_cleaned: bool = False


def fit_soiling(
    days: pd.DataFrame, washes: Sequence[Wash] = (), *, options: SoilingOptions | None = None
) -> SoilingFit:
    """Find the cleanings, the rate and the loss.

    `days` has `local_date` and `performance`, a temperature-corrected ratio in any unit, NaN on
    days to set aside. It may have `energy_kwh`, `rain_mm`, `poa_kwh_m2` and `clipped_share`.
    """
    options = options or SoilingOptions()
    record = prepare(days, options)
    if record is None:
        return SoilingFit("too_few_days", int(days["performance"].count()))
    frame, rain_mm = record.days, record.days["rain_mm"].to_numpy(float)
    calendar = Calendar(frame.index, rain_mm, washes, options.rain_threshold_mm)
    record = record._replace(performance=np.where(calendar.is_washing, np.nan, record.performance))
    found, low, high = _estimate(record, calendar, options)
    if low <= 0 or 100 * found.line.rate < options.harmless_rate_pct_per_day:
        found, low, high = _without_steps(record, calendar, found, low, high)
    if low > 0:
        found, low, high = _with_partial_cleanings(record, calendar, found, low, high)
    rate = found.line.rate
    is_soiling = low > 0 and 100 * rate >= options.negligible_rate_pct_per_day
    may_soil = 100 * high > options.harmless_rate_pct_per_day

    assert found.dirt_days is not None
    # During a long wash, the plant passes gradually from dirty to clean.
    dirt_days = known(interpolated(only(found.dirt_days, ~calendar.is_washing)), 0)
    ratio = np.maximum(1 - rate * dirt_days, 0.05)
    clean_kwh = frame["energy_kwh"].to_numpy(float) / ratio
    daily = pd.DataFrame(
        {
            "local_date": frame.index,
            "performance": record.unit * record.performance,
            "clean_performance": record.unit * record.baseline.terms @ found.line.terms,
            "soiling_ratio": ratio,
            "dirt_days": dirt_days,
            "cleaning_chance": found.cleaning_chance,
            "clean_energy_kwh": clean_kwh,
            # While the inverter clips, dirt costs nothing.
            "energy_lost_kwh": clean_kwh
            * (1 - ratio)
            * (1 - frame["clipped_share"].fillna(0).to_numpy()),
        }
    )
    weight = clean_kwh if np.nansum(clean_kwh) > 0 else record.performance * 0 + 1
    events = list_events(daily, calendar, rain_mm, washes, finds_steps=is_soiling)
    last_day = frame.index[-1].date()
    cleaned_on = [*events["last_day"].dt.date, *(wash.last_day for wash in washes)]
    return SoilingFit(
        status="fitted" if is_soiling else "uncertain" if may_soil else "no_soiling",
        day_count=int(np.isfinite(record.performance).sum()),
        rate_pct_per_day=100 * rate,
        rate_low_pct_per_day=100 * max(low, 0),
        rate_high_pct_per_day=100 * high,
        loss_pct=float(100 * np.nansum(weight * (1 - ratio)) / np.nansum(weight)),
        saturation_days=found.saturation_days,
        has_rain_record=bool(
            np.isfinite(rain_mm).sum() > 0.5 * np.isfinite(record.performance).sum()
        ),
        days=daily,
        is_just_cleaned=any(0 <= (day - last_day).days <= WEEK for day in cleaned_on),
        events=events,
    )


def with_settled_past(
    fit: SoilingFit, days: pd.DataFrame, washes: Sequence[Wash], options: SoilingOptions
) -> SoilingFit:
    """The fit, with a long record's settled ratios as the settled months alone give them."""
    if fit.status != "fitted":
        return fit
    performance = days["performance"].to_numpy(float)
    learned = settled(performance, pd.DatetimeIndex(days["local_date"]))
    if learned is performance:
        return fit
    last = np.flatnonzero(~np.isnan(learned))[-1]
    past = fit_soiling(days.iloc[: last + 1], washes, options=options)
    if past.status != "fitted":
        return fit
    # Its last days lack the later ones that tell a cleaning from the weather.
    ratio = past.days.set_index("local_date")["soiling_ratio"].iloc[:-WEEK]
    ratio = fit.days["local_date"].map(ratio).fillna(fit.days["soiling_ratio"])
    return replace(fit, days=fit.days.assign(soiling_ratio=ratio))


def fit_rate(
    days: pd.DataFrame, plant: SoilingFit, *, options: SoilingOptions | None = None
) -> tuple[float, float, float, int] | None:
    """The rate, its interval's ends and the days used, for a part cleaned when `plant` was.

    `days` is as for `fit_soiling`.
    """
    record = prepare(days, options or SoilingOptions())
    if record is None or plant.days.empty:
        return None
    rows = pd.Index(plant.days["local_date"]).get_indexer(record.days.index)
    dirt = np.where(rows < 0, 0, plant.days["dirt_days"].to_numpy()[rows])
    line = regress(record, dirt)[0]
    low, high = (100 * max(line.rate + sign * _Z_95 * line.error, 0) for sign in (-1, 1))
    return 100 * line.rate, low, high, int(np.isfinite(record.performance).sum())


def _estimate(
    record: SoilingDays, calendar: Calendar, options: SoilingOptions
) -> tuple[State, float, float]:
    """The fit, and the ends of its rate's interval."""
    found = solve(record, calendar)
    assert found.dirt_days is not None
    rate, margin = found.line.rate, _Z_95 * found.line.error
    if calendar.is_expected.sum() >= 3:
        return found, rate - margin, rate + margin
    # Without a record of cleanings, faint ones are missed or imagined.
    margin += _UNRECORDED_SHARE * rate
    if rate * found.dirt_days.std() > _PLAIN * found.noise.mean():
        return found, rate - margin, rate + margin
    low = 0.0
    if 100 * rate >= options.negligible_rate_pct_per_day:
        # Dirt comes slowly and goes at once. What looks the same backwards in time is not dirt.
        no_rain = np.full(len(record.days), np.nan)
        mirrored = solve(
            record.mirrored(), Calendar(record.days.index, no_rain, (), options.rain_threshold_mm)
        )
        lead = found.score - mirrored.score
        # The rate is weighed by the chance that it is dirt at all.
        rate *= expit(2 * lead / CONVINCING)
        low = (rate - margin) * np.clip(lead / CONVINCING / 2 - 0.5, 0, 1)
    high = max(highest_rate(record, calendar, found), min(found.line.rate + margin, 2 * rate))
    return at_rate(record, calendar, found, rate), low, high


def _with_partial_cleanings(
    record: SoilingDays, calendar: Calendar, found: State, low: float, high: float
) -> tuple[State, float, float]:
    """They could pass any slow wander off as dirt, so they must fit far better, and matter."""
    partly = solve(record, calendar, PARTIAL_SHARE)
    plain, more = (one.line.rate * np.asarray(one.dirt_days).mean() for one in (found, partly))
    is_better = partly.score - found.score > EXCLUDED and more > (1 + _MIN_HIDDEN) * plain
    if not is_better or partly.partial_share > _MAX_PARTIAL_SHARE:
        return found, low, high
    scale = partly.line.rate / found.line.rate
    return partly, low * scale, high * scale


def _without_steps(
    record: SoilingDays, calendar: Calendar, found: State, low: float, high: float
) -> tuple[State, float, float]:
    """In one long dry spell dirt shows no step, only a fall that is too steep for the season."""
    has_gauge = np.mean(calendar.own == UNKNOWN) < 0.5
    if calendar.is_expected.sum() >= 3 or not (has_gauge or len(record.days) <= MAX_DAYS):
        return found, low, high
    dirt = calendar.days_since_expected().astype(float)
    line = regress(record, dirt)[0]
    margin, ratio = _Z_95 * line.error, line.rate / line.error
    # The rate is weighed by the chance that it is dirt at all.
    rate = line.rate * expit(ratio**2 / 2 + np.log(line.error * np.sqrt(2 * np.pi) / _USUAL_RATE))
    if rate <= found.line.rate:
        return found, low, max(high, line.rate + margin)
    line_at_rate = regress(record, dirt, rate)[0]
    steady = replace(found, line=line_at_rate, dirt_days=dirt, cleaning_chance=1.0 * (dirt == 0))
    return (
        replace(steady, saturation_days=np.inf),
        min(line.rate - margin, rate),
        line.rate + margin,
    )
