"""Which way a fixed array faces, from the shape of its days under the measured sky."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pvlib

from models_py.arrays import Floats, quantile
from models_py.lessons import learned
from models_py.physics.irradiance import Sky, measured_sky, plane_irradiance
from models_py.physics.mounts import Mount
from models_py.windows import label_quantiles

# Lower sun and weaker light are mostly horizon, reflection and the inverter's own use.
MAX_ZENITH_DEG, MIN_GHI_W_M2 = 78.0, 100.0
MIN_HOURS, MAX_HOURS = 50, 1500
# Each block of days has a level of its own, so that ageing and faults do not bend the fit.
BLOCK_DAYS = 60
# Another orientation must leave at most this share of the misfit, and save this much of the output.
MAX_MISFIT_SHARE, MIN_SAVED = 0.62, 0.009
# The model of the sky errs by less. Output that no plane explains is throttled or misread.
MAX_MISFIT = 0.15
# The curve of a throttled inverter is drawn through this many bands of irradiance.
BANDS = 6
# Planes that are closer than this are one, as far as a model of the sky can tell.
MIN_TURN_DEG = 14.0
# Under more cloud, an error in the diffuse share looks like another tilt.
MAX_DIFFUSE_SHARE = 0.45


class Orientation(NamedTuple):
    """With `is_split`, half of the modules face the opposite way, as on an east-west roof."""

    tilt_deg: float
    azimuth_deg: float
    is_split: bool = False

    def __str__(self) -> str:
        if self.tilt_deg < 5:
            return "a nearly flat array, or of a shallow east-west roof"
        if self.is_split:
            sides = f"{self.azimuth_deg:g}° and {self.azimuth_deg + 180:g}°"
            return f"an east-west roof of about {self.tilt_deg:g}° (azimuths {sides})"
        return f"a tilt of about {self.tilt_deg:g}° towards azimuth {self.azimuth_deg:g}°"

    def irradiance(self, sky: Sky, *, behind_glass: bool = False) -> Floats:
        sides = np.array([0, 180] if self.is_split else [0])[:, None]
        tilt, azimuth = np.full(sides.shape, self.tilt_deg), (self.azimuth_deg + sides) % 360
        return plane_irradiance(sky, tilt, azimuth, behind_glass=behind_glass).mean(axis=0)


def other_orientation(hours: pd.DataFrame, mount: Mount) -> Orientation | None:
    """The orientation that explains the output far better than the mount does, if one does.

    `hours` has `output`, corrected for temperature, a `day` number, the tilted `sensor` or NaN,
    and what `measured_sky` needs. Hours without `output` leave the search as it was learned.
    """
    hours = hours[
        (hours["zenith"] < MAX_ZENITH_DEG) & (hours["ghi"] > MIN_GHI_W_M2) & (hours["output"] > 0)
    ]
    sky = measured_sky(hours)
    used = np.flatnonzero(sky.dhi < MAX_DIFFUSE_SHARE * sky.ghi)
    if len(used) < MIN_HOURS:
        return None
    columns = np.vstack([hours[["output", "day", "sensor"]].to_numpy(float).T, sky])
    used = used[:: -(-len(used) // MAX_HOURS)]
    found = _better_plane(columns[:, used], mount.tilt_deg, mount.azimuth_deg).tolist()
    return Orientation(found[0], found[1], bool(found[2])) if found else None


@learned
def _better_plane(columns: Floats, tilt_deg: float, azimuth_deg: float) -> Floats:
    """The fields of an `Orientation`, or none."""
    output, day, sensor = columns[:3]
    sky, groups, given = Sky(*columns[3:]), day // BLOCK_DAYS, Orientation(tilt_deg, azimuth_deg)

    def departures(poa: Floats) -> Floats:
        """For each row of irradiance."""
        ratio = np.log(output / np.maximum(poa, 1))
        # The median, so that shade in a few hours does not turn the array away from it.
        for rows in (groups == group for group in np.unique(groups)):
            ratio[:, rows] -= quantile(ratio[:, rows], 0.5)[:, None]
        return quantile(np.abs(ratio), 0.5)

    def misfits(tried: list[Orientation]) -> dict[Orientation, float]:
        tilt, azimuth, is_split = np.array(tried, dtype=float).T[..., None]
        poa, split = plane_irradiance(sky, tilt, azimuth, behind_glass=True), is_split[:, 0] > 0
        back = plane_irradiance(sky, tilt[split], (azimuth[split] + 180) % 360, behind_glass=True)
        poa[split] = (poa[split] + back) / 2
        return dict(zip(tried, departures(poa).tolist(), strict=True))

    # A tilted sensor that follows the output lies in its plane, whatever a model of the sky says.
    poa = given.irradiance(sky, behind_glass=True)
    declared = np.fmin(*departures(np.array([poa, sensor])))
    if declared < MIN_SAVED:
        return np.empty(0)
    coarse = [
        Orientation(tilt, azimuth, is_split)
        for tilt in (10, 25, 45, 80)
        for is_split, azimuths in ((False, range(0, 360, 30)), (True, (60, 90, 120)))
        for azimuth in azimuths
    ]
    rough = sorted(coarse, key=misfits(coarse).__getitem__)[:3]
    fine = {
        Orientation(one.tilt_deg + tilt, (one.azimuth_deg + turn) % 360, one.is_split)
        for one in rough
        for tilt in (-10, -5, 0, 5, 10)
        for turn in (-10, 0, 10)
    }
    best, least = min(misfits(sorted(fine)).items(), key=lambda one: one[1])
    # Throttled output follows the declared plane too, though less than in proportion.
    bands = np.argsort(np.argsort(poa)) * BANDS // len(poa)
    levels = np.maximum.accumulate(label_quantiles(output, bands))
    bent = np.interp(poa, np.r_[0, label_quantiles(poa, bands)], np.r_[0, levels])
    [throttled] = departures(bent[None] * poa.max() / bent.max())
    is_better = least <= min(
        MAX_MISFIT_SHARE * declared, declared - MIN_SAVED, MAX_MISFIT, throttled
    )
    turn_deg = pvlib.irradiance.aoi(tilt_deg, azimuth_deg, best.tilt_deg, best.azimuth_deg)
    return np.array(best if is_better and (best.is_split or turn_deg > MIN_TURN_DEG) else [], float)
