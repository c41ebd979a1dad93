"""Whether a plant's only irradiance comes from a sensor that stands still with its tracker.

Without GHI such a sensor hides the fault: power follows it perfectly. On cloudless days its curve
is that of the clear sky on some plane, and between them a tracker stays as it was.
"""

import numpy as np
import pandas as pd

from models_py.arrays import Floats, divide, runs
from models_py.physics.irradiance import clear_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount
from models_py.state_sequence import path_scores
from models_py.trackers.positions import stuck_positions
from models_py.windows import label_sums

# A day is cloudless if some plane fits this closely, at this share of the modelled clear sky.
_CLOSE_MISFIT, _CLEAR_LEVELS = 0.05, (0.75, 1.45)
# Hours of a high sun that show a curve's shape.
_MIN_HOURS, _MAX_ZENITH_DEG = 6, 78.0
# The clear-sky model errs by this much, and a misfit beyond this many times the best says no more.
_MODEL_ERROR, _MAX_RATIO = 0.03, 3.0
# In logarithms of that ratio. Sticking needs about two plain days.
_STICKING_COST, _REPAIR_COST = 1.5, 0.5


def sensor_poses(hours: pd.DataFrame, mount: Mount) -> pd.DataFrame:
    """`sensor_tilt_deg` and `sensor_azimuth_deg` by `day_id`, for the days that it stood still.

    `hours` has `day_id`, the columns of `sun_table` and the sensor's `reference`, about hourly.
    """
    day_ids = np.unique(hours["day_id"])
    hours = hours[(hours["zenith"] < _MAX_ZENITH_DEG) & (hours["reference"] > 0)]
    sky, measured = clear_sky(hours), hours["reference"].to_numpy(float)
    positions = stuck_positions(mount, sky.azimuth)
    day = np.searchsorted(day_ids, hours["day_id"])

    def by_day(values: Floats) -> Floats:
        """From planes by hours to days by planes."""
        return np.array([label_sums(row, day, len(day_ids)) for row in np.atleast_2d(values)]).T

    held = plane_irradiance(sky, positions.tilt_deg[:, None], positions.azimuth_deg[:, None])
    planes = np.vstack([mount_irradiance(sky, mount), held])
    match, size = by_day(planes * measured), by_day(planes**2)
    level = divide(match, size, 0)
    misfit = np.sqrt(np.maximum(1 - divide(level * match, by_day(measured**2), 0), 0))
    best = np.arange(len(day_ids)), misfit.argmin(axis=1)
    is_clear = (misfit[best] < _CLOSE_MISFIT) & (by_day(np.ones(len(day)))[:, 0] >= _MIN_HOURS)
    is_clear &= (level[best] > _CLEAR_LEVELS[0]) & (level[best] < _CLEAR_LEVELS[1])
    ratio = np.hypot(misfit, _MODEL_ERROR) / np.hypot(misfit[best], _MODEL_ERROR)[:, None]
    odds = -np.log(np.minimum(ratio, _MAX_RATIO)) * is_clear[:, None]

    # On any day, light far above a plane's clear sky rules that plane out.
    over = by_day(np.maximum(measured - _CLEAR_LEVELS[1] * planes, 0))
    over = divide(over - over.min(axis=1, keepdims=True), by_day(measured), 0)
    odds -= np.minimum(over / _MODEL_ERROR, 1)

    costs = np.r_[_REPAIR_COST, np.full(len(planes) - 1, _STICKING_COST)]
    scores = path_scores(odds, costs)
    is_held = scores[:, 1:].max(axis=1) > scores[:, 0] + 1e-9
    pose = np.zeros(len(day_ids), dtype=int)
    for first, end in runs(is_held):
        pose[first:end] = odds[first:end, 1:].sum(axis=0).argmax()
    tilt, azimuth = positions.tilt_deg[pose], positions.azimuth_deg[pose]
    found = {"day_id": day_ids, "sensor_tilt_deg": tilt, "sensor_azimuth_deg": azimuth}
    return pd.DataFrame(found)[is_held].round(6)
