"""The fixed position, and the mixture of stuck and tracking, that best explain each day."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Floats, only
from models_py.physics.irradiance import Sky, cell_irradiance
from models_py.physics.mounts import Mount
from models_py.trackers.labelled.similarity import pearson
from models_py.trackers.positions import stuck_positions
from models_py.trackers.power_model import PowerModel

# Values simulated at once, which bounds memory whatever the length of the record.
_CELLS = 300_000
_TINY = 1e-30


class StuckFit(NamedTuple):
    """Unscaled curves, and the share and position of the stuck trackers in `mixed`."""

    fixed: Floats
    mixed: Floats
    share: Floats
    angle_deg: Floats
    azimuth_deg: Floats


def scaled(curve: Floats, measured: Floats, weight: Floats) -> Floats:
    """The curve at the height that fits by weighted least squares."""
    size = (weight * curve**2).sum(axis=-1, keepdims=True)
    return curve * (weight * curve * measured).sum(axis=-1, keepdims=True) / (size + _TINY)


def fit_stuck(
    measured: Floats,
    tracking: Floats,
    weight: Floats,
    sky: Sky,
    temp_air: Floats,
    model: PowerModel,
    mount: Mount,
) -> StuckFit:
    """Try every position that the mount can reach. All arrays are days by points."""
    positions = stuck_positions(mount, sky.azimuth)
    is_reached = positions.is_tilt == (mount.type == "dual_axis")
    angle, tilt, azimuth, is_tilt = (one[is_reached] for one in positions)
    size = max(1, _CELLS // (len(angle) * measured.shape[1]))
    parts = []
    for first in range(0, len(measured), size):
        rows = slice(first, first + size)
        block = Sky(*(part[rows] for part in sky))
        poa = cell_irradiance(block, tilt[:, None, None], azimuth[:, None, None], mount)
        stuck = model.dc_power(poa, temp_air[rows])
        power, healthy, trust = measured[rows], tracking[rows], weight[rows]
        share = _whole_share(power, healthy, stuck, trust, mount.tracker_count)
        mixed = healthy + share[..., None] * (stuck - healthy)
        best = (trust * (scaled(mixed, power, trust) - power) ** 2).sum(axis=-1).argmin(axis=0)
        likest = np.nan_to_num(pearson(stuck, power), nan=-1).argmax(axis=0)
        days = np.arange(len(power))
        parts.append((stuck[likest, days], mixed[best, days], share[best, days], best))
    fixed, mixed, share, best = map(np.concatenate, zip(*parts, strict=True))
    return StuckFit(fixed, mixed, share, angle[best], only(azimuth, is_tilt)[best])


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
