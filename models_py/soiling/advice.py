"""Looking ahead: how often washing pays at this site, and when the next wash is due."""

import datetime as dt
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtr

from models_py.arrays import Flags, Floats, Ints, known
from models_py.compiled import compiled
from models_py.soiling.fit import SoilingFit
from models_py.soiling.options import SoilingOptions

_YEAR_DAYS = 365
_LONGEST_INTERVAL_DAYS, _HORIZON_DAYS = 365, 36_500
# The next dry spell will be like the past ones, but not to the day. Blurring their lengths by
# this share keeps an interval from winning because it just misses one particular rain.
_SPELL_BLUR = 0.25
# Rain and yield are averaged over about this many days around a date.
_SEASON_DAYS = 20
# A gain under this share of the cost of never washing is within the error of the rate.
_MIN_GAIN = 0.01
_RARE_SPELL = 0.01


class Prices(NamedTuple):
    tariff_per_kwh: float
    cleaning_cost: float

    def costs(self, wash_count: Floats, energy_lost_kwh: Floats) -> dict[str, Floats]:
        total = wash_count * self.cleaning_cost + energy_lost_kwh * self.tariff_per_kwh
        return {"wash_count": wash_count, "energy_lost_kwh": energy_lost_kwh, "total_cost": total}


class Advice(NamedTuple):
    """Money is for a year. The interval counts from the last cleaning, by wash or by rain.

    Where no interval pays all year round, `best_interval_days` is that of the dry season, and
    the policy `best` washes in that season alone. It is None where washing does not pay, and
    `next_wash` if none is due within a year.
    `costs` has a row for each `interval_days`, with `wash_count`,
    `energy_lost_kwh` and `total_cost`; `policies` the same for each `policy`.
    """

    best_interval_days: int | None
    next_wash: dt.date | None
    saving: float
    costs: pd.DataFrame
    policies: pd.DataFrame


class _Plan(NamedTuple):
    """Washing by the season: its washes a year, and the share of dirt's loss that they spare."""

    next_wash: dt.date | None = None
    interval_days: int | None = None
    wash_count: float = 0.0
    regained_share: float = 0.0


def advise(fit: SoilingFit, prices: Prices, *, options: SoilingOptions | None = None) -> Advice:
    """Weigh washes against dirt. The fit needs days with energy."""
    options = options or SoilingOptions()
    days, events = fit.days.set_index("local_date"), fit.events
    # Where a gauge saw no rain, a step was a wash that nobody logged.
    is_natural = np.isin(events["source"], ["rain"] if fit.has_rain_record else ["rain", "step"])
    is_cleaned = np.isin(days.index, events["last_day"].to_numpy()[is_natural])
    most_pct = max(options.max_loss_pct, 100 * (1 - days["soiling_ratio"].min()))
    ages = np.minimum(np.arange(_HORIZON_DAYS), fit.saturation_days)
    loss = np.minimum(fit.rate_pct_per_day * ages, most_pct) / 100
    # Dirt gathers in the dry season, so the yield of dirty days counts; clipped hours do not.
    lost_kwh = days["energy_lost_kwh"]
    dirt = (1 - days["soiling_ratio"].to_numpy())[lost_kwh.notna()].sum()
    yield_kwh = lost_kwh.sum() / dirt if dirt > 0 else days["clean_energy_kwh"].mean()

    intervals, staying = np.arange(1, _LONGEST_INTERVAL_DAYS + 1), _still_dry(is_cleaned)
    staying = _YEAR_DAYS * staying / staying.sum()

    def yearly(interval: int) -> tuple[float, float]:
        [(washes, lost)] = _yearly(staying, loss, np.array([max(interval, 1)]))
        return washes, yield_kwh * lost

    costs = prices.costs(*(_yearly(staying, loss, intervals) * [1, yield_kwh]).T)
    best = int(intervals[known(costs["total_cost"], np.inf).argmin()])
    never = yearly(_HORIZON_DAYS)
    pays = (
        fit.status == "fitted"
        and costs["total_cost"].min() < (1 - _MIN_GAIN) * never[1] * prices.tariff_per_kwh
    )
    age = 0 if fit.is_just_cleaned else round(days["dirt_days"].iloc[-1]) + 1
    plan = _plan(days, is_cleaned, loss, prices, age) if fit.status == "fitted" else _Plan()
    regained_kwh = plan.regained_share * never[1]
    gain = regained_kwh * prices.tariff_per_kwh - plan.wash_count * prices.cleaning_cost
    # A wash that only a drought longer than any on record would call for is no advice.
    is_rare = staying[min(plan.interval_days or 0, len(staying) - 1)] < _RARE_SPELL * staying[0]
    if not pays and (is_rare or gain <= _MIN_GAIN * never[1] * prices.tariff_per_kwh):
        plan, regained_kwh = _Plan(), 0.0
    in_season = plan.interval_days, plan.wash_count, never[1] - regained_kwh
    years, made = len(days) / _YEAR_DAYS, events[~is_natural]
    at_five = int(np.searchsorted(loss, 0.05))
    chosen = {
        "best": (best, *yearly(best)) if pays else in_season,
        "actual": (None, len(made) / years, lost_kwh.mean() * _YEAR_DAYS),
        "every_14_days": (14, *yearly(14)),
        "every_21_days": (21, *yearly(21)),
        "at_5_pct_loss": (at_five if at_five < _HORIZON_DAYS else None, *yearly(at_five)),
        "never": (None, *never),
    }
    days_apart, *amounts = np.array(list(chosen.values()), float).T
    policies = prices.costs(*amounts)
    is_actual = np.array(list(chosen)) == "actual"
    policies["total_cost"][is_actual] += (made["cost"] - prices.cleaning_cost).sum() / years
    totals = dict(zip(chosen, policies["total_cost"], strict=True))
    # Without washes, the record differs from `never` only by the luck of its rain.
    as_now = totals["actual" if len(made) else "never"]
    return Advice(
        best_interval_days=best if pays else plan.interval_days,
        next_wash=plan.next_wash,
        saving=max(as_now - totals["best"], 0.0),
        costs=pd.DataFrame(costs | {"interval_days": intervals}),
        policies=pd.DataFrame({"policy": list(chosen), "interval_days": days_apart} | policies),
    )


