"""Which tilted pyranometers can be trusted over one half day."""

import warnings
from typing import NamedTuple

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.quality.options import SensorOptions

SOUND = "sound"
GAPPY = "samples_missing"
# Under this irradiance in W/m2, a sensor's offset can hide all the light there is.
_DIM_W_M2 = 50.0


class Shapes(NamedTuple):
    """What a sensor would read under some sky, in W/m2. Time runs along the last axis.

    `tracking` has a row for the likeliest diffuse share, then one for each share that is also
    plausible. `held` has a row for lying flat, then one for each other way to be stuck.
    """

    tracking: Floats
    held: Floats

    def at(self, samples: Ints) -> "Shapes":
        return Shapes(self.tracking[:, samples], self.held[:, samples])


def status_of(reason: str, is_tracker: bool) -> str:
    """`available`, `stow` or `unavailable`. Only a tracker can stow."""
    if reason == SOUND:
        return "available"
    return "stow" if is_tracker and reason in ("lies_flat", "stuck_tilted") else "unavailable"


def without_dark(readings: Floats, ghi: Floats, options: SensorOptions) -> Floats:
    """Sensors by samples, with NaN where one sees next to nothing of the light the others see."""
    light = np.fmax(np.fmax.reduce(readings, axis=0), ghi)
    return np.where((light > _DIM_W_M2) & (readings < options.dark_share * light), np.nan, readings)


def judge_half_day(
    readings: Floats,
    ghi: Floats,
    clear: Shapes,
    modelled: Shapes | None,
    *,
    interval_s: float,
    options: SensorOptions,
    is_fixed: bool = False,
) -> list[str]:
    """Why each sensor is or is not to be trusted.

    `readings` is sensors by daylight samples, NaN where not valid. `clear` holds the shapes under
    a clear sky, and `modelled` those under the measured one, if there is a mount to model.
    The reasons are `sound`, `samples_missing`, `no_variation`, `lies_flat`, `stuck_tilted`,
    `too_low`, `too_high` and `far_from_others`.
    """
    reasons = np.full(len(readings), SOUND, dtype=object)

    def rule_out(is_faulty: Flags, reason: str) -> None:
        reasons[is_faulty & (reasons == SOUND)] = reason

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        rule_out(_is_lifeless(readings, ghi, clear.tracking[0], options), "no_variation")
        readings = without_dark(readings, ghi, options)
        rule_out(np.isfinite(readings).mean(axis=1) < options.min_coverage, GAPPY)
        is_ghi_usable = (
            np.isfinite(ghi).mean() >= options.min_coverage
            and not _is_lifeless(ghi[None], np.fmax.reduce(readings), clear.held[0], options)[0]
        )
        if modelled and is_ghi_usable:
            readings = np.where(np.isnan(ghi), np.nan, readings)
        else:
            modelled = None
        width = max(round(options.smoothing_minutes * 60 / interval_s), 1)
        curves, clear = _smoothed(readings, width), Shapes(*(_smoothed(s, width) for s in clear))
        if modelled:
            modelled = Shapes(*(_smoothed(shapes, width) for shapes in modelled))

        # A fixed plane is so like the horizontal that haze alone can make one look like the other.
        if modelled or not is_fixed:
            is_flat, is_tilted = _held(curves, reasons == SOUND, clear, modelled, options)
            rule_out(is_flat, "lies_flat")
            rule_out(is_tilted, "stuck_tilted")

        over_clear = _levels(curves, clear.tracking)[:, 0]
        over_model = _levels(curves, modelled.tracking) if modelled else over_clear[:, None]
        if modelled:
            rule_out(over_model.max(axis=1) < 1 - options.max_model_gap, "too_low")
            # Pyranometers fail low, so a reading above the model alone casts doubt on GHI instead.
            is_high = over_model.min(axis=1) > 1 + options.max_model_gap
            rule_out(is_high & (over_clear > options.max_over_clear_sky), "too_high")
        is_left = reasons == SOUND
        if is_left.sum() > 1:
            ceiling = 1 + (options.gain_doubt if modelled else options.clear_sky_doubt)
            is_plausible = over_model.min(axis=1) <= ceiling
            is_apart = np.zeros(len(curves), dtype=bool)
            is_apart[is_left] = _is_apart(curves[is_left], is_plausible[is_left], options)
            rule_out(is_apart, "far_from_others")
    return list(reasons)


