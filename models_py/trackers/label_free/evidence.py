"""How strongly each day speaks for stuck trackers, and which."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Floats
from models_py.trackers.label_free import day_fits
from models_py.trackers.label_free.curves import Curves
from models_py.trackers.label_free.day_fits import DayFits, Terms, capacity_change, shade_gain
from models_py.trackers.label_free.planes import Setup
from models_py.trackers.label_free.reduced_days import packed_overlaps
from models_py.trackers.options import WORKING_ODDS

# Days times signatures weighed at once. Larger blocks would not stay in the processor's cache.
_BLOCK_CELLS = 150_000
# A fault of some hours is sought in many stretches, one of which fits by chance.
_PART_DAY_ODDS = 10.0
# Clouds bend a stretch of the day by less than this.
_MIN_PART_DAY_MISFIT = 0.025
# Likewise, some change of capacity always fits a little.
_CAPACITY_ODDS = 4.0
# Shorter faults cannot be told from passing clouds.
_MIN_STUCK_HOURS = 2.0


class Uncertainty(NamedTuple):
    """How much less sure a day is than its noise suggests."""

    # Errors of neighbouring points go together, which multiplies the variance of any share.
    inflation: float
    # The share by which a healthy day of this plant can seem stuck.
    share: float


def _in_blocks(curves: Curves, cells_per_day: int, weigh: Callable[[DayFits], Columns]) -> Columns:
    size = max(1, _BLOCK_CELLS // cells_per_day)
    blocks = (curves.take(slice(at, at + size)) for at in range(0, len(curves.day), size))
    parts = [weigh(DayFits(block)) for block in blocks]
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def screen(curves: Curves, min_share: float, uncertainty: Uncertainty) -> pd.DataFrame:
    """A first look at each day, against trackers stuck for all of it and against shade."""

    def weigh(fits: DayFits) -> Columns:
        terms = fits.terms(fits.curves.stuck_signatures())
        found = _best(fits, terms, min_share, uncertainty)
        free = terms.match**2 / terms.size * (terms.match > 0)
        variance = fits.variance(free.max(axis=1))
        return dict(
            found,
            free_share=fits.share(terms)[np.arange(len(free)), free.argmax(axis=1)].clip(min=0),
            # Over all positions, so that either sign of any departure counts.
            departure=np.sqrt((terms.match**2 / terms.size).mean(axis=1) / variance),
            share_error=np.sqrt(variance / np.quantile(terms.size, 0.25, axis=1)),
            tracking_misfit=fits.misfit(np.zeros(len(free))),
            shade_misfit=fits.misfit(shade_gain(fits)),
        )

    return pd.DataFrame(_in_blocks(curves, curves.stuck[0].size, weigh))


def capacity_misfits(curves: Curves) -> Floats:
    """How well a change of capacity explains each day."""

    def weigh(fits: DayFits) -> Columns:
        return {"misfit": fits.misfit(capacity_change(fits)[0])}

    return _in_blocks(curves, curves.tracking.shape[1] ** 2, weigh)["misfit"]


def weigh_days(curves: Curves, setup: Setup, uncertainty: Uncertainty) -> Columns:
    """The best stuck account of each day, with its log odds against tracking and its rivals.

    The `terms` and `overlaps` let a spell weigh any position on the day; see `ReducedDays`.
    """
    count, min_share, per_hour = curves.tracking.shape[1], setup.min_share, 3600 / setup.point_s
    least = round(_MIN_STUCK_HOURS * per_hour)
    windows = day_fits.windows_of(count, least, max(1, round(per_hour)))

    def weigh(plain: DayFits) -> Columns:
        block, signatures = plain.curves, plain.curves.stuck_signatures()
        terms = plain.terms(signatures)
        whole = _best(plain, terms, min_share, uncertainty)
        part = _part_day(plain, whole, windows, min_share, uncertainty)
        changed, change = capacity_change(plain)
        most = np.fmax(changed, np.fmax(whole["gain"], part["gain"]))
        unit = 2 * plain.variance(most) * uncertainty.inflation
        # Both rivals of a whole-day fault are chosen among many stretches, and pay for that.
        stuck_gain = np.fmax(whole["gain"], part["gain"] - _CAPACITY_ODDS * unit)
        changed = changed - _CAPACITY_ODDS * unit
        # A change of capacity that clearly explains the day best is allowed for from here on.
        has_changed = (changed - stuck_gain.clip(min=0)) / unit > WORKING_ODDS
        fits, found = plain, whole
        if has_changed.any():
            fits = DayFits(block, change * has_changed[:, None])
            terms = fits.terms(signatures)
            found = _best(fits, terms, min_share, uncertainty)
        noise = fits.variance(found["gain"].clip(min=0)) * uncertainty.inflation
        # Only several trackers can stand in two poses, and hardly on a day that is plainly sound.
        may_pair = (found["odds"] > -WORKING_ODDS) & (min_share < 1)
        overlaps = np.full(len(noise), b"", object)
        if may_pair.any():
            overlaps[may_pair] = packed_overlaps(fits.overlaps(signatures)[may_pair])
        nothing = np.zeros(len(noise))
        is_part = (
            ~has_changed
            & ((part["gain"] - found["gain"].clip(min=0)) / unit > _PART_DAY_ODDS)
            & (fits.misfit(nothing) > np.maximum(2 * part["stuck_misfit"], _MIN_PART_DAY_MISFIT))
        )
        found = found | {"first_point": nothing, "last_point": nothing + count - 1}
        found = {name: np.where(is_part, part[name], values) for name, values in found.items()}
        over_capacity = (found["gain"] - changed) / unit - is_part * _CAPACITY_ODDS
        tracking_size = ((fits.weight * block.tracking) ** 2).sum(axis=1)
        return dict(
            found,
            terms=np.hstack(terms),
            overlaps=overlaps,
            is_part_day=is_part,
            beam_share=(block.beam_share * block.tracking).sum(axis=1) / block.tracking.sum(axis=1),
            has_changed=has_changed,
            over_capacity=np.where(has_changed, np.inf, over_capacity),
            over_shade=(found["gain"] - shade_gain(fits)) / unit,
            tracking_misfit=fits.misfit(nothing),
            squares=fits.squares,
            has_peers=block.has_peers,
            split_error=block.split_error,
            day_level=block.level,
            scale=fits.scale,
            scale_error=fits.scale_error * np.sqrt(noise),
            noise=noise,
            least_share_error=nothing + uncertainty.share,
            tracking_level=block.level * fits.scale,
            contrast=np.sqrt(np.quantile(terms.size, 0.25, axis=1) / tracking_size),
        )

    return _in_blocks(curves, max(curves.stuck[0].size, count**2), weigh)


def _best(fits: DayFits, terms: Terms, min_share: float, uncertainty: Uncertainty) -> Columns:
    """The likeliest signature with at least `min_share` stuck, and its log odds."""
    share = np.clip(fits.share(terms), min_share, 1)
    gains = fits.gain(terms, share)
    noise = fits.variance(np.maximum(gains.max(axis=1), 0))[:, None] * uncertainty.inflation
    odds = gains / (2 * (noise + uncertainty.share**2 * terms.size))
    # One position suffices for a failure. For working, the mean counts, since a dual-axis array
    # always has a few positions whose curve has the shape of tracking.
    days, best = np.arange(len(share)), gains.argmax(axis=1)
    in_scale, share = terms.in_scale[days, best], share[days, best]
    top = odds.max(axis=1)
    # Odds this far under the best add nothing to the mean, and are slow to raise to a power.
    mean = np.exp(np.maximum(odds - top[:, None], -50)).mean(axis=1)
    return {
        "position": best,
        "share": share,
        "gain": gains[days, best],
        "odds": top,
        "mean_odds": top + np.log(mean),
        "stuck_misfit": fits.misfit(gains[days, best]),
        "level": fits.curves.level * fits.scale / np.maximum(1 + share * in_scale, 0.05),
    }


def _part_day(
    plain: DayFits, whole: Columns, windows: Floats, min_share: float, uncertainty: Uncertainty
) -> Columns:
    """The best account with trackers stuck for some hours, on days that leave room for one."""
    curves, nothing = plain.curves, np.zeros(len(plain.scale))
    found = whole | {"gain": nothing - np.inf, "first_point": nothing, "last_point": nothing}
    left = plain.squares - whole["gain"].clip(min=0)
    # Noise alone leaves about one unit of squares at each point.
    room = left - 0.5 * curves.is_valid.sum(axis=1)
    days = np.flatnonzero(room > _PART_DAY_ODDS * uncertainty.inflation / 2)
    if not days.size:
        return found

    def weigh(fits: DayFits) -> Columns:
        terms = fits.terms(fits.curves.stuck_signatures(), windows)
        return _best(fits, terms, min_share, uncertainty)

    part = _in_blocks(curves.take(days), curves.stuck.shape[1] * len(windows), weigh)
    part["position"], window = np.divmod(part["position"], len(windows))
    part["first_point"] = windows.argmax(axis=1)[window]
    part["last_point"] = part["first_point"] + windows.sum(axis=1)[window] - 1
    found = {name: values.copy() for name, values in found.items()}
    for name, values in part.items():
        found[name][days] = values
    return found
