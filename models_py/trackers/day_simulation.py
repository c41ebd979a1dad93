"""The simulated power behind one day's verdict, for a person to compare with the measured."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from models_py.arrays import median
from models_py.physics.irradiance import cell_irradiance, measured_sky, mount_irradiance
from models_py.physics.mounts import Mount, held_surface
from models_py.trackers.options import CLIPPING_SHARE
from models_py.trackers.power_model import USUAL_TEMP_AIR_C, PowerModel

# Samples under this share of the day's peak do not set the height.
_DIM = 0.2


class Stuck(NamedTuple):
    """`pct` of the trackers at a rotation, or for a dual-axis mount a tilt towards an azimuth."""

    pct: float
    angle_deg: float
    azimuth_deg: float = np.nan


def simulated_day(
    samples: pd.DataFrame, mount: Mount, stuck: Sequence[Stuck], ac_capacity_kw: float | None
) -> pd.DataFrame:
    """`tracking_kw` and `stuck_kw` of each sample; NaN if no output gives them a height.

    `samples` has what `measured_sky` needs, `power_kw`, `temp_air`, and `is_stuck` for the hours
    of the fault. One factor scales both curves, so that `stuck_kw` meets the measured power and
    the gap between the two is the effect of the fault.
    """
    sky, model = measured_sky(samples), PowerModel(dc_capacity_kw=1, inverter_kw=1)
    air = np.nan_to_num(samples["temp_air"].to_numpy(dtype=float), nan=USUAL_TEMP_AIR_C)
    tracking = model.dc_power(mount_irradiance(sky, mount, behind_glass=True), air)
    mixed = tracking.copy()
    for pct, angle_deg, azimuth_deg in stuck:
        tilt, azimuth = held_surface(mount, np.array([angle_deg]), azimuth_deg)
        still = model.dc_power(cell_irradiance(sky, tilt, azimuth, mount), air)
        mixed += pct / 100 * (still - tracking) * samples["is_stuck"].to_numpy()
    measured, limit = samples["power_kw"].to_numpy(dtype=float), ac_capacity_kw or np.inf
    is_informative = (mixed > _DIM * np.nanmax(mixed, initial=0)) & (measured > 0)
    is_informative &= measured < CLIPPING_SHARE * limit
    scale = median(measured[is_informative] / mixed[is_informative])
    curves = {"tracking_kw": tracking * scale, "stuck_kw": mixed * scale}
    return pd.DataFrame(curves, index=samples.index).clip(upper=limit)