def _still_dry(is_cleaned: np.ndarray) -> Floats:
    """The chance that a spell between natural cleanings lasts beyond each number of days."""
    if not is_cleaned.any():
        return np.ones(_HORIZON_DAYS)
    # The record's two open ends join into one spell, as if its weather came round again.
    days = np.flatnonzero(is_cleaned)
    lengths = np.diff(days, append=days[0] + len(is_cleaned))
    ages = np.arange(3 * lengths.max()) + 0.5
    return ndtr(np.log(lengths[:, None] / ages) / _SPELL_BLUR - _SPELL_BLUR / 2).mean(axis=0)


@cache
def _season_kernel() -> Floats:
    """How much each day of the year tells of each other."""
    apart = np.abs(np.arange(366)[:, None] - np.arange(366))
    return np.asarray(np.exp(-0.5 * (np.minimum(apart, _YEAR_DAYS - apart) / _SEASON_DAYS) ** 2))


def _plan(
    days: pd.DataFrame, is_cleaned: np.ndarray, loss: Floats, prices: Prices, age: int
) -> _Plan:
    """The first day on which washing beats waiting, if it stays dry until then.

    Beside it, the youngest dirt that is worth washing in any season. Solved backwards
    over two years, by the age of the dirt, with each date's chance of rain.
    """
    ahead = pd.date_range(days.index[-1], periods=2 * _YEAR_DAYS + 1)[1:]
    kernel, rows = _season_kernel(), ahead.day_of_year.to_numpy() - 1

    def seasonal(values: np.ndarray, counts: np.ndarray) -> Floats:
        sums, weights = (
            np.bincount(days.index.day_of_year - 1, one, 366) for one in (values * counts, counts)
        )
        # A season that the record lacks is taken as average.
        average = sums.sum() / max(weights.sum(), 1)
        return np.asarray((kernel @ sums + 5 * average) / (kernel @ weights + 5))[rows]

    # Rain comes in spells, so its chance is that on days which follow some dry ones.
    follows_dry = np.convolve(is_cleaned, np.r_[0, np.ones(4)])[: len(days)] == 0
    rain = seasonal(is_cleaned, follows_dry.astype(float))
    energy = days["clean_energy_kwh"]
    worth = prices.tariff_per_kwh * seasonal(
        energy.fillna(0).to_numpy(), energy.notna().to_numpy(float)
    )
    loss, cost, steps = loss[: 3 * _YEAR_DAYS], float(prices.cleaning_cost), np.arange(_YEAR_DAYS)
    ages = np.minimum(age + steps, len(loss) - 1)
    should_wash, totals, counts = _washing_days(worth, rain, loss, cost)
    due = np.flatnonzero(should_wash[steps, ages])
    if not due.size:
        return _Plan()
    total, washes = float(totals[ages[0]]), float(counts[ages[0]])
    unwashed = _washing_days(worth, rain, loss, np.inf)[1][ages[0]]
    interval = int(should_wash[:_YEAR_DAYS].any(axis=0).argmax())
    regained = 1 - (total - washes * cost) / unwashed
    return _Plan(ahead[due[0]].date(), interval, washes * _YEAR_DAYS / len(ahead), regained)


@compiled
def _washing_days(
    worth: Floats, rain: Floats, loss: Floats, cost: float
) -> tuple[Flags, Floats, Floats]:
    """Days by ages of the dirt: whether washing then costs less than waiting.

    By the age on the first day follow the whole cost, and the washes, that are to be expected.
    """
    ages = len(loss)
    total, washes = np.zeros(ages + 1), np.zeros(ages + 1)
    should_wash = np.empty((len(worth), ages), np.bool_)
    for day in range(len(worth) - 1, -1, -1):
        dry, rained, rained_washes = 1 - rain[day], rain[day] * total[0], rain[day] * washes[0]
        total[ages], washes[ages] = total[ages - 1], washes[ages - 1]
        washing = cost + (worth[day] * loss[0] + rained + dry * total[1])
        if_washed = 1 + dry * washes[1]
        for age in range(ages):
            waiting = worth[day] * loss[age] + rained + dry * total[age + 1]
            should_wash[day, age], total[age] = washing < waiting, min(washing, waiting)
            washes[age] = rained_washes + (
                if_washed if washing < waiting else dry * washes[age + 1]
            )
    return should_wash, total, washes


@compiled
def _yearly(staying: Floats, loss: Floats, intervals: Ints) -> Floats:
    """A row for each interval, with the washes and the days of yield lost in a year."""
    found, by_age = np.zeros((len(intervals), 2)), np.empty(len(staying))
    for row, interval in enumerate(intervals):
        ages = min(interval, len(staying))
        by_age[:ages] = 0
        for first in range(0, len(staying), interval):
            found[row, 0] += staying[first] if first else 0
            spell = staying[first : first + interval]
            for age in range(len(spell)):
                by_age[age] += spell[age]
        for age in range(min(ages, len(loss))):
            found[row, 1] += by_age[age] * loss[age]
    return found
