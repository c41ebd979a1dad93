"""Each day's measured curve beside the simulated ones, as arrays of days by points."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.physics.irradiance import Sky
from models_py.trackers.label_free import sky_errors
from models_py.trackers.label_free.planes import TRACKING_ROWS, Planes
from models_py.trackers.options import MIN_POINTS
from models_py.trackers.power_model import PowerModel
from models_py.trackers.samples import History

# A day is judged against the other inverters if they ran freely for this share of it.
_MIN_PEER_SHARE = 0.5
# Days are padded to a multiple of this time, so that no other day decides their number of points.
_PADDED_S = 7200


@dataclass(frozen=True)
class Curves:
    """Days by points; zero where a point is not valid. Simulated power is not clipped.

    Power is a multiple of the day's typical value, so that dirt and size drop out. `stuck` has
    an axis of positions before that of points.
    """

    day: Ints
    is_valid: Flags
    start_s: Floats
    measured: Floats
    tracking: Floats
    stuck: np.ndarray
    # How tracking would change if the light were more diffuse, and what the glow of the sky around
    # the sun adds to it. `errors` has a last axis for these and the other errors of a model.
    if_hazier: Floats
    glow: Floats
    errors: Floats
    # The sun as a unit vector, the beam's share of the light, and how the light flickered.
    east: Floats
    north: Floats
    up: Floats
    beam_share: Floats
    flicker: Floats
    clearness: Floats
    # What the beam gives a tracking array.
    beam_part: Floats
    # For each day: measured over modelled power, and typical modelled power over the rating.
    level: Floats
    brightness: Floats
    # How far the split into beam and diffuse is off, as a share of a guess's error.
    split_error: Floats
    # Whether the other inverters took the sky's errors out of the measured curve.
    has_peers: Flags
    may_have_snow: Flags
    # How the healthy plant departs from the model at each point, and for each day the standard
    # deviation of each of the `errors`. They are the bare model's until a `Baseline` is applied.
    gain: Floats
    noise: Floats
    spread: Floats

    def stuck_signatures(self) -> np.ndarray:
        return self.stuck - self.tracking[:, None]

    def take(self, days: Ints | Flags | slice) -> Self:
        return replace(self, **{one.name: getattr(self, one.name)[days] for one in fields(self)})

    def by_length(self, point_s: float) -> Iterator[Self]:
        """The days in groups of one padded length, each without the points beyond it."""
        step = _padding(point_s)
        ends = self.is_valid.shape[1] - self.is_valid[:, ::-1].argmax(axis=1)
        lengths = -(-ends // step) * step
        for length in np.unique(lengths):
            own = self.take(lengths == length)
            cropped = {
                name: values[..., :length] if name == "stuck" else values[:, :length]
                for name, values in vars(own).items()
                if values.ndim > 1 and name != "spread"
            }
            yield replace(own, **cropped)


def _padding(point_s: float) -> int:
    return max(4, round(_PADDED_S / point_s))


def day_curves(
    history: History, is_wanted: Flags, planes: Planes, model: PowerModel
) -> Curves | None:
    """The curves of the wanted days that have enough points; None if there are none."""
    point_s = planes.setup.point_s
    is_used = history.is_usable & ~history.is_clipped & is_wanted[history.day]
    has_peers = history.hours(is_used & (history.peer_kw > 0)) > np.maximum(
        _MIN_PEER_SHARE * history.hours(is_used), MIN_POINTS * point_s / 3600
    )
    rows = np.flatnonzero(is_used & ((history.peer_kw > 0) | ~has_peers[history.day]))
    tick = (history.start_s[rows] // point_s).astype(np.int64)
    firsts = np.flatnonzero(np.diff([tick, history.day[rows]], prepend=-1).any(axis=0))
    sizes, day = np.diff(firsts, append=len(rows)), history.day[rows[firsts]]
    is_kept = np.bincount(day, minlength=1)[day] >= MIN_POINTS
    if not is_kept.any():
        return None
    days, opening, row = np.unique(day[is_kept], return_index=True, return_inverse=True)
    tick = tick[firsts][is_kept]
    point = tick - tick[opening][row]
    length = (point.max() // _padding(point_s) + 1) * _padding(point_s)

    def mean(values: Floats) -> Floats:
        return (np.add.reduceat(values[rows], firsts) / sizes)[is_kept]

    def laid_out(values: Floats) -> Floats:
        table = np.zeros((len(days), length))
        table[row, point] = values
        return table

    def power(poa: Floats, temp_air: Floats) -> Floats:
        return model.ac_power(poa, temp_air, clip=False)

    zenith, azimuth = np.radians(history.sky.zenith), np.radians(history.sky.azimuth)
    east, north = mean(np.sin(zenith) * np.sin(azimuth)), mean(np.sin(zenith) * np.cos(azimuth))
    up, temp_air = mean(np.cos(zenith)), mean(history.temp_air)
    # The sun is averaged as a direction, since azimuth wraps.
    sky = Sky(
        np.degrees(np.arctan2(np.hypot(east, north), up)),
        np.degrees(np.arctan2(east, north)) % 360,
        *map(mean, history.sky[2:]),
    )
    # Tracking is simulated before averaging because it may move in steps; a stuck array cannot.
    tracking, measured = mean(power(history.poa, history.temp_air)), mean(history.power_kw)
    has_peers = has_peers[days]
    measured = np.where(has_peers[row], measured * tracking / mean(history.peer_kw), measured)
    typical = np.sqrt(np.bincount(row, tracking**2) / np.bincount(row)) + 1e-12
    level = np.bincount(row, measured * tracking) / np.bincount(row) / typical**2 + 1e-12
    poa = planes.under(sky, tick)
    smooth, hazy, even, diffuse = power(poa[:, :TRACKING_ROWS].T, temp_air)
    held = power(poa[:, TRACKING_ROWS:].astype(np.float32), temp_air[:, None].astype(np.float32))
    stuck = np.zeros((len(days), held.shape[1], length), dtype=np.float32)
    stuck[row, :, point] = held / typical[row, None]
    clearness = np.nan_to_num(history.sky.ghi) / np.maximum(np.cos(zenith), 0.1) ** 1.15 / 1100
    steps = np.abs(np.diff(clearness, prepend=0)) * (np.diff(history.day, prepend=-1) == 0)
    is_valid, shape = laid_out(np.ones(len(row))) > 0, laid_out(tracking / typical[row])
    padded = np.pad(np.where(is_valid, shape, np.nan), ((0, 0), (1, 1)), constant_values=np.nan)
    if_hazier, glow = (laid_out((one - smooth) / typical[row]) for one in (hazy, even))
    if_later = np.nan_to_num(padded[:, 2:] - padded[:, :-2]) * is_valid * 30 / point_s
    clear = laid_out(mean(clearness))
    flicker = laid_out(mean(steps) / np.maximum(mean(clearness), 0.05))
    sources = [has_peers, history.has_dhi[days], history.has_reference[days]]
    split_error = np.select(
        sources, [0, sky_errors.MEASURED, sky_errors.MATCHED], sky_errors.GUESSED
    )
    return Curves(
        day=days,
        is_valid=is_valid,
        start_s=np.add.outer(tick[opening], np.arange(length)) * point_s,
        measured=laid_out(measured / (level * typical)[row]),
        tracking=shape,
        stuck=stuck,
        if_hazier=if_hazier,
        glow=glow,
        errors=sky_errors.error_curves(shape, if_hazier, glow, if_later, clear, laid_out(east)),
        east=laid_out(east),
        north=laid_out(north),
        up=laid_out(up),
        beam_share=laid_out(sky.dni / np.maximum(sky.dni + sky.dhi, 1)),
        flicker=flicker,
        level=level,
        brightness=typical / model.dc_capacity_kw,
        split_error=split_error,
        has_peers=has_peers,
        clearness=clear,
        beam_part=laid_out(np.maximum(smooth - diffuse, 0) / typical[row]),
        may_have_snow=history.may_have_snow[days],
        gain=np.ones(shape.shape),
        noise=np.hypot(0.015, 0.08 * flicker * shape),
        spread=sky_errors.usual_spreads(split_error),
    )
