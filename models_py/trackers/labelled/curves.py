"""Each day's measured and simulated power, on a fixed number of points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from models_py.arrays import Flags, Floats, Ints, only
from models_py.physics.irradiance import Sky, cell_irradiance
from models_py.physics.mounts import Mount
from models_py.trackers import Ratings
from models_py.trackers.labelled.similarity import pearson
from models_py.trackers.options import MIN_POINTS, OUTAGE_SHARE, TrackerOptions
from models_py.trackers.positions import stuck_positions
from models_py.trackers.power_model import PowerModel
from models_py.trackers.samples import History, Levels

# A clipped point has a say in the scale only on a day that has no other.
_CLIPPED_WEIGHT = 1e-4
# Points of some 20 minutes even out clouds that reach sensor and array at different times.
_POINT_COUNT = 36
# Less of a day has no shape to compare.
_MIN_HOURS = 3.0
# What a model misses by under a steady sky, as a share of the day's mean power.
_STEADY_ERROR = 0.005
# The share of the light's unsteadiness that shows as a further error.
_CLOUD_ERROR = 0.2
_TINY = 1e-30


@dataclass(frozen=True)
class DayCurves:
    """Arrays with a row per day. Power is in kW, simulated curves scaled to the measured one.

    `fixed` is the whole array in the position that correlates best. `mixed` is the best account
    with at least one tracker stuck: `stuck_share` of them, at `stuck_angle_deg`. `weight` is the
    trust in each point.
    """

    local_date: np.ndarray
    time_s: Floats
    measured: Floats
    tracking: Floats
    fixed: Floats
    mixed: Floats
    weight: Floats
    poa: Floats
    ghi: Floats
    clear_ghi: Floats
    beam_share: Floats
    stuck_share: Floats
    stuck_angle_deg: Floats
    stuck_azimuth_deg: Floats

    def __len__(self) -> int:
        return len(self.local_date)

    def arrays(self) -> list[np.ndarray]:
        return list(vars(self).values())

    def take(self, rows: Ints | Flags | slice) -> "DayCurves":
        return DayCurves(*(array[rows] for array in self.arrays()))

    @staticmethod
    def joined(parts: Sequence["DayCurves"]) -> "DayCurves":
        return DayCurves(*map(np.concatenate, zip(*(p.arrays() for p in parts), strict=True)))


def day_curves(
    samples: pd.DataFrame,
    mount: Mount,
    ratings: Ratings,
    interval_s: float,
    options: TrackerOptions,
) -> DayCurves | None:
    """The curves of the days with enough usable samples, by date; None if there are none.

    `samples` has a row per interval of daylight: `local_date`, `start_s`, `power_kw`, `zenith`,
    `azimuth`, `dni_extra`, `ghi` and `clear_ghi`, and perhaps `dhi`, `dni`, `temp_air` and
    `wind_speed`. A point is the mean of an equal share of the usable samples, so gaps are skipped
    rather than filled. A day depends on no other, so that new data cannot move a calibration. That
    is why the power model has typical coefficients rather than fitted ones. `interval_s` is the
    length of a sample in seconds.
    """
    if samples.empty:
        return None
    # A tilted sensor may be stuck too, and levels of power would come from other days.
    samples = samples.assign(reference=np.nan)
    history = History(samples, mount, ratings, interval_s, options, Levels(0.0, None))
    day, dates, power, sky = history.day, history.dates, history.power_kw, history.sky

    def daily(values: Floats) -> Floats:
        return np.bincount(day, np.nan_to_num(values), len(dates)).astype(float)

    ghi_sum = np.maximum(daily(sky.ghi), 1e-9)
    is_running = power > OUTAGE_SHARE * (daily(power) / ghi_sum)[day] * sky.ghi
    is_usable = history.is_usable & is_running & (sky.ghi > 0)
    counts = np.bincount(day[is_usable], minlength=len(dates))
    is_kept = counts >= max(MIN_POINTS, _MIN_HOURS * 3600 / interval_s)
    if not is_kept.any():
        return None
    mean = _averager(is_usable & is_kept[day], counts[is_kept])

    # Curves are freely scaled, so ratings and efficiencies do not matter.
    model = PowerModel(dc_capacity_kw=1, inverter_kw=1, k_t=ratings.gamma_pct_per_c / 100)
    poa, air, clear_ghi = history.poa, history.temp_air, history.clear_ghi
    measured, tracking = mean(power), mean(model.dc_power(poa, air))
    is_clipped = mean(power >= history.ceiling_kw) > 0
    weight = _weights(mean, day, sky.ghi, clear_ghi)
    weight *= np.where(is_clipped, _CLIPPED_WEIGHT, 1)
    weight /= weight.sum(axis=1, keepdims=True)
    point_sky = _mean_sky(sky, mean)
    fixed, mixed, share, angle_deg, azimuth_deg = _fit_stuck(
        measured, tracking, weight, point_sky, mean(air), model, mount
    )

    def fitted(curve: Floats) -> Floats:
        curve = _scaled(curve, measured, weight)
        return np.where(is_clipped, np.minimum(curve, measured), curve)

    return DayCurves(
        local_date=np.asarray(dates[is_kept], "datetime64[D]"),
        time_s=mean(history.start_s + interval_s / 2),
        measured=measured,
        tracking=fitted(tracking),
        fixed=fitted(fixed),
        mixed=fitted(mixed),
        weight=weight,
        poa=mean(poa),
        ghi=point_sky.ghi,
        clear_ghi=mean(clear_ghi),
        beam_share=(daily(sky.ghi - sky.dhi) / ghi_sum)[is_kept],
        stuck_share=share,
        stuck_angle_deg=angle_deg,
        stuck_azimuth_deg=azimuth_deg,
    )


_Averager = Callable[[np.ndarray], Floats]


def _averager(is_used: Flags, counts: Ints) -> _Averager:
    """A function from a value per sample to the means of each day of `counts` used samples."""
    # Places count in parts of a sample, so that every point begins and ends on a whole one.
    lengths = np.repeat(counts, _POINT_COUNT)
    ends = np.cumsum(lengths)
    cuts = np.union1d(ends, np.arange(0, ends[-1], _POINT_COUNT))
    point = np.searchsorted(ends, cuts[1:])
    sample = np.flatnonzero(is_used)[cuts[:-1] // _POINT_COUNT]
    shares = csr_array((np.diff(cuts) / lengths[point], (point, sample)), (len(ends), len(is_used)))
    return lambda values: (shares @ values).reshape(-1, _POINT_COUNT)


def _weights(mean: _Averager, day: Ints, ghi: Floats, clear_ghi: Floats) -> Floats:
    """Inverse variance: passing clouds reach the sensor and the array differently."""
    jumps = np.abs(np.diff(ghi / np.maximum(clear_ghi, 1))) * clear_ghi[1:]
    jumps = np.nan_to_num(jumps) * (np.diff(day) == 0)
    unsteadiness = mean(np.append(jumps, 0) + np.append(0, jumps)) / 2
    level = mean(ghi).mean(axis=1, keepdims=True)
    return 1 / (_STEADY_ERROR**2 + (_CLOUD_ERROR * unsteadiness / level) ** 2)


def _mean_sky(sky: Sky, mean: _Averager) -> Sky:
    # Azimuth wraps, so it is averaged as a point on the unit circle.
    heading = np.radians(sky.azimuth)
    azimuth = np.degrees(np.arctan2(mean(np.sin(heading)), mean(np.cos(heading)))) % 360
    return Sky(mean(sky.zenith), azimuth, *map(mean, (sky.dni_extra, sky.ghi, sky.dni, sky.dhi)))


def _scaled(curve: Floats, measured: Floats, weight: Floats) -> Floats:
    """The curve at the height that fits by weighted least squares."""
    size = (weight * curve**2).sum(axis=-1, keepdims=True)
    return curve * (weight * curve * measured).sum(axis=-1, keepdims=True) / (size + _TINY)


def _fit_stuck(
    measured: Floats,
    tracking: Floats,
    weight: Floats,
    sky: Sky,
    temp_air: Floats,
    model: PowerModel,
    mount: Mount,
) -> tuple[Floats, ...]:
    """Try every position that the mount can reach. The given arrays are days by points.

    Returns `fixed` and `mixed` unscaled, and the share, angle and azimuth of the latter.
    """
    positions = stuck_positions(mount, sky.azimuth)
    is_reached = positions.is_tilt == (mount.type == "dual_axis")
    angle, tilt, azimuth, is_tilt = (one[is_reached] for one in positions)
    poa = cell_irradiance(sky, tilt[:, None, None], azimuth[:, None, None], mount)
    stuck, days = model.dc_power(poa, temp_air), np.arange(len(measured))
    share = _whole_share(measured, tracking, stuck, weight, mount.tracker_count)
    mixed = tracking + share[..., None] * (stuck - tracking)
    best = (weight * (_scaled(mixed, measured, weight) - measured) ** 2).sum(axis=-1).argmin(axis=0)
    fixed = stuck[np.nan_to_num(pearson(stuck, measured), nan=-1).argmax(axis=0), days]
    return fixed, mixed[best, days], share[best, days], angle[best], only(azimuth, is_tilt)[best]


def _whole_share(
    measured: Floats, tracking: Floats, stuck: Floats, weight: Floats, count: int
) -> Floats:
    """The least-squares share of `stuck` in the mixture, in whole trackers and at least one."""

    def dot(one: Floats, other: Floats) -> Floats:
        return (weight * one * other).sum(axis=-1)

    both, on_tracking = dot(tracking, stuck), dot(measured, tracking)
    on_stuck = dot(measured, stuck)
    # Cramer's rule; the determinant cancels in the share.
    moving = np.maximum(on_tracking * dot(stuck, stuck) - on_stuck * both, 0)
    still = np.maximum(on_stuck * dot(tracking, tracking) - on_tracking * both, 0)
    return np.clip(np.round(count * still / (moving + still + _TINY)), 1, count) / count
