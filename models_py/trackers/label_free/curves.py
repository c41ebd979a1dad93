"""Each day's measured curve beside the simulated ones, as arrays of days by points."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from models_py.arrays import Flags, Floats, Ints
from models_py.physics.irradiance import Sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount, surface
from models_py.trackers.label_free.sky_errors import MATCHED, MEASURED, error_curves
from models_py.trackers.options import TrackerOptions
from models_py.trackers.positions import Positions
from models_py.trackers.power_model import PowerModel
from models_py.trackers.samples import History

# A day is judged against the other inverters if they ran freely for this share of it.
_MIN_PEER_SHARE = 0.5
# Points times positions simulated at once, which bounds memory whatever the length of the record.
_BLOCK_CELLS = 250_000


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

    def take(self, days: Ints | Flags | slice) -> Self:
        return replace(self, **{one.name: getattr(self, one.name)[days] for one in fields(self)})


def point_seconds(history: History, options: TrackerOptions) -> float:
    return history.interval_s * max(1, round(60 * options.bin_minutes / history.interval_s))


def day_curves(
    history: History,
    is_wanted: Flags,
    mount: Mount,
    model: PowerModel,
    positions: Positions,
    options: TrackerOptions,
) -> Curves | None:
    """The curves of the wanted days that have enough points; None if there are none."""
    point_s = point_seconds(history, options)
    is_used = history.is_usable & ~history.is_clipped & is_wanted[history.day]
    has_peers = history.hours(is_used & (history.peer_kw > 0)) > np.maximum(
        _MIN_PEER_SHARE * history.hours(is_used), options.min_points * point_s / 3600
    )
    rows = np.flatnonzero(is_used & ((history.peer_kw > 0) | ~has_peers[history.day]))
    tick = (history.start_s[rows] // point_s).astype(np.int64)
    firsts = np.flatnonzero(
        (np.diff(tick, prepend=-1) != 0) | (np.diff(history.day[rows], prepend=-1) != 0)
    )
    sizes, day = np.diff(firsts, append=len(rows)), history.day[rows[firsts]]
    is_kept = np.bincount(day, minlength=1)[day] >= options.min_points
    if not is_kept.any():
        return None
    days, opening, row = np.unique(day[is_kept], return_index=True, return_inverse=True)
    tick = tick[firsts][is_kept]
    point = tick - tick[opening][row]

    def mean(values: Floats) -> Floats:
        return (np.add.reduceat(values[rows], firsts) / sizes)[is_kept]

    def laid_out(values: Floats) -> Floats:
        table = np.zeros((len(days), point.max() + 1))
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
    stuck = np.zeros((len(days), len(positions.tilt_deg), point.max() + 1), dtype=np.float32)
    size = _BLOCK_CELLS // len(positions.tilt_deg)
    for block in (slice(at, at + size) for at in range(0, len(row), size)):
        poa = plane_irradiance(
            Sky(*(part[block] for part in sky)),
            positions.tilt_deg[:, None],
            positions.azimuth_deg[:, None],
            behind_glass=True,
        )
        stuck[row[block], :, point[block]] = (power(poa, temp_air[block]) / typical[row[block]]).T

    # A tenth of the beam, or of the diffuse light if that is more uncertain, changes sides.
    moved = 0.1 * np.minimum(sky.dni * up + 0.3 * sky.dhi, sky.dhi + 0.3 * sky.dni * up)
    hazier = sky._replace(dhi=sky.dhi + moved, dni=sky.dni - moved / up)
    smooth, hazy = (
        power(mount_irradiance(one, mount, behind_glass=True), temp_air) for one in (sky, hazier)
    )
    tilt, facing = surface(mount, sky.zenith, sky.azimuth)
    beam = plane_irradiance(sky._replace(dhi=0 * up), tilt, facing, behind_glass=True)
    even = power(beam + sky.dhi * (1 + np.cos(np.radians(tilt))) / 2, temp_air)
    diffuse = power(mount_irradiance(sky._replace(dni=0 * up), mount), temp_air)
    clearness = np.nan_to_num(history.sky.ghi) / np.maximum(np.cos(zenith), 0.1) ** 1.15 / 1100
    steps = np.abs(np.diff(clearness, prepend=clearness[:1])) * (
        np.diff(history.day, prepend=-1) == 0
    )
    is_valid, shape = laid_out(np.ones(len(row))) > 0, laid_out(tracking / typical[row])
    padded = np.pad(np.where(is_valid, shape, np.nan), ((0, 0), (1, 1)), constant_values=np.nan)
    if_hazier, glow = (laid_out((one - smooth) / typical[row]) for one in (hazy, even))
    if_later = np.nan_to_num(padded[:, 2:] - padded[:, :-2]) * is_valid * 30 / point_s
    clear = laid_out(mean(clearness))
    return Curves(
        day=days,
        is_valid=is_valid,
        start_s=np.add.outer(tick[opening], np.arange(point.max() + 1)) * point_s,
        measured=laid_out(measured / (level * typical)[row]),
        tracking=shape,
        stuck=stuck,
        if_hazier=if_hazier,
        glow=glow,
        errors=error_curves(shape, if_hazier, glow, if_later, clear, laid_out(east)),
        east=laid_out(east),
        north=laid_out(north),
        up=laid_out(up),
        beam_share=laid_out(sky.dni / np.maximum(sky.dni + sky.dhi, 1)),
        flicker=laid_out(mean(steps) / np.maximum(mean(clearness), 0.05)),
        level=level,
        brightness=typical / model.dc_capacity_kw,
        split_error=np.select(
            [has_peers, history.has_dhi[days], history.has_reference[days]],
            [0, MEASURED, MATCHED],
            1.0,
        ),
        has_peers=has_peers,
        clearness=clear,
        beam_part=laid_out(np.maximum(smooth - diffuse, 0) / typical[row]),
        may_have_snow=history.may_have_snow[days],
    )
