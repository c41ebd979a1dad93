"""Spells of stuck trackers, each with one pose and one share, from the evidence of their days."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, Ints, known, only, quantile, stretches
from models_py.state_sequence import path_scores
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.label_free.reduced_days import ReducedDays
from models_py.trackers.label_free.sky_errors import GUESSED
from models_py.trackers.samples import day_numbers
from models_py.windows import rolling_quantile

# The states before the stuck ones: sound, and sound at another level, as with a stopped inverter.
_SOUND_STATES = 2
# Faults last, so a repair costs this, and a day must lean this far to belong to a spell.
CONTINUED_ODDS = 1.0
# Errors of the sky have heavy tails, so log odds beyond about this count less and less.
_TAIL = 6.0
# A day at another level than usual costs at most this, and this in the state that allows it.
_MAX_LEVEL_COST, _OTHER_LEVEL_COST = 3.0, 1.0
# Repairs come within weeks, and a model's slight bias must not add up to a spell.
_STUCK_DAY_COST = 0.2
# No haze flattens the curve as much as this share of stuck trackers does.
_MAX_HAZE_SHARE = 0.5
# The cost of sticking already allows for haze of this many days.
_PASSING_HAZE_DAYS = 4
# Dirt and heat move a sound plant's level by at least this much from week to week.
_MIN_LEVEL_ERROR, _LEVEL_DAYS = 0.006, 41
# Two spells in a row are one if a single account keeps this share of their evidence. A tracker
# that stands still cannot move, so the same share at another angle must differ far more.
_SAME_SPELL, _SAME_SHARE, _WHOLE_ARRAY = 0.9, 0.5, 0.1
# The surest days of a spell fix its pose as well as all would.
_POSE_DAYS = 24
POSE = ["position", "share", "second_position", "second_share"]
SPELL_COLUMNS = [*POSE, "spell", "gain", "margin", "margin_over_haze"]
# A split of GHI errs alike for weeks, which gives a few stuck trackers these odds every day.
_HAZE_ODDS = 0.75


class _Level(NamedTuple):
    """By day: the scale of a sound plant nearby, and the error of one day's."""

    usual: Floats
    error: Floats

    def squares(self, scale: Floats, days: Ints | slice = slice(None)) -> Floats:
        """The negative log likelihood of these scales, were their errors normal."""
        usual, error = (one[days].reshape(-1, *[1] * (scale.ndim - 1)) for one in self)
        return known((np.log(np.maximum(scale, 1e-6) / usual) / error) ** 2 / 2, 0)


def find_spells(evidence: ReducedDays, is_informative: Flags, setup: Setup) -> Floats:
    """The days of the evidence by `SPELL_COLUMNS`. Days that are not `is_informative` have no say.

    `margin` is the log odds of the best record in which the day is stuck against the best in which
    it is not. Where it is positive, `spell` numbers the spell, whose pose is in `position`,
    `share`, `second_position` and `second_share`; `gain` is what that pose explains of the day.
    `margin_over_haze` is what is left of the margin if the sky may err the same way for weeks.
    """
    count, failure_odds = round(1 / setup.min_share), setup.options.failure_odds
    shares = np.arange(1, count + 1) / count
    match, size, in_scale = (term[..., None] for term in evidence.terms)
    gain, scale = _fit(evidence["scale"], shares * match, shares**2 * size, shares * in_scale)
    fitted = (gain / (2 * evidence.variance(size))).reshape(len(gain), -1)
    odds = _softened(np.c_[np.zeros((len(fitted), _SOUND_STATES)), fitted])
    scale = np.c_[np.tile(evidence["scale"][:, None], _SOUND_STATES), scale.reshape(len(odds), -1)]
    # More trackers stick together less often than one does.
    costs = failure_odds + np.tile(np.log(shares * count), match.shape[1])
    costs = np.r_[CONTINUED_ODDS, failure_odds, costs]

    def weighed_at(squares: Floats) -> Floats:
        level_costs = -np.logaddexp(-squares, -_MAX_LEVEL_COST) + np.zeros(odds.shape)
        level_costs[:, _SOUND_STATES:] += _STUCK_DAY_COST
        level_costs[:, 1] = _OTHER_LEVEL_COST
        return np.where(is_informative[:, None], odds - level_costs, 0)

    # A first pass, in which any level will do, tells what level is usual.
    state = path_scores(weighed_at(np.zeros(1)), costs).argmax(axis=1)
    level = _usual_level(only(scale[np.arange(len(state)), state], is_informative), evidence)
    weighed = weighed_at(level.squares(scale))
    scores = path_scores(weighed, costs)
    state = scores.argmax(axis=1)

    margin = over_haze = _margin(scores)
    is_guessed = evidence["split_error"] == GUESSED
    if is_guessed.any():
        is_few = np.tile(shares < _MAX_HAZE_SHARE, match.shape[1])
        haze = _HAZE_ODDS * np.r_[np.zeros(_SOUND_STATES), is_few]
        over_haze = _margin(
            path_scores(weighed - np.outer(is_guessed, haze), costs - _PASSING_HAZE_DAYS * haze)
        )
    found = np.full((len(state), len(POSE) + 2), np.nan)
    is_stuck = margin > 1e-6
    fitted *= is_informative[:, None]
    for number, days in enumerate(_spell_days(is_stuck, state, fitted, count)):
        pose, gains = _pose(evidence, level, days, is_informative[days], count, failure_odds)
        found[days] = np.c_[np.tile([*pose, number], (len(days), 1)), gains]
    return np.c_[found, margin, over_haze]


