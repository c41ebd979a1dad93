"""Which tilted pyranometers can be trusted over each half day."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.ndimage import correlate1d

from models_py.arrays import Flags, Floats, divide, only
from models_py.quality.options import SensorOptions

SOUND = "sound"
GAPPY = "samples_missing"
CONTRADICTED = "contradicted"
# Under this irradiance in W/m2, a sensor's offset can hide all the light there is.
_DIM_W_M2 = 50.0
# Less of a half day than this is too little to vouch for a sensor.
_MIN_COVERAGE = 0.5
# A cloud crosses a large field well within this time.
_SMOOTHING_MINUTES = 50.0
# Even a plane that faces away from the sun gets more than this share of the best one's light.
_DARK_SHARE = 0.02
# Daylight changes by far more than this share of its peak over a half day.
_MIN_VARIATION = 0.02
# With fewer samples, some wrong shape always fits.
_MIN_SHAPE_SAMPLES = 4
# Two sound pyranometers, with their dirt and calibration, differ by less than this.
_GAIN_DOUBT = 0.07
# Haze moves a cloudless day this far from the modelled clear sky.
_CLEAR_SKY_DOUBT = 0.15
# A misfit is an RMS difference over the mean reading. Noise and the sky model account for this one.
_CLOSE_MISFIT = 0.05
# One account beats another when its misfit is smaller by this factor.
_DECISIVE_RATIO = 2.5
# Bright cloud edges and snow lift a half day above the clear sky, but not by this factor.
_MAX_OVER_CLEAR_SKY = 1.4


class Shapes(NamedTuple):
    """What a sensor would read under some sky, in W/m2. Time runs along the last axis.

    `tracking` has a row for the likeliest diffuse share, then one for each share that is also
    plausible. `held` has a row for lying flat, then one for each other way to be stuck.
    """

    tracking: Floats
    held: Floats


def without_dark(readings: Floats, ghi: Floats) -> Floats:
    """Sensors by samples, with NaN where one sees next to nothing of the light the others see."""
    brightest = np.fmax(np.fmax.reduce(readings, axis=-2), ghi)[..., None, :]
    return only(readings, ~_is_dark(readings, brightest))


def _is_dark(values: Floats, brightest: Floats) -> Flags:
    return (brightest > _DIM_W_M2) & (values < _DARK_SHARE * brightest)


def judge_half_days(
    readings: Floats,
    ghi: Floats,
    clear: Shapes,
    modelled: Shapes | None,
    *,
    interval_s: float,
    options: SensorOptions,
    is_fixed: bool,
    is_contradicted: Flags,
) -> np.ndarray:
    """Why each sensor is or is not to be trusted, as half days by sensors.

    `readings` is half days by sensors by daylight samples, NaN where not valid, and the other
    arrays have half days first too. All are NaN after the end of a shorter half day. `clear` has
    the shapes under a clear sky, and `modelled` those under the measured one, if there is a mount.
    The reasons are `sound`, `samples_missing`, `no_variation`, `lies_flat`, `stuck_tilted`,
    `too_low`, `too_high`, `far_from_others`, and `contradicted` where the whole record says so.
    """
    least_count = _MIN_COVERAGE * np.isfinite(clear.tracking[:, :1]).sum(axis=2)
    width = max(round(_SMOOTHING_MINUTES * 60 / interval_s), 1)

    def smoothed(shapes: Shapes, halves: Flags) -> Shapes:
        return Shapes(*(_smoothed(rows[halves], width) for rows in shapes))

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        reasons = np.full(readings.shape[:2], SOUND, dtype=object)
        reasons[_is_lifeless(readings, ghi, clear.tracking[:, 0])] = "no_variation"
        readings = without_dark(readings, ghi)
        _rule_out(reasons, np.isfinite(readings).sum(axis=2) < least_count, GAPPY)
        brightest = np.fmax.reduce(readings, axis=1)
        has_model = (
            (np.isfinite(ghi).sum(axis=1) >= least_count[:, 0])
            & ~_is_lifeless(ghi[:, None], brightest, clear.held[:, 0])[:, 0]
            & (modelled is not None)
        )
        readings = np.where((np.isnan(ghi) & has_model[:, None])[:, None], np.nan, readings)
        for halves, sky in ((has_model, modelled), (~has_model, None)):
            if halves.any():
                reasons[halves] = _by_shape(
                    reasons[halves],
                    _smoothed(readings[halves], width),
                    smoothed(clear, halves),
                    smoothed(sky, halves) if sky else None,
                    options,
                    is_fixed=is_fixed,
                    is_contradicted=is_contradicted[halves],
                )
    return reasons


def _rule_out(reasons: np.ndarray, is_faulty: Flags, reason: str) -> None:
    reasons[is_faulty & (reasons == SOUND)] = reason


def _by_shape(
    reasons: np.ndarray,
    curves: Floats,
    clear: Shapes,
    modelled: Shapes | None,
    options: SensorOptions,
    *,
    is_fixed: bool,
    is_contradicted: Flags,
) -> np.ndarray:
    # A fixed plane is so like the horizontal that haze alone can make one look like the other.
    if modelled or not is_fixed:
        is_flat, is_tilted = _held(curves, reasons == SOUND, clear, modelled)
        _rule_out(reasons, is_flat, "lies_flat")
        _rule_out(reasons, is_tilted, "stuck_tilted")

    over_clear = _levels(curves, clear.tracking)[..., 0]
    over_model = _levels(curves, modelled.tracking) if modelled else over_clear[..., None]
    if modelled:
        _rule_out(reasons, over_model.max(axis=2) < 1 - options.max_model_gap, "too_low")
        # Pyranometers fail low, so a reading above the model alone casts doubt on GHI instead.
        is_high = over_model.min(axis=2) > 1 + options.max_model_gap
        _rule_out(reasons, is_high & (over_clear > _MAX_OVER_CLEAR_SKY), "too_high")
    reasons[is_contradicted & ((reasons == SOUND) | (reasons == GAPPY))] = CONTRADICTED
    ceiling = 1 + (_GAIN_DOUBT if modelled else _CLEAR_SKY_DOUBT)
    is_apart = _is_apart(curves, reasons == SOUND, over_model.min(axis=2) <= ceiling, options)
    _rule_out(reasons, is_apart, "far_from_others")
    return reasons


def _is_lifeless(readings: Floats, other: Floats, clear: Floats) -> Flags:
    """Whether each sensor is dark throughout, or constant while the clear sky is not."""
    peak = np.fmax.reduce(readings, axis=2)
    # The darkest overcast still passes a hundredth of the clear sky.
    brightest = np.fmax.reduce(np.c_[peak, other, clear / 4], axis=1)[:, None]
    is_constant = peak - np.fmin.reduce(readings, axis=2) <= _MIN_VARIATION * peak
    is_valid = np.isfinite(readings)
    clear_seen = np.where(is_valid, clear[:, None], np.nan)
    should_vary = np.fmin.reduce(clear_seen, axis=2) < np.fmax.reduce(clear_seen, axis=2) / 2
    is_constant &= should_vary & (is_valid.sum(axis=2) >= _MIN_SHAPE_SAMPLES)
    return np.asarray(is_constant | _is_dark(peak, brightest))


def _held(
    curves: Floats, is_live: Flags, clear: Shapes, modelled: Shapes | None
) -> tuple[Flags, Flags]:
    """Which sensors lie flat, and which stand at another angle."""
    shapes = modelled or clear
    tolerance = _GAIN_DOUBT if modelled else _CLEAR_SKY_DOUBT
    tracking, held = (_misfits(curves, rows, tolerance) for rows in shapes)
    least, to_flat = held.min(axis=2), held[..., 0]
    is_held = (least < _CLOSE_MISFIT) & (
        tracking.min(axis=2) > np.maximum(_DECISIVE_RATIO * least, _CLOSE_MISFIT)
    )
    is_flat = is_held & (to_flat <= _DECISIVE_RATIO * least)

    # Under cloud the model is unsure how much a tracker gains, but a sensor that does track shows.
    gain = shapes.tracking[:, :1] / shapes.held[:, :1] - 1
    is_peer = (is_live & ~is_held)[..., None]
    if modelled:
        is_tracking = is_peer & _gains_on(curves, modelled.held[:, :1], gain)
        mean = np.nanmean(np.where(is_tracking, curves, np.nan), axis=1, keepdims=True)
        to_trackers = _misfits(curves, mean, tolerance)[..., 0]
        is_flat |= (to_flat < _CLOSE_MISFIT) & (to_trackers > _DECISIVE_RATIO * to_flat)
    else:
        is_flat |= (is_peer & _gains_on(curves, curves, gain)).any(axis=1)
    has_shape = np.isfinite(curves).sum(axis=2) >= _MIN_SHAPE_SAMPLES
    return is_flat & has_shape, is_held & has_shape


def _gains_on(upper: Floats, level: Floats, gain: Floats) -> Flags:
    """Whether each of `upper` departs from each of `level` as a tracker does from a flat plane."""
    excess = upper[:, :, None] - level[:, None]
    expected = np.where(np.isnan(excess), np.nan, (level * gain)[:, None])
    strength = np.nansum(excess * expected, axis=-1) / np.nansum(expected**2, axis=-1)
    rest = _rms(excess - strength[..., None] * expected) / np.nanmean(upper, axis=2, keepdims=True)
    # A mere difference of calibration must not pass for tracking.
    alike = _misfits(upper, level, np.inf)
    return (strength > 0) & (alike > _CLOSE_MISFIT) & (alike > _DECISIVE_RATIO * rest)


def _is_apart(curves: Floats, is_left: Flags, is_plausible: Flags, options: SensorOptions) -> Flags:
    """Which sensors are outside the largest group that agrees, among those that are left.

    Of equal groups the brightest plausible one wins, since dirt, shade and wear lower a reading.
    """
    are_left = is_left[:, :, None] & is_left[:, None]
    ratios = np.where(are_left, _levels(curves, curves), np.nan)
    agrees = are_left & ~(np.maximum(ratios, ratios.swapaxes(1, 2)) > 1 + options.max_disagreement)
    best = np.lexsort((np.nanmean(ratios, axis=2), is_plausible, agrees.sum(axis=2)))[:, -1]
    return ~agrees[np.arange(len(best)), best]


def _levels(curves: Floats, shapes: Floats) -> Floats:
    """Each curve's sum over each shape's, on the samples that both have."""
    both = curves[:, :, None], shapes[:, None]
    is_shared = np.isfinite(both[0] + both[1])
    own, other = (np.where(is_shared, one, 0).sum(axis=-1) for one in both)
    return own / other


def _misfits(curves: Floats, shapes: Floats, tolerance: float) -> Floats:
    """The misfit of each curve to each shape, which may be scaled by up to `tolerance`."""
    scale = np.clip(_levels(curves, shapes), 1 - tolerance, 1 + tolerance)
    differences = curves[:, :, None] - scale[..., None] * shapes[:, None]
    return _rms(differences) / np.nanmean(curves, axis=2, keepdims=True)


def _rms(differences: Floats) -> Floats:
    return np.sqrt(np.nansum(differences**2, axis=-1) / np.isfinite(differences).sum(axis=-1))


def _smoothed(rows: Floats, width: int) -> Floats:
    """A centred moving mean over about `width` samples. Gaps stay gaps."""
    is_valid, window = np.isfinite(rows), np.ones(width // 2 * 2 + 1)
    sums, counts = correlate1d([np.where(is_valid, rows, 0), is_valid], window, mode="constant")
    return only(divide(sums, counts), is_valid)
