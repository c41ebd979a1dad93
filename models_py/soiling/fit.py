"""The default method: the rate, the daily soiling ratio and the loss."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.special import expit

from models_py.arrays import Columns, Floats, interpolated, known, only, upper
from models_py.lessons import learned
from models_py.soiling import solver
from models_py.soiling.cleanings import MAX_DAYS, UNKNOWN, Wash
from models_py.soiling.events import list_events
from models_py.soiling.options import SoilingOptions
from models_py.soiling.record import COLUMNS, SoilingDays, prepare
from models_py.soiling.regression import Line, regress
from models_py.soiling.solver import CONVINCING, State
from models_py.windows import MONTH, SEASON, WEEK, YEAR, in_whole_months, rolling_quantile

_Z_95 = 1.96
# Dirt whose ups and downs are this many times the noise needs no further test.
_PLAIN = 1.7
_UNRECORDED_SHARE = 0.06
# The range of rates, as a share a day, that plants commonly have.
_USUAL_RATE = 0.002
# A smaller fall may be the season's.
_NEW_DIRT = 0.03
# The fields of a `State` that follow its line.
_LEARNED = "noise", "chances", "saturation_days", "partial_share", "dirt_days", "cleaning_chance"


@dataclass(frozen=True)
class SoilingFit:
    """Rates are positive, in percent of clean output a day, with the ends of a 95% interval.

    `days` has a row for each calendar day: `local_date`, `performance` (where it was used) and
    `clean_performance` in the caller's unit, `soiling_ratio`, `dirt_days`, `cleaning_chance`,
    `clean_energy_kwh` and `energy_lost_kwh`. `events` has `first_day`, `last_day`, `source`
    (`log`, `rain` or `step`), `rain_mm`, `cost` and `recovered_pct`.
    """

    status: Literal["fitted", "uncertain", "no_soiling", "too_few_days", "no_washes"]
    day_count: int
    rate_pct_per_day: float = np.nan
    rate_low_pct_per_day: float = np.nan
    rate_high_pct_per_day: float = np.nan
    # The age beyond which dirt no longer grew; infinite if none was seen.
    saturation_days: float = np.inf
    has_rain_record: bool = False
    days: pd.DataFrame = field(default_factory=pd.DataFrame)
    events: pd.DataFrame = field(default_factory=pd.DataFrame)
    # It was cleaned on the last day or just after it, which the output cannot show yet.
    is_just_cleaned: bool = False
    # The last day whose dirt a new day of this month leaves as it is.
    settled_until: pd.Timestamp = pd.Timestamp.max

    @property
    def loss_pct(self) -> float:
        """The mean loss, weighted by the energy or else over the days that were used."""
        if self.days.empty:
            return np.nan
        weight, loss = self.days["clean_energy_kwh"], 1 - self.days["soiling_ratio"]
        weight = weight if weight.sum() > 0 else self.days["performance"].notna()
        return float(100 * (weight * loss).sum() / weight.sum())


def fit_soiling(
    days: pd.DataFrame, washes: Sequence[Wash] = (), *, options: SoilingOptions | None = None
) -> SoilingFit:
    """Find the cleanings, the rate and the loss.

    `days` has `local_date` and `performance`, a temperature-corrected ratio in any unit, NaN on
    days to set aside. It may have `energy_kwh`, `rain_mm`, `poa_kwh_m2` and `clipped_share`.
    A long record's rate is learned from its whole months, and so changes once a month. New dirt on
    a plant that was clean does not wait for that.
    """
    options = options or SoilingOptions()
    if (record := prepare(days, washes, options)) is None:
        return SoilingFit("too_few_days", int(days["performance"].count()))
    frame, last = record.days, _learned_until(record, options)
    lesson = _lesson(_columns(days, last), tuple(washes), options)
    if not _proves_dirt(lesson, options) and _has_fallen(record, last):
        latest = _lesson(_columns(days, frame.index[-1]), tuple(washes), options)
        if _proves_dirt(latest, options):
            lesson, last = latest, frame.index[-1]
    line = Line(float(lesson["rate"]), 0.0, lesson["terms"])
    learned_fields: dict[str, Any] = {name: lesson[name][()] for name in _LEARNED}
    found = _continued(record, State(line, **learned_fields))
    low, high = lesson["interval"].tolist()
    rate = found.line.rate
    is_soiling = _proves_dirt(lesson, options)
    may_soil = 100 * high > options.harmless_rate_pct_per_day

    # During a long wash, the plant passes gradually from dirty to clean.
    dirt_days = known(interpolated(only(found.dirt_days, ~record.calendar.is_washing)), 0)
    daily = pd.DataFrame(
        {
            "local_date": frame.index,
            "performance": record.unit * record.performance,
            "clean_performance": record.unit * record.terms @ found.line.terms,
            "dirt_days": dirt_days,
            "cleaning_chance": found.cleaning_chance,
            **dirt_columns(np.maximum(1 - rate * dirt_days, 0.05), frame),
        }
    )
    events = list_events(daily, record.calendar, finds_steps=is_soiling)
    last_day, day_count = frame.index[-1].date(), int(np.isfinite(record.performance).sum())
    cleaned_on = [*events["last_day"].dt.date, *(wash.last_day for wash in washes)]
    return SoilingFit(
        status="fitted" if is_soiling else "uncertain" if may_soil else "no_soiling",
        day_count=day_count,
        rate_pct_per_day=100 * rate,
        rate_low_pct_per_day=100 * max(low, 0),
        rate_high_pct_per_day=100 * high,
        saturation_days=found.saturation_days,
        has_rain_record=bool(2 * np.isfinite(record.calendar.rain_mm).sum() > day_count),
        days=daily,
        is_just_cleaned=any(0 <= (day - last_day).days <= WEEK for day in cleaned_on),
        events=events,
        settled_until=last if last == frame.index[-1] else last - pd.Timedelta(days=WEEK),
    )


def dirt_columns(ratio: Floats, days: pd.DataFrame) -> dict[str, Floats]:
    """The soiling ratio with its energies. While the inverter clips, dirt costs nothing."""
    clean_kwh = days["energy_kwh"].to_numpy(float) / ratio
    lost_kwh = clean_kwh * (1 - ratio) * (1 - known(days["clipped_share"].to_numpy(float), 0))
    return {"soiling_ratio": ratio, "clean_energy_kwh": clean_kwh, "energy_lost_kwh": lost_kwh}


def fit_rate(days: pd.DataFrame, plant: SoilingFit, options: SoilingOptions) -> SoilingFit:
    """The rate alone, of a part that was cleaned when `plant` was. `days` is as for that."""
    if not plant.days.empty:
        dirt = _columns(plant.days, plant.settled_until, "dirt_days")
        count, *rates = _rate(_columns(days, plant.settled_until), dirt, options).tolist()
        if count:
            return SoilingFit(plant.status, int(count), *rates)
    return SoilingFit("too_few_days", int(days["performance"].count()))


@learned
def _rate(days: Columns, plant: Columns, options: SoilingOptions) -> Floats:
    if (record := prepare(pd.DataFrame(days), (), options)) is None:
        return np.zeros(1)
    rows = pd.Index(plant["local_date"]).get_indexer(record.days.index)
    line = regress(record, np.where(rows < 0, 0, plant["dirt_days"][rows]))[0]
    low, high = (100 * max(line.rate + sign * _Z_95 * line.error, 0) for sign in (-1, 1))
    return np.array([np.isfinite(record.performance).sum(), 100 * line.rate, low, high])


def _columns(days: pd.DataFrame, last: pd.Timestamp, *names: str) -> Columns:
    is_kept = pd.DatetimeIndex(days["local_date"]) <= last
    present = (name for name in ("local_date", *(names or COLUMNS)) if name in days)
    return {name: days[name].to_numpy()[is_kept] for name in present}


def _learned_until(record: SoilingDays, options: SoilingOptions) -> pd.Timestamp:
    """The end of the last whole month. A record that has not seen the seasons needs every day."""
    dates = pd.DatetimeIndex(record.days.index)
    is_whole = in_whole_months(dates)
    usable = dates[is_whole & np.isfinite(record.performance)]
    is_long = len(usable) >= SEASON + options.min_days
    is_long = is_long and (usable[-1] - usable[0]).days >= YEAR - 2 * MONTH
    return dates[is_whole][-1] if is_long else dates[-1]


def _proves_dirt(lesson: np.ndarray, options: SoilingOptions) -> bool:
    return bool(100 * lesson["interval"][0] >= options.negligible_rate_pct_per_day)


def _has_fallen(record: SoilingDays, last: pd.Timestamp) -> bool:
    """Whether a week that ends after the `last` day lies well below the season's better days."""
    is_usable = np.isfinite(record.performance)
    usable, count = record.performance[is_usable], (record.days.index[is_usable] > last).sum()
    weeks = rolling_quantile(usable[-count - WEEK + 1 :], WEEK, min_count=WEEK)
    return bool((weeks < (1 - _NEW_DIRT) * upper(usable[-SEASON:])).any())


