"""How strongly each day speaks for stuck trackers, and which."""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from models_py.arrays import Flags, Floats, Ints
from models_py.trackers.label_free.curves import Curves
from models_py.trackers.label_free.day_fits import (
    DayFits,
    Normal,
    Terms,
    capacity_change,
    shade_gain,
    stuck_signatures,
    windows_of,
)
from models_py.trackers.options import TrackerOptions

# Days times signatures weighed at once.
_BLOCK_CELLS = 600_000


class Doubt(NamedTuple):
    """How much less sure a day is than its noise suggests."""

    # Errors of neighbouring points go together, which multiplies the variance of any share.
    inflation: float
    # The share by which a healthy day of this plant can seem stuck.
    share: float


class Evidence(NamedTuple):
    """What each day of `curves` says. `days` has its best account and those of the rivals.

    The rest lets a spell weigh any pose on it. `change` is the change of capacity that the day
    was allowed, and `noise` the variance of a unit of its weighted squares.
    """

    days: pd.DataFrame
    curves: Curves
    normal: Normal
    change: Floats
    terms: Terms
    scale: Floats
    scale_error: Floats
    noise: Floats
    share_error: Floats

    @property
    def level(self) -> Floats:
        return self.curves.level

    @property
    def has_peers(self) -> Flags:
        return self.curves.has_peers

    def variance(self, size: Floats, days: Ints | slice = slice(None)) -> Floats:
        """That of the gain of signatures of this `size`, which is days by two more axes."""
        return self.noise[days, None, None] + self.share_error[days, None, None] ** 2 * size

    def overlaps(self, days: Ints, positions: list[int] | slice = slice(None)) -> Floats:
        curves = self.curves.take(days)
        fits = DayFits(curves, self.normal.take(days), self.change[days])
        return fits.overlaps(stuck_signatures(curves)[:, positions])


def joined(parts: list[Evidence], curves: Curves) -> Evidence:
    """The evidence on all days of `curves`, from that on parts of them."""
    order = np.argsort(np.concatenate([part.curves.day for part in parts]))

    def together(get: Callable[[Evidence], Floats]) -> Floats:
        return np.concatenate([get(part) for part in parts])[order]

    return Evidence(
        pd.concat([part.days for part in parts]).iloc[order].reset_index(drop=True),
        curves,
        Normal(*(together(attrgetter(f"normal.{name}")) for name in ("gain", "noise", "spread"))),
        together(attrgetter("change")),
        Terms(*(together(attrgetter(f"terms.{name}")) for name in Terms._fields)),
        *(together(attrgetter(name)) for name in ("scale", "scale_error", "noise", "share_error")),
    )


