"""What the signals of a plant share: settings, and irradiance on tracking and stuck arrays."""

from typing import NamedTuple

import numpy as np

from models_py.arrays import Floats, Ints
from models_py.physics.irradiance import Sky, cell_irradiance, plane_irradiance
from models_py.physics.mounts import Mount, surface
from models_py.trackers.options import TrackerOptions
from models_py.trackers.positions import Positions

# Points times positions simulated at once, which bounds memory whatever the length of the record.
_BLOCK_CELLS = 250_000
TRACKING_ROWS = 4


class Setup(NamedTuple):
    mount: Mount
    positions: Positions
    interval_s: float
    options: TrackerOptions

    @property
    def min_share(self) -> float:
        """The smallest share of stuck trackers that is looked for."""
        return max(1 / self.mount.tracker_count, self.options.min_stuck_share)

    @property
    def point_s(self) -> float:
        """The length of a point of a curve, which holds whole samples."""
        return self.interval_s * max(1, round(60 * self.options.bin_minutes / self.interval_s))


class Planes:
    """Remembers the last signal's points, since the next has nearly the same ones."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._ticks = np.full(1, -1)
        self._sky = np.full((len(Sky._fields), 1), np.nan)
        self._poa = np.zeros((1, TRACKING_ROWS + len(setup.positions.tilt_deg)))

    def under(self, sky: Sky, ticks: Ints) -> Floats:
        """Irradiance in W/m2 at the points that the rising `ticks` number.

        The columns are tracking under this sky, under a hazier one, under one without a glow
        around the sun and under its diffuse light alone, and then each stuck position.
        """
        fields = np.array(sky)
        at = np.searchsorted(self._ticks, ticks).clip(max=len(self._ticks) - 1)
        poa = self._poa[at]
        new = np.flatnonzero((self._sky[:, at] != fields).any(axis=0))
        size = _BLOCK_CELLS // poa.shape[1]
        for block in (new[first : first + size] for first in range(0, len(new), size)):
            poa[block] = self._simulated(Sky(*fields[:, block])).T
        if len(ticks) >= len(self._ticks) or 2 * len(new) > len(ticks):
            self._ticks, self._sky, self._poa = ticks, fields, poa
        return poa

    def _simulated(self, sky: Sky) -> Floats:
        mount, positions = self.setup.mount, self.setup.positions
        up = np.cos(np.radians(sky.zenith))
        # A tenth of the beam, or of the diffuse light if that is more uncertain, changes sides.
        moved = 0.1 * np.minimum(sky.dni * up + 0.3 * sky.dhi, sky.dhi + 0.3 * sky.dni * up)
        hazier = sky._replace(dhi=sky.dhi + moved, dni=sky.dni - moved / up)
        tilt, facing = surface(mount, sky.zenith, sky.azimuth)
        smooth, hazy, beam = (
            cell_irradiance(one, tilt, facing, mount)
            for one in (sky, hazier, sky._replace(dhi=0 * up))
        )
        even = beam + sky.dhi * (1 + np.cos(np.radians(tilt))) / 2
        diffuse = plane_irradiance(sky._replace(dni=0 * up), tilt, facing)
        held = positions.tilt_deg[:, None], positions.azimuth_deg[:, None]
        stuck = cell_irradiance(sky, *held, mount)
        return np.vstack([smooth, hazy, even, diffuse, stuck])
