"""Accounts of a day's curve: stuck trackers, a change of capacity, or shade at low sun.

Each account is tracking plus a multiple of one signature. All are fitted at once, by weighted
least squares that also allows for a free scale and for the usual small errors of any model.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from models_py.arrays import Flags, Floats
from models_py.trackers.label_free.curves import Curves

_TINY = 1e-12
_SHADE_DEPTHS = 7
# A day may be smooth and still have the wrong sky, so none is much more exact than usual.
_MIN_VARIANCE = 0.8
# Neighbours may shade a healthy array up to this sun elevation, which mimics a stuck one.
_MAX_SHADE_ELEVATION_DEG = 35.0


class Terms(NamedTuple):
    """For each day and signature: its product with the residual, its size, its part in scale."""

    match: Floats
    size: Floats
    in_scale: Floats


class DayFits:
    """Tracking fitted to each day. `change` is a further signature that is allowed freely."""

    def __init__(self, curves: Curves, change: Floats | None = None) -> None:
        self.curves = curves
        self.weight = curves.is_valid / curves.noise
        free = [curves.tracking] if change is None else [curves.tracking, change]
        # Against the other inverters most errors of the sky are nil, and need no fitting.
        self._kinds = curves.spread.sum(axis=0) > 0
        sized = curves.errors[:, :, self._kinds] * curves.spread[:, None, self._kinds]
        errors = np.concatenate([np.stack(free, axis=2), sized], 2) * self.weight[:, :, None]
        penalty = np.diag([1e-6] * len(free) + [1.0] * sized.shape[2])
        inverse = np.linalg.inv(errors.transpose(0, 2, 1) @ errors + penalty)
        self._basis = errors @ np.linalg.cholesky(inverse)
        self._to_scale = (errors @ inverse)[:, :, 0]
        weighted = self.weight * curves.measured / curves.gain
        self.residual = weighted - self._explained(weighted)
        self.scale = (self._to_scale * weighted).sum(axis=1)
        self.scale_error = np.sqrt(inverse[:, 0, 0])
        self.squares = (self.residual * weighted).sum(axis=1)
        self._errors, self._inverse, self._weighted = errors, inverse, weighted
        self._freedom = np.maximum(curves.is_valid.sum(axis=1) - 3, 1)

    def sky_errors(self) -> tuple[Floats, Floats]:
        """Each error's likeliest multiple, in standard deviations, and how far the day fixes it."""
        likeliest, known = np.zeros((2, len(self.scale), len(self._kinds)))
        first = self._errors.shape[2] - self._kinds.sum()
        found = self._weighted[:, None] @ self._errors @ self._inverse
        likeliest[:, self._kinds] = found[:, 0, first:]
        known[:, self._kinds] = 1 - np.einsum("dii->di", self._inverse)[:, first:]
        return likeliest, known

    def terms(self, signatures: np.ndarray, windows: Floats | None = None) -> Terms:
        """`signatures` is days by kinds by points. Each is taken within each of `windows`."""
        weighted = signatures * self.weight[:, None]
        if windows is None:
            sums = weighted @ np.dstack([self.residual, self._to_scale, self._basis])
            explained = sums[:, :, 2:]
            size = np.einsum("dkp,dkp->dk", weighted, weighted)
            size -= np.einsum("dke,dke->dk", explained, explained)
            return Terms(sums[:, :, 0], np.maximum(size, _TINY), sums[:, :, 1])

        stretches: Floats = windows

        def summed(values: Floats, masks: Floats = stretches) -> Floats:
            return (values.reshape(-1, masks.shape[1]) @ masks.T).reshape(len(values), -1)

        size = summed(weighted**2, windows**2)
        for error in np.moveaxis(self._basis, 2, 0):
            part = summed(weighted * error[:, None])
            size -= np.square(part, out=part)
        return Terms(
            summed(weighted * self.residual[:, None]),
            np.maximum(size, _TINY, out=size),
            summed(weighted * self._to_scale[:, None]),
        )

    def overlaps(self, signatures: np.ndarray) -> Floats:
        """The products of each day's signatures with each other, beyond what tracking explains."""
        weighted = signatures * self.weight[:, None]
        explained = weighted @ self._basis
        return weighted @ weighted.transpose(0, 2, 1) - explained @ explained.transpose(0, 2, 1)

    def normal_equations(self, design: sparse.csr_array, target: Floats) -> tuple[Floats, Floats]:
        """Those of fitting `target` by the columns of `design`, which has a row for each point."""
        weighted = sparse.diags_array(self.weight.ravel()) @ design
        # A block on the diagonal for each day.
        days = np.arange(len(self._basis) + 1)
        basis = sparse.bsr_array((self._basis.transpose(0, 2, 1), days[:-1], days)).tocsr()
        explained, target = (basis @ weighted).toarray(), self.weight * target
        products = (weighted.T @ weighted).toarray() - explained.T @ explained
        return products, weighted.T @ (target - self._explained(target)).ravel()

    def share(self, terms: Terms) -> Floats:
        """The multiple of each signature that fits best, as a share of the array."""
        amount = terms.match / terms.size
        return amount / np.maximum(self.scale[:, None] - amount * terms.in_scale, 0.05)

    def gain(self, terms: Terms, share: Floats) -> Floats:
        """How much each signature, at that share, lowers the sum of squares."""
        amount = share * self.scale[:, None] / np.maximum(1 + share * terms.in_scale, 0.05)
        return 2 * amount * terms.match - amount**2 * terms.size

    def variance(self, gain: Floats) -> Floats:
        """Each day's noise, in units of the usual, once `gain` is explained."""
        return np.maximum((self.squares - gain) / self._freedom, _MIN_VARIANCE)

    def misfit(self, gain: Floats) -> Floats:
        """The distance left between the curves, as a share of the measured one."""
        size = ((self.weight * self.curves.measured) ** 2).sum(axis=1)
        return np.sqrt(np.maximum(self.squares - gain, 0) / (size + _TINY))

    def _explained(self, weighted: Floats) -> Floats:
        return (self._basis @ (weighted[:, None] @ self._basis).transpose(0, 2, 1))[:, :, 0]


