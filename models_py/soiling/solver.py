"""Finding the cleanings and the rate together, by expectation-maximisation."""

from dataclasses import dataclass, field, replace

import numpy as np

from models_py.arrays import Flags, Floats, quantile
from models_py.compiled import compiled
from models_py.soiling.cleanings import FIRST_CHANCES, MAX_DAYS, age_chances
from models_py.soiling.record import SoilingDays
from models_py.soiling.regression import FREEDOM, MIN_NOISE, Line, regress, step

# The gain in log likelihood that saturation, or dirt found from steps alone, must bring.
CONVINCING = 8.0
_MAX_ROUNDS, _SETTLED = 24, 0.1
# Twice what a 95% interval allows, since the errors of neighbouring days go together.
_EXCLUDED = 4.0
_MIN_SATURATION_DAYS = 30
# The share of cleanings that leave some dirt, and how many cleanings' worth of evidence that has.
_PARTIAL_SHARE, _PARTIAL_EVIDENCE = 0.1, 5
# Only whole cleanings show the clean level, so no more than this share may leave dirt behind.
_MAX_PARTIAL_SHARE = 0.75
# They count only where they show this much more dirt than whole cleanings alone would.
_MIN_HIDDEN = 0.2
_AGES = np.arange(MAX_DAYS, dtype=float)


@dataclass(frozen=True)
class State:
    line: Line
    noise: Floats
    chances: Floats
    saturation_days: float = np.inf
    partial_share: float = 0.0
    # What the round that led here found: each day's dirt, its chance of being clean, and the
    # log likelihood less the baseline's penalty.
    dirt_days: Floats = field(default_factory=lambda: np.empty(0))
    cleaning_chance: Floats = field(default_factory=lambda: np.empty(0))
    score: float = -np.inf


def solve(record: SoilingDays, partial_share: float = 0.0) -> State:
    """The likelihood has several peaks, so climb from the best of a few starts.

    `partial_share` is the first guess of how many cleanings leave some dirt. Zero rules them out.
    """
    starts = (replace(one, partial_share=partial_share) for one in _starts(record))
    trials = [_round(record, start) for start in starts]
    trials = sorted(trials, key=lambda one: -one.score)[:2]
    state = max((_climb(record, one, 2) for one in trials), key=lambda one: one.score)
    return _climb(record, state, _MAX_ROUNDS)


def with_partial_cleanings(record: SoilingDays, found: State) -> State | None:
    """They could pass any slow wander off as dirt, so they must fit far better, and matter."""
    partly = solve(record, _PARTIAL_SHARE)
    plain, more = (one.line.rate * one.dirt_days.mean() for one in (found, partly))
    is_better = partly.score - found.score > _EXCLUDED and more > (1 + _MIN_HIDDEN) * plain
    return partly if is_better and partly.partial_share <= _MAX_PARTIAL_SHARE else None


def _climb(record: SoilingDays, state: State, rounds: int) -> State:
    """Plain rounds creep along a ridge, so each stride is lengthened for as long as that gains."""
    stride, start = 1.0, state
    for _ in range(rounds):
        reached = _round(record, start)
        gain = reached.score - state.score
        if gain < _SETTLED and stride == 1:
            return reached if gain > 0 else state
        if gain < _SETTLED:
            stride, start = 1.0, reached if gain > 0 else state
            state = start
            continue
        stride = min(2 * stride, 8)
        old, new = start.line, reached.line
        rate = max(old.rate + stride * (new.rate - old.rate), new.rate / 2)
        line = Line(rate, new.error, old.terms + stride * (new.terms - old.terms))
        state, start = reached, replace(reached, line=line)
    return state


def at_rate(record: SoilingDays, state: State, rate: float) -> State:
    """The fit with its rate held."""
    state = replace(state, line=regress(record, state.dirt_days, rate)[0])
    for _ in range(2):
        state = _round(record, state, holds_rate=True)
    return state


def highest_rate(record: SoilingDays, state: State) -> float:
    """The rate that the days exclude, for dirt too faint to have a standard error."""
    rate, trial, lost = state.line.rate, state, 0.0
    while rate < 0.01:
        lower, lost_before, rate = rate, lost, max(1.8 * rate, 2e-4)
        trial = at_rate(record, trial, rate)
        if (lost := state.score - trial.score) > _EXCLUDED:
            return float(np.interp(_EXCLUDED, (lost_before, lost), (lower, rate)))
    return rate