@learned
def _lesson(days: Columns, washes: Sequence[Wash], options: SoilingOptions) -> np.ndarray:
    """The fit of these days, and the `interval` of its rate, as the fields of one array."""
    record = prepare(pd.DataFrame(days), washes, options)
    assert record
    found, low, high = _estimate(record, options)
    if low <= 0 or 100 * found.line.rate < options.harmless_rate_pct_per_day:
        found, low, high = _without_steps(record, found, low, high)
    if low > 0 and (partly := solver.with_partial_cleanings(record, found)):
        scale = partly.line.rate / found.line.rate
        found, low, high = partly, low * scale, high * scale
    values = {name: getattr(found, name) for name in _LEARNED}
    values |= {"rate": found.line.rate, "terms": found.line.terms, "interval": (low, high)}
    fields = [(name, float, np.shape(one)) for name, one in values.items()]
    return np.array(tuple(values.values()), fields)


def _continued(record: SoilingDays, past: State) -> State:
    """The dirt and the cleanings of the days after those of the `past`, at its rate."""
    if (count := len(past.dirt_days)) == len(record.days):
        return past
    expected = record.calendar.days_since_expected()
    if np.array_equal(past.dirt_days, expected[:count]):
        return _steady(record, past, past.line.rate)
    later = past.dirt_days[-1] + np.arange(len(expected) - count) + 1
    guess = np.r_[past.dirt_days, np.minimum(later, expected[count:]).clip(0, past.saturation_days)]
    found = solver.at_rate(record, replace(past, dirt_days=guess), past.line.rate)
    # The last days of the past did not have the later ones that tell a cleaning from the weather.
    kept = slice(count - WEEK)
    found.dirt_days[kept], found.cleaning_chance[kept] = (
        past.dirt_days[kept],
        past.cleaning_chance[kept],
    )
    return replace(found, saturation_days=past.saturation_days)