def _margin(scores: Floats) -> Floats:
    return scores[:, _SOUND_STATES:].max(axis=1) - scores[:, :_SOUND_STATES].max(axis=1)


def _fit(scale: Floats, match: Floats, size: Floats, in_scale: Floats) -> tuple[Floats, Floats]:
    """The fall in the squares, and the sound plant's scale, with this signature taken whole."""
    scale = scale.reshape(-1, *[1] * (match.ndim - 1)) / np.maximum(1 + in_scale, 0.05)
    return 2 * scale * match - scale**2 * size, np.maximum(scale, 1e-6)


def _softened(odds: Floats) -> Floats:
    """Each account's distance from the day's best, as under Student's t."""
    best = odds.max(axis=1, keepdims=True)
    return -_TAIL * np.log1p((best - odds) / _TAIL)


def _usual_level(scale: Floats, evidence: ReducedDays) -> _Level:
    usual, error = np.full((2, len(scale)), np.nan)
    day = day_numbers(evidence.dates) - day_numbers(evidence.dates[:1])
    calendar = np.full(day.max(initial=0) + 1, np.nan)
    # A level against the other inverters is not one against the sky.
    for days in (evidence["has_peers"] == 1, evidence["has_peers"] != 1):
        if not days.any():
            continue
        calendar[day] = level = only(scale * evidence["day_level"], days & (scale > 0))
        near = rolling_quantile(calendar, _LEVEL_DAYS, min_count=5)[day]
        scatter = 1.48 * quantile(np.abs(np.log(level / near)), 0.5)
        usual[days] = (near / evidence["day_level"])[days]
        error[days] = np.hypot(scatter, _MIN_LEVEL_ERROR)
    return _Level(usual, np.hypot(error, evidence["scale_error"]))


def _spell_days(is_stuck: Flags, state: Ints, odds: Floats, count: int) -> list[Ints]:
    """The days of each spell. An error of the model can move the best pose with the season."""
    spells: list[Ints] = []
    for days in stretches(np.where(is_stuck, state, -1)):
        if is_stuck[days[0]]:
            spells.append(days)
        while len(spells) > 1 and _are_one(spells[-2], spells[-1], odds, count):
            spells[-2:] = [np.concatenate(spells[-2:])]
    return spells


def _are_one(earlier: Ints, later: Ints, odds: Floats, count: int) -> bool:
    if earlier[-1] + 1 != later[0]:
        return False
    both = np.array([odds[days].sum(axis=0) for days in (earlier, later)])
    shares = both.argmax(axis=1) % count
    kept = _SAME_SHARE if shares[0] == shares[1] else _SAME_SPELL
    kept = _WHOLE_ARRAY if (shares == count - 1).all() else kept
    return bool((both[:, both.sum(axis=0).argmax()] >= kept * both.max(axis=1) - _TAIL).all())


def _pose(
    evidence: ReducedDays,
    level: _Level,
    days: Ints,
    is_informative: Flags,
    count: int,
    failure_odds: float,
) -> tuple[list[float], Floats]:
    """The one or two positions that explain a spell best, and their gain on each of its days.

    Two opposite positions give nearly the curve of fewer trackers between them, but a lower one.
    """
    sureness = (evidence.terms.size[days].mean(axis=1) / evidence["noise"][days]) * is_informative
    chosen = np.sort(
        days[np.argsort(-sureness, kind="stable")[: min(_POSE_DAYS, is_informative.sum())]]
    )
    match, size, in_scale = (term[chosen] for term in evidence.terms)
    overlaps = evidence.overlaps_on(chosen, days) if count > 1 else size[..., None] * 0
    variance = evidence.variance(size.mean(axis=1)[:, None, None], chosen)

    def both(term: Floats, own: float, other: float) -> Floats:
        return own * term[:, :, None] + (other * term[:, None] if other else 0)

    offers = []
    for own in range(1, count + 1):
        for other in range(min(own, count - own) + 1):
            a, b = own / count, other / count
            squares = both(size, a**2, b**2) + (2 * a * b * overlaps if b else 0)
            gain, scale = _fit(
                evidence["scale"][chosen], both(match, a, b), squares, both(in_scale, a, b)
            )
            # Poses that face away from each other can share a shape, but never a level.
            off_level = _TAIL * np.log1p(level.squares(scale, chosen) / _TAIL)
            worth = (gain / (2 * variance) - off_level).sum(axis=0)
            first, second = np.unravel_index(worth.argmax(), worth.shape)
            offers.append((float(worth.max()), [int(first), a, int(second), b]))
    single, pair = (
        max((one for one in offers if (one[1][3] > 0) == is_pair), default=(-np.inf, []))
        for is_pair in (False, True)
    )
    needed = failure_odds + (1 - _SAME_SPELL) / 3 * abs(single[0])
    first, a, second, b = pose = (pair if pair[0] - single[0] > needed else single)[1]
    match, size, in_scale = (term[days][:, [int(first), int(second)]] for term in evidence.terms)
    overlap = evidence.overlaps_on(days, days)[:, int(first), int(second)] if b else 0
    squares = size @ [a**2, b**2] + 2 * a * b * overlap
    return pose, _fit(evidence["scale"][days], match @ [a, b], squares, in_scale @ [a, b])[0]
