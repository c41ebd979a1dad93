"""Learning how the healthy plant departs from the model, without learning a fault as normal.

Shade, a skyline, the far side of bifacial modules and a sensor that is not level all bend the
curve by the position of the sun, and a stuck share would absorb them.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse

from models_py.arrays import Flags, Floats, Ints, divide
from models_py.state_sequence import path_scores
from models_py.trackers.label_free.curves import Curves
from models_py.trackers.label_free.day_fits import DayFits
from models_py.trackers.label_free.evidence import Uncertainty, capacity_misfits, screen
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.label_free.sky_errors import CLOCK, KINDS, usual_spreads
from models_py.trackers.options import WORKING_ODDS

_ROUNDS = 4
_SAME_DAYS = 0.02
# Knots across the sky from east to west and from south to north, up from the horizon, and in
# the strength of the light. The last two are in clearness, for the site's own split of the light
# and its own glow around the sun.
_KNOTS = (13, 9, 9, 6, 8, 4)
# Penalties on bends between neighbouring knots, and on any departure, in points' worth of data.
_STIFFNESS, _SHRINKAGE = 10.0, 0.3
# The knots of the sky stand for this many times its errors, which leaves them all but free.
_SKY_FREEDOM = 10
# More days than this add nothing to what is learned.
_MAX_DAYS = 600
# A bias that is not yet learned gives a day up to these odds. Beyond them, a spell needs these.
_BIAS_ODDS, _SPELL_ODDS = 0.6, 2.5
_MIN_NOISE = 0.003
# The usual errors of the sky count as this many days, and no site has under this share of them.
_USUAL_DAYS, _MIN_SPREAD = 4, 0.3
# Until something is learned, a real array is taken to mimic this share of stuck trackers.
_UNLEARNED = Uncertainty(inflation=2.0, share=0.08)
# Even a learned model mimics this share of stuck trackers from one day to the next.
_LEAST_SHARE_ERROR = 0.01
# Fewer sunny days do not show what is normal for the plant.
_MIN_NORMAL_DAYS = 5
# Shade is never mimicked this many times better by stuck trackers than by tracking ones.
_PLAIN_FAILURE_RATIO = 2.2


@dataclass(frozen=True)
class Baseline:
    """What was learned of a plant, and the doubt that is left. By default it is the bare model."""

    knots: tuple[float, ...] = ()
    # The error of a point in each cell of `_cells`.
    noise: tuple[float, ...] = ()
    # The errors of the sky, in multiples of the usual ones.
    spreads: tuple[float, ...] = (1.0,) * len(KINDS)
    uncertainty: Uncertainty = _UNLEARNED

    def applied(self, curves: Curves) -> Curves:
        """The baseline on any days of the bare model, each of which it treats on its own."""
        if not self.knots:
            return curves
        gain = _gain(curves, _design(curves), np.array(self.knots))
        noise = np.array(self.noise)[_cells(curves)]
        return replace(curves, gain=gain, noise=noise, spread=curves.spread * self.spreads)


def learn_baseline(curves: Curves, setup: Setup) -> Baseline:
    """The bare model if no day is healthy."""
    min_share = setup.min_share
    raw = screen(curves, min_share, _UNLEARNED)
    is_informative = (raw["share_error"] < 0.1).to_numpy()
    is_stuck = _plainly_stuck(raw)
    rivals = raw[["stuck_misfit", "shade_misfit"]].min(axis=1).to_numpy()
    is_whole = _PLAIN_FAILURE_RATIO * capacity_misfits(curves) > rivals
    is_open = is_informative & ~is_stuck & is_whole
    if is_open.sum() < max(_MIN_NORMAL_DAYS, 0.15 * is_informative.sum()):
        return Baseline()
    # Start from the days that look least stuck, and admit others as the normal explains them.
    seed = max(_MIN_NORMAL_DAYS, round(0.3 * is_open.sum()))
    rank = raw["free_share"].where(is_open).rank(method="first").to_numpy()
    is_healthy = rank <= seed
    design, cells, uncertainty = _design(curves), _cells(curves), Uncertainty(2.0, 0.02)
    for done in range(_ROUNDS):
        taught = is_healthy
        baseline, curves = _fitted(curves, design, cells, is_healthy)
        seen = screen(curves, min_share, uncertainty)
        # A part of one tracker is no failure, but neither is it normal.
        looks_well = (seen["mean_odds"] < -WORKING_ODDS) & (
            seen["free_share"] < 0.5 * min(min_share, 0.3) + 2 * seen["share_error"]
        )
        found = is_open & looks_well.to_numpy()
        if found.sum() >= _MIN_NORMAL_DAYS:
            # Days chosen for looking sound would hide the half of the errors that look stuck.
            is_healthy = found | is_whole & ~is_stuck & _in_sound_spell(seen, setup) & (done > 0)
        typical = seen["departure"][is_healthy]
        # The upper quartile of a normal variable's size is 1.15 standard deviations.
        uncertainty = Uncertainty(
            max(1.0, float(typical.quantile(0.75) / 1.15) ** 2), _LEAST_SHARE_ERROR
        )
        # With no errors of the sky to learn, the same days would teach the same again.
        if done and curves.has_peers.all() and (taught != is_healthy).mean() < _SAME_DAYS:
            break
    return replace(baseline, uncertainty=uncertainty)


def _in_sound_spell(seen: pd.DataFrame, setup: Setup) -> Flags:
    odds = seen["mean_odds"].clip(-WORKING_ODDS * 2, setup.options.failure_odds) - _BIAS_ODDS
    scores = path_scores(np.c_[0 * odds, odds], np.full(2, _SPELL_ODDS))
    return np.asarray(scores[:, 0] - scores[:, 1] > WORKING_ODDS)


def _plainly_stuck(raw: pd.DataFrame) -> Flags:
    """Days that the bare model explains so well by stuck trackers that they are never normal."""
    beats_shade = raw["stuck_misfit"] < raw["shade_misfit"]
    lead = raw["tracking_misfit"] / raw["stuck_misfit"]
    is_whole = (raw["free_share"] > 0.7) & (lead > 1.5)
    is_exact = (lead > _PLAIN_FAILURE_RATIO) & (1.3 * raw["stuck_misfit"] < raw["shade_misfit"])
    return (beats_shade & is_whole | is_exact).to_numpy()


def _fitted(
    curves: Curves, design: sparse.csr_array, cells: Ints, is_healthy: Flags
) -> tuple[Baseline, Curves]:
    days = np.flatnonzero(is_healthy)
    days = days[:: len(days) // _MAX_DAYS + 1]
    chosen, count = curves.take(days), curves.tracking.shape[1]
    rows = design[(days[:, None] * count + np.arange(count)).ravel()]
    # Cauchy weights, so that an outage or a passing cloud bends nothing.
    fits = DayFits(replace(chosen, noise=chosen.noise * np.hypot(1, DayFits(chosen).residual / 3)))
    unit = np.median(fits.weight[chosen.is_valid])
    departure = chosen.measured / np.maximum(fits.scale[:, None], 0.05) - chosen.tracking
    # Generalised least squares, so that one day's haze is not learned as the season's.
    products, matches = fits.normal_equations(
        sparse.diags_array(chosen.tracking.ravel()) @ rows, departure
    )
    knots = np.linalg.solve(products + unit**2 * _penalty(), matches).astype(float)
    gain = _gain(curves, design, knots)
    errors = np.abs(DayFits(replace(chosen, gain=gain[days])).residual) * chosen.noise
    noise = _noise(errors[chosen.is_valid], cells[days][chosen.is_valid])
    curves, spreads = replace(curves, gain=gain, noise=noise[cells]), np.ones(len(KINDS))
    bare = usual_spreads(curves.split_error)
    # The other inverters leave no error of the sky whose size could be learned.
    for _ in range(2 * curves.split_error.any()):
        now = divide(curves.spread, bare, 0).max(axis=0)
        spreads = _spreads(DayFits(curves.take(days)), now)
        curves = replace(curves, spread=bare * spreads)
    return Baseline(tuple(knots.tolist()), tuple(noise.tolist()), tuple(spreads.tolist())), curves


def _gain(curves: Curves, design: sparse.csr_array, knots: Floats) -> Floats:
    return np.clip(1 + (design @ knots).reshape(curves.tracking.shape), 0.3, 1.7)


def _spreads(fits: DayFits, now: Floats) -> Floats:
    """How large each error of the sky is here (MacKay, "Bayesian Interpolation", 1992)."""
    errors, errors_known = fits.sky_errors()
    squares = np.bincount(KINDS, (np.minimum(errors**2, 9) * now**2).sum(axis=0))
    known = np.bincount(KINDS, errors_known.sum(axis=0))
    factor = np.sqrt((squares + _USUAL_DAYS) / (known + _USUAL_DAYS))[KINDS]
    return np.where(KINDS < CLOCK, np.clip(factor, _MIN_SPREAD, None), 1)


def _cells(curves: Curves) -> Ints:
    """Numbers that points share if alike in height of the sun, flicker and doubt of the sky."""
    flicker = curves.flicker * curves.tracking
    cells = 4 * np.digitize(curves.up, (0.25, 0.4, 0.6)) + np.digitize(flicker, (0.02, 0.06, 0.15))
    uncertainty = np.abs(curves.if_hazier) * curves.split_error[:, None]
    return cells + 16 * np.digitize(uncertainty, (0.01, 0.04))


def _noise(errors: Floats, cells: Ints) -> Floats:
    """The typical error in each cell."""
    by_cell, overall = pd.Series(errors).groupby(cells), np.quantile(errors, 0.8)
    sizes = by_cell.size()
    # Four fifths of normal errors are within 1.28 deviations. A thin cell leans on all points.
    typical = (by_cell.quantile(0.8) * sizes + overall * 10) / (sizes + 10)
    table = typical.reindex(range(48), fill_value=2 * overall).to_numpy() / 1.28
    return np.maximum(table, _MIN_NOISE)


def _design(curves: Curves) -> sparse.csr_array:
    """For each point, the weight of each knot in its departure."""
    strength, clearness = curves.tracking * curves.brightness[:, None], curves.clearness / 1.2
    axes = (curves.east + 1) / 2, (curves.north + 1) / 2, np.sqrt(curves.up), strength
    east, north, *others = map(_hats, (*axes, clearness, clearness), _KNOTS)
    beam, first = curves.beam_share, _KNOTS[0] * _KNOTS[1]
    parts = [(a * _KNOTS[1] + b, beam * x * y) for a, x in east for b, y in north]
    changes = curves.if_hazier * curves.split_error[:, None], curves.glow
    of_sky = [_SKY_FREEDOM * divide(change, curves.tracking, 0) for change in changes]
    for hats, count, size in zip(others, _KNOTS[2:], [beam, np.ones(1), *of_sky], strict=True):
        parts += [(first + knot, size * share) for knot, share in hats]
        first += count
    knots, shares = (np.dstack(part).ravel() for part in zip(*parts, strict=True))
    starts = np.arange(0, len(knots) + 1, len(parts))
    return sparse.csr_array((shares, knots, starts), shape=(beam.size, first))


def _hats(values: Floats, count: int) -> list[tuple[np.ndarray, Floats]]:
    """The two knots around each value from 0 to 1, with their weights."""
    place = np.clip(values, 0, 1 - 1e-9) * (count - 1)
    knot = place.astype(np.int32)
    rest = place - knot
    return [(knot, 1 - rest), (knot + 1, rest)]


@cache
def _penalty() -> Floats:
    def steps(count: int, order: int) -> Floats:
        difference = np.diff(np.eye(count), order, axis=0)
        return difference.T @ difference

    east, north, up, brightness, split, glow = _KNOTS
    # From south to north the departure stays level, so an unseen season keeps the last one's.
    sky = np.kron(0.1 * steps(east, 2), np.eye(north)) + 4 * np.kron(np.eye(east), steps(north, 1))
    bends = sparse.block_diag(
        [sky, 0.1 * steps(up, 2), steps(brightness, 2), steps(split, 1), steps(glow, 1)]
    ).toarray()
    return _STIFFNESS * bends + _SHRINKAGE * np.eye(len(bends))