def shade_gain(fits: DayFits) -> Floats:
    """The gain of a beam that fades below some elevation of the sun, as neighbours shade it."""
    curves = fits.curves
    elevations = np.linspace(0, _MAX_SHADE_ELEVATION_DEG, _SHADE_DEPTHS + 1)[1:, None]
    up = curves.up[:, None]
    hidden = 1 - up / np.maximum(np.sin(np.radians(elevations)), up)
    terms = fits.terms(-hidden * (curves.beam_share * curves.tracking)[:, None])
    return fits.gain(terms, np.clip(fits.share(terms), 0, 1.2)).max(axis=1)


def capacity_change(fits: DayFits) -> tuple[Floats, Floats]:
    """The gain and signature of the best change of height: an outage, sliding snow or a shadow."""
    count = fits.curves.tracking.shape[1]
    shapes, is_sudden = _changes(count)
    if not fits.curves.may_have_snow.any():
        shapes, is_sudden = shapes[is_sudden], is_sudden[is_sudden]
    terms = fits.terms(fits.curves.tracking[:, None], shapes)
    is_allowed = is_sudden | fits.curves.may_have_snow[:, None]
    gains = np.where(is_allowed & (terms.size > 1e-3), terms.match**2 / terms.size, 0)
    change = shapes[gains.argmax(axis=1)] * fits.curves.tracking
    windows, beam = windows_of(count, 1), fits.curves.beam_part
    shade = fits.terms(-beam[:, None], windows)
    shaded = np.where((shade.size > 1e-3) & (shade.match > 0), shade.match**2 / shade.size, 0)
    is_shade = shaded.max(axis=1) > gains.max(axis=1)
    change = np.where(is_shade[:, None], windows[shaded.argmax(axis=1)] * beam, change)
    return np.maximum(gains.max(axis=1), shaded.max(axis=1)), change


@cache
def _changes(count: int) -> tuple[Floats, Flags]:
    """Every stretch and every ramp of `count` points, and which of them are sudden."""
    start, end = np.array(np.triu_indices(count + 1, 1))[:, :, None]
    ramps = np.clip((np.arange(count) + 1 - start) / (end - start), 0, 1)
    is_sudden = np.r_[np.ones(len(ramps), dtype=bool), (end - start)[:, 0] <= 2]
    return np.vstack([windows_of(count, 1), ramps]), is_sudden


@cache
def windows_of(count: int, least: int, step: int = 1) -> Floats:
    """Every stretch of at least `least` of `count` points, with its ends at every `step`."""
    edges = np.unique(np.r_[np.arange(0, count, step), count])
    start, end = (edges[at][:, None] for at in np.triu_indices(len(edges), 1))
    is_inside = (np.arange(count) >= start) & (np.arange(count) < end)
    return is_inside[(end - start)[:, 0] >= min(least, count)].astype(float)