def _is_lifeless(readings: Floats, other: Floats, clear: Floats, options: SensorOptions) -> Flags:
    """Whether each sensor is dark throughout, or constant while the clear sky is not."""
    peak = np.fmax.reduce(readings, axis=1)
    # The darkest overcast still passes a hundredth of the clear sky.
    light = np.fmax.reduce(np.r_[peak, other, clear.max() / 4])
    is_dark = (light > _DIM_W_M2) & (peak < options.dark_share * light)
    is_constant = peak - np.fmin.reduce(readings, axis=1) <= options.min_variation * peak
    is_valid = np.isfinite(readings)
    clear_seen = np.where(is_valid, clear, np.nan)
    should_vary = np.fmin.reduce(clear_seen, axis=1) < np.fmax.reduce(clear_seen, axis=1) / 2
    return is_dark | is_constant & should_vary & (is_valid.sum(axis=1) >= options.min_shape_samples)


def _held(
    curves: Floats, is_live: Flags, clear: Shapes, modelled: Shapes | None, options: SensorOptions
) -> tuple[Flags, Flags]:
    """Which sensors lie flat, and which stand at another angle."""
    shapes = modelled or clear
    doubt = options.gain_doubt if modelled else options.clear_sky_doubt
    tracking, held = (_misfits(curves, rows, doubt) for rows in shapes)
    least = held.min(axis=1)
    is_held = (least < options.close_misfit) & (
        tracking.min(axis=1) > np.maximum(options.decisive_ratio * least, options.close_misfit)
    )
    is_flat = is_held & (held[:, 0] <= options.decisive_ratio * least)

    # Under cloud the model is unsure how much a tracker gains, but a sensor that does track shows.
    gain = shapes.tracking[0] / shapes.held[0] - 1
    peers = curves[is_live & ~is_held]
    if len(peers) and modelled:
        is_usable_reference = _gains_on(peers, modelled.held[:1], gain, options)[:, 0]
        if is_usable_reference.any():
            to_trackers = _misfits(
                curves, np.nanmean(peers[is_usable_reference], axis=0)[None], doubt
            )[:, 0]
            is_flat |= (held[:, 0] < options.close_misfit) & (
                to_trackers > options.decisive_ratio * held[:, 0]
            )
    elif len(peers):
        is_flat |= _gains_on(peers, curves, gain, options).any(axis=0)
    has_shape = np.isfinite(curves).sum(axis=1) >= options.min_shape_samples
    return is_flat & has_shape, is_held & has_shape


def _gains_on(upper: Floats, level: Floats, gain: Floats, options: SensorOptions) -> Flags:
    """Whether each of `upper` departs from each of `level` as a tracker does from a flat plane."""
    excess = upper[:, None] - level
    expected = np.where(np.isnan(excess), np.nan, level * gain)
    strength = np.nansum(excess * expected, axis=-1) / np.nansum(expected**2, axis=-1)
    rest = _rms(excess - strength[..., None] * expected) / np.nanmean(upper, axis=1)[:, None]
    # A mere difference of calibration must not pass for tracking.
    alike = _misfits(upper, level, np.inf)
    return (strength > 0) & (alike > options.close_misfit) & (alike > options.decisive_ratio * rest)


def _is_apart(curves: Floats, is_plausible: Flags, options: SensorOptions) -> Flags:
    """Which sensors are outside the largest group that agrees.

    Of equal groups the brightest plausible one wins, since dirt, shade and wear lower a reading.
    """
    ratios = _levels(curves, curves)
    agrees = ~(np.maximum(ratios, ratios.T) > 1 + options.max_disagreement)
    best = np.lexsort((np.nanmean(ratios, axis=1), is_plausible, agrees.sum(axis=1)))[-1]
    return ~agrees[best]


def _levels(curves: Floats, shapes: Floats) -> Floats:
    """Each curve's sum over each shape's, on the samples that both have."""
    is_shared = np.isfinite(curves[:, None] + shapes)
    own, other = (np.where(is_shared, one, 0).sum(axis=-1) for one in (curves[:, None], shapes))
    return own / other


def _misfits(curves: Floats, shapes: Floats, doubt: float) -> Floats:
    """The misfit of each curve to each shape, which may be scaled by up to `doubt`."""
    scale = np.clip(_levels(curves, shapes), 1 - doubt, 1 + doubt)
    return _rms(curves[:, None] - scale[..., None] * shapes) / np.nanmean(curves, axis=1)[:, None]


def _rms(differences: Floats) -> Floats:
    return np.sqrt(np.nansum(differences**2, axis=-1) / np.isfinite(differences).sum(axis=-1))


def _smoothed(rows: Floats, width: int) -> Floats:
    """A centred moving mean over about `width` samples. Gaps stay gaps."""
    if width == 1:
        return rows
    at = np.arange(rows.shape[1])
    first, end = np.maximum(at - width // 2, 0), np.minimum(at + width // 2 + 1, len(at))
    is_valid = np.isfinite(rows)
    totals = np.zeros((2, len(rows), len(at) + 1))
    totals[..., 1:] = np.cumsum([np.where(is_valid, rows, 0), is_valid], axis=-1)
    sums, counts = totals[..., end] - totals[..., first]
    return np.where(is_valid, sums / counts, np.nan)
