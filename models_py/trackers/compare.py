"""How well tracking, a stuck array and other accounts explain one day's curve."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats
from models_py.trackers.curves import DayCurves

# Power alone cannot resolve finer shares of an array than twentieths.
_MOST_SHARES = 20
# About half-hourly times at which snow may start or finish leaving the modules.
_RAMP_KNOTS = 24
_TINY = 1e-30


class Evidence(NamedTuple):
    """Misfits as shares of the measured curve's RMS, and scales as multiples of the model."""

    tracking_misfit: float
    stuck_misfit: float
    capacity_misfit: float
    shade_misfit: float
    contrast: float
    tracking_scale: float
    stuck_scale: float


def weigh(curves: DayCurves, ceiling_kw: float, may_have_snow: bool) -> Evidence:
    """Fit each account of the day, freely scaled.

    `contrast` is how far the nearest stuck curve would stay from perfect tracking under this
    sky. `capacity_misfit` is that of a tracking array whose size changes during the day, and
    `shade_misfit` that of one shaded when the sun is low.
    """
    measured, is_clipped = curves.measured, curves.is_clipped
    (tracking_misfit,), (tracking_scale,) = _fit(measured, is_clipped, curves.tracking[None])
    misfits, scales = _fit(measured, is_clipped, curves.stuck)
    ideal = np.minimum(tracking_scale * curves.tracking, ceiling_kw)
    return Evidence(
        tracking_misfit=tracking_misfit,
        stuck_misfit=misfits.min(),
        capacity_misfit=_capacity_misfit(curves, may_have_snow),
        shade_misfit=_fit(measured, is_clipped, curves.shaded)[0].min(),
        contrast=_fit(ideal, ideal >= ceiling_kw, curves.stuck)[0].min(),
        tracking_scale=tracking_scale,
        stuck_scale=scales[misfits.argmin()],
    )


def locate(curves: DayCurves, tracker_count: int) -> tuple[int, float]:
    """The position and the share of whole trackers, stuck together, that fit the day best."""
    count = min(tracker_count, _MOST_SHARES)
    shares = np.arange(count, 0, -1)[:, None, None] / count
    mixtures = shares * curves.stuck + (1 - shares) * curves.tracking
    misfits, _ = _fit(
        curves.measured, curves.is_clipped, mixtures.reshape(-1, len(curves.measured))
    )
    share, position = divmod(int(misfits.argmin()), len(curves.stuck))
    return position, float(shares[share, 0, 0])


def _fit(measured: Floats, is_clipped: Flags, shapes: Floats) -> tuple[Floats, Floats]:
    """Misfit and least-squares scale of each row of `shapes`."""
    counts = np.broadcast_to(~is_clipped, shapes.shape)
    # A clipped point counts only while the scaled shape falls short of it.
    for _ in range(3 if is_clipped.any() else 1):
        counted = shapes * counts
        scales = (counted * measured).sum(axis=1) / ((counted**2).sum(axis=1) + _TINY)
        counts = ~is_clipped | (scales[:, None] * shapes < measured)
    return _misfit(measured, is_clipped, scales[:, None] * shapes), scales


def _misfit(measured: Floats, is_clipped: Flags, fitted: Floats) -> Floats:
    errors = np.where(is_clipped, np.minimum(fitted - measured, 0), fitted - measured)
    return np.sqrt((errors**2).sum(axis=1) / ((measured**2).sum() + _TINY))


def _capacity_misfit(curves: DayCurves, may_have_snow: bool) -> float:
    """Tracking whose height steps (an inverter trips), drifts, or ramps (snow slides off)."""
    time = (curves.time_s - curves.time_s[0]) / np.ptp(curves.time_s)
    changes = [np.tri(len(time))[:-1], time]
    if may_have_snow:
        start, end = np.array(np.triu_indices(_RAMP_KNOTS, 1))[:, :, None] / (_RAMP_KNOTS - 1)
        changes.append(np.clip((time - start) / (end - start), 0, 1))
    # Least squares on tracking and one change: the change's own part fits what tracking leaves.
    unit = curves.tracking / (np.linalg.norm(curves.tracking) + _TINY)
    extra = np.vstack(changes) * unit
    extra -= (extra @ unit)[:, None] * unit
    amounts = extra @ curves.measured / ((extra**2).sum(axis=1) + _TINY)
    fitted = (unit @ curves.measured) * unit + amounts[:, None] * extra
    return float(_misfit(curves.measured, curves.is_clipped, fitted).min())