def _starts(record: SoilingDays) -> list[State]:
    series = record.performance
    # Cleanings are few, so most differences over some days show only the dirt.
    slope = quantile(
        np.concatenate([(series[lag:] - series[:-lag]) / lag for lag in range(3, 11)]), 0.5
    )
    rate = float(np.clip(np.nan_to_num(-slope), 2e-4, 0.01))
    jitter = max(float(quantile(np.abs(np.diff(series[~np.isnan(series)])), 0.5)), MIN_NOISE)
    # Either the record's best days were clean and all below them is dirt, or none of it is.
    top = np.r_[quantile(series, 0.93), np.zeros(record.terms.shape[1] - 1)]
    lines = [Line(min(factor * rate, 0.01), 0, top) for factor in (1, 1.6, 2.5)]
    lines.append(regress(record, np.full(len(series), 10.0), rate)[0])
    starts = [State(line, np.full(3, 1.3 * jitter), FIRST_CHANCES) for line in lines]
    # Or the log and the gauge are the whole truth, with dirt that may stop growing.
    if record.calendar.is_expected.any():
        dirt = record.calendar.days_since_expected()
        limits = [np.inf, *(most for most in (45.0, 75.0, 120.0) if most < 0.7 * dirt.max())]
        fits = {most: regress(record, np.minimum(dirt, most)) for most in limits}
        most = min(fits, key=lambda most: fits[most][1])
        starts.append(replace(starts[0], line=fits[most][0], saturation_days=most))
    return starts


def _round(record: SoilingDays, state: State, *, holds_rate: bool = False) -> State:
    is_seen, values = np.isfinite(record.performance), np.nan_to_num(record.performance)
    clean, spread = record.terms @ state.line.terms, state.noise[record.noise_class]
    offset, slope = is_seen * (values - clean) / spread, is_seen * clean * state.line.rate / spread
    dirt_by_age = np.minimum(_AGES, state.saturation_days)
    likelihood, weights = _student(FREEDOM, is_seen, offset, slope, dirt_by_age)
    chances = state.chances[record.calendar.kind], state.chances[record.calendar.own]
    age, is_partial, log_likelihood = age_chances(likelihood, *chances, state.partial_share)
    weights *= age
    weight, first, second = (weights @ dirt_by_age[:, None] ** np.arange(3)).T
    squares = offset**2 * weight + 2 * offset * slope * first + slope**2 * second
    sums = np.bincount(record.noise_class, squares * spread**2, 3)
    counts = np.bincount(record.noise_class, is_seen, 3)
    noise = np.sqrt(np.maximum(sums + 10 * sums.sum() / counts.sum(), 0) / (counts + 10))
    saturation = _saturation(weights, clean / spread, values / spread)
    dirt_by_age = np.minimum(_AGES, saturation)
    if saturation != state.saturation_days:
        first, second = weights @ dirt_by_age, weights @ dirt_by_age**2
    dirt, second = first / (weight + 1e-30), second / (weight + 1e-30)
    penalty = ((state.line.terms / record.spread) ** 2).sum() / 2
    return State(
        line=step(
            record, state.line, weight / spread**2, dirt, second - dirt**2, holds_rate=holds_rate
        ),
        noise=np.maximum(noise, MIN_NOISE),
        chances=record.calendar.learned_chances(age[:, 0] + is_partial, state.chances),
        partial_share=state.partial_share and _partial_share(age[:, 0], is_partial),
        saturation_days=saturation,
        dirt_days=age @ dirt_by_age,
        cleaning_chance=age[:, 0] + is_partial,
        score=log_likelihood - np.log(spread[is_seen]).sum() - penalty,
    )


def _partial_share(is_clean: Floats, is_partial: Floats) -> float:
    whole = np.clip(np.diff(is_clean), 0, None).sum()
    known = is_partial.sum() + _PARTIAL_SHARE * _PARTIAL_EVIDENCE
    return float(known / (whole + is_partial.sum() + _PARTIAL_EVIDENCE))


@compiled
def _student(
    freedom: int, is_seen: Flags, offset: Floats, slope: Floats, dirt: Floats
) -> tuple[Floats, Floats]:
    """Days by ages: the density and the weight of an error of `offset + slope * dirt` sigmas."""
    density, weight = np.empty((len(offset), len(dirt))), np.empty((len(offset), len(dirt)))
    for day in range(len(offset)):
        for age in range(len(dirt)):
            closeness = freedom / (freedom + (offset[day] + slope[day] * dirt[age]) ** 2)
            # The cube is Student's density at five degrees of freedom.
            density[day, age] = closeness**3 + 1e-12
            weight[day, age] = closeness * (is_seen[day] * (freedom + 1) / freedom)
    return density, weight


def _saturation(weights: Floats, clean: Floats, values: Floats) -> float:
    """The age after which dirt stops growing, if that explains the days convincingly better."""
    pulls, sizes = np.array([clean * (clean - values), clean**2]) @ weights

    def up_to_each_age(by_age: Floats, dirt: Floats) -> Floats:
        older = by_age.sum() - np.cumsum(by_age)
        return (np.cumsum(by_age * dirt) + older * dirt)[_MIN_SATURATION_DAYS:]

    gains = np.maximum(up_to_each_age(pulls, _AGES), 0) ** 2 / up_to_each_age(sizes, _AGES**2)
    is_convincing = gains.max() - gains[-1] > 2 * CONVINCING
    return float(_MIN_SATURATION_DAYS + gains.argmax()) if is_convincing else np.inf