def in_blocks(
    curves: Curves,
    normal: Normal,
    cells_per_day: int,
    weigh: Callable[[Curves, Normal], pd.DataFrame],
) -> pd.DataFrame:
    size = max(1, _BLOCK_CELLS // cells_per_day)
    blocks: Iterator[slice] = (slice(at, at + size) for at in range(0, len(curves.day), size))
    return pd.concat(
        [weigh(curves.take(one), normal.take(one)) for one in blocks], ignore_index=True
    )


def screen(
    curves: Curves, normal: Normal, min_share: float, doubt: Doubt, options: TrackerOptions
) -> pd.DataFrame:
    """A first look at each day, against trackers stuck for all of it and against shade."""

    def weigh(block: Curves, usual: Normal) -> pd.DataFrame:
        fits = DayFits(block, usual)
        terms = fits.terms(stuck_signatures(block))
        found = _best(fits, terms, min_share, doubt)
        free = terms.match**2 / terms.size * (terms.match > 0)
        variance = fits.variance(free.max(axis=1))
        return found.assign(
            free_share=fits.share(terms)[np.arange(len(free)), free.argmax(axis=1)].clip(min=0),
            # Over all positions, so that either sign of any departure counts.
            departure=np.sqrt((terms.match**2 / terms.size).mean(axis=1) / variance),
            share_error=np.sqrt(variance / np.quantile(terms.size, 0.25, axis=1)),
            tracking_misfit=fits.misfit(np.zeros(len(free))),
            shade_misfit=fits.misfit(shade_gain(fits, options)),
        )

    return in_blocks(curves, normal, curves.stuck[0].size, weigh)


def capacity_misfits(curves: Curves, normal: Normal) -> Floats:
    """How well a change of capacity explains each day."""

    def weigh(block: Curves, usual: Normal) -> pd.DataFrame:
        fits = DayFits(block, usual)
        return pd.DataFrame(fits.misfit(capacity_change(fits)[0]))

    return in_blocks(curves, normal, curves.tracking.shape[1] ** 2, weigh).to_numpy()[:, 0]


def weigh_days(
    curves: Curves,
    normal: Normal,
    min_share: float,
    doubt: Doubt,
    point_s: float,
    options: TrackerOptions,
) -> Evidence:
    """The best stuck account of each day, with its log odds against tracking and its rivals."""
    count = curves.tracking.shape[1]
    step = max(1, round(3600 / point_s))
    windows = windows_of(count, round(options.min_stuck_hours * 3600 / point_s), step)

    kept: list[tuple[Floats, ...]] = []

    def weigh(block: Curves, usual: Normal) -> pd.DataFrame:
        signatures = stuck_signatures(block)
        plain = DayFits(block, usual)
        whole = _best(plain, plain.terms(signatures), min_share, doubt)
        part = _part_day(block, usual, plain, whole, windows, min_share, doubt, options)
        changed, change = capacity_change(plain)
        unit = (
            2
            * plain.variance(np.fmax(changed, np.fmax(whole["gain"], part["gain"])))
            * doubt.inflation
        )
        # Both rivals of a whole-day fault are chosen among many stretches, and pay for that.
        stuck_gain = np.fmax(whole["gain"], part["gain"] - options.capacity_odds * unit)
        changed = changed - options.capacity_odds * unit
        # A change of capacity that clearly explains the day best is allowed for from here on.
        has_changed = (changed - stuck_gain.clip(lower=0)) / unit > options.working_odds
        allowed = change * has_changed.to_numpy()[:, None]
        fits = DayFits(block, usual, allowed)
        terms = fits.terms(signatures)
        found = _best(fits, terms, min_share, doubt)
        noise = fits.variance(found["gain"].clip(lower=0).to_numpy()) * doubt.inflation
        kept.append((allowed, *terms, fits.scale, fits.scale_error * np.sqrt(noise), noise))
        nothing = np.zeros(len(found))
        is_part = (
            ~has_changed
            & ((part["gain"] - found["gain"].clip(lower=0)) / unit > options.part_day_odds)
            & (
                fits.misfit(nothing)
                > np.maximum(2 * part["stuck_misfit"], options.min_part_day_misfit)
            )
        )
        found = found.assign(first_point=0, last_point=count - 1).mask(is_part, part, axis=0)
        return found.assign(
            is_part_day=is_part,
            beam_share=(block.beam_share * block.tracking).sum(axis=1) / block.tracking.sum(axis=1),
            has_changed=has_changed,
            over_capacity=np.where(
                has_changed,
                np.inf,
                (found["gain"] - changed) / unit - is_part * options.capacity_odds,
            ),
            over_shade=(found["gain"] - shade_gain(fits, options)) / unit,
            tracking_misfit=fits.misfit(nothing),
            squares=fits.squares,
            has_peers=block.has_peers,
            may_have_snow=block.may_have_snow,
            tracking_level=block.level * fits.scale,
            contrast=np.sqrt(
                np.quantile(terms.size, 0.25, axis=1)
                / ((fits.weight * block.tracking) ** 2).sum(axis=1)
            ),
        )

    days = in_blocks(curves, normal, max(curves.stuck[0].size, count**2), weigh)
    change, match, size, in_scale, scale, scale_error, noise = map(
        np.concatenate, zip(*kept, strict=True)
    )
    terms, errors = Terms(match, size, in_scale), np.full(len(days), doubt.share)
    return Evidence(days, curves, normal, change, terms, scale, scale_error, noise, errors)


def _best(fits: DayFits, terms: Terms, min_share: float, doubt: Doubt) -> pd.DataFrame:
    """The likeliest signature with at least `min_share` stuck, and its log odds."""
    share = np.clip(fits.share(terms), min_share, 1)
    gains = fits.gain(terms, share)
    noise = fits.variance(np.maximum(gains.max(axis=1), 0))[:, None] * doubt.inflation
    odds = gains / (2 * (noise + doubt.share**2 * terms.size))
    # One position suffices for a failure. For working, the mean counts, since a dual-axis array
    # always has a few positions whose curve has the shape of tracking.
    days, best = np.arange(len(share)), gains.argmax(axis=1)
    in_scale, share = terms.in_scale[days, best], share[days, best]
    return pd.DataFrame(
        {
            "position": best,
            "share": share,
            "gain": gains[days, best],
            "odds": odds.max(axis=1),
            "mean_odds": logsumexp(odds, axis=1) - np.log(odds.shape[1]),
            "stuck_misfit": fits.misfit(gains[days, best]),
            "level": fits.curves.level * fits.scale / np.maximum(1 + share * in_scale, 0.05),
        }
    )


def _part_day(
    curves: Curves,
    normal: Normal,
    plain: DayFits,
    whole: pd.DataFrame,
    windows: Floats,
    min_share: float,
    doubt: Doubt,
    options: TrackerOptions,
) -> pd.DataFrame:
    """The best account with trackers stuck for some hours, on days that leave room for one."""
    found = whole.assign(gain=-np.inf, first_point=0, last_point=0)
    left = plain.squares - whole["gain"].clip(lower=0).to_numpy()
    # Noise alone leaves about one unit of squares at each point.
    room = left - 0.5 * curves.is_valid.sum(axis=1)
    days = np.flatnonzero(room > options.part_day_odds * doubt.inflation / 2)
    if not days.size:
        return found

    def weigh(block: Curves, usual: Normal) -> pd.DataFrame:
        fits = DayFits(block, usual)
        return _best(fits, fits.terms(stuck_signatures(block), windows), min_share, doubt)

    cells = curves.stuck.shape[1] * len(windows)
    part = in_blocks(curves.take(days), normal.take(days), cells, weigh).set_axis(days)
    position, window = np.divmod(part["position"].to_numpy(), len(windows))
    first = windows[window].argmax(axis=1)
    found.loc[days] = part.assign(
        position=position,
        first_point=first,
        last_point=first + windows[window].sum(axis=1).astype(int) - 1,
    )
    return found