def _estimate(record: SoilingDays, options: SoilingOptions) -> tuple[State, float, float]:
    """The fit, and the ends of its rate's interval."""
    found = solver.solve(record)
    rate, margin = found.line.rate, _Z_95 * found.line.error
    if record.calendar.is_expected.sum() >= 3:
        return found, rate - margin, rate + margin
    # Without a record of cleanings, faint ones are missed or imagined.
    margin += _UNRECORDED_SHARE * rate
    if rate * found.dirt_days.std() > _PLAIN * found.noise.mean():
        return found, rate - margin, rate + margin
    low = 0.0
    if 100 * rate >= options.negligible_rate_pct_per_day:
        # Dirt comes slowly and goes at once. What looks the same backwards in time is not dirt.
        lead = found.score - solver.solve(record.mirrored()).score
        # The rate is weighed by the chance that it is dirt at all.
        rate *= expit(2 * lead / CONVINCING)
        low = (rate - margin) * np.clip(lead / CONVINCING / 2 - 0.5, 0, 1)
    high = max(solver.highest_rate(record, found), min(found.line.rate + margin, 2 * rate))
    return solver.at_rate(record, found, rate), low, high


def _without_steps(
    record: SoilingDays, found: State, low: float, high: float
) -> tuple[State, float, float]:
    """In one long dry spell dirt shows no step, only a fall that is too steep for the season."""
    may_be_dry = np.mean(record.calendar.own == UNKNOWN) < 0.5 or len(record.days) <= MAX_DAYS
    if record.calendar.is_expected.sum() >= 3 or not may_be_dry:
        return found, low, high
    dirt = record.calendar.days_since_expected().astype(float)
    line = regress(record, dirt)[0]
    margin, ratio = _Z_95 * line.error, line.rate / line.error
    # The rate is weighed by the chance that it is dirt at all.
    rate = line.rate * expit(ratio**2 / 2 + np.log(line.error * np.sqrt(2 * np.pi) / _USUAL_RATE))
    if rate <= found.line.rate:
        return found, low, max(high, line.rate + margin)
    low, high = min(line.rate - margin, rate), line.rate + margin
    return _steady(record, found, rate), low, high


def _steady(record: SoilingDays, found: State, rate: float) -> State:
    """The fit if the log and the gauge are the whole truth."""
    dirt = record.calendar.days_since_expected().astype(float)
    line, chance = regress(record, dirt, rate)[0], 1.0 * (dirt == 0)
    return replace(found, line=line, dirt_days=dirt, cleaning_chance=chance, saturation_days=np.inf)
