"""Whether a plant's only irradiance comes from a sensor that stands still with its tracker.

Without GHI such a sensor hides the fault: power follows it perfectly. On cloudless days its curve
is that of the clear sky on some plane, and between them a tracker stays as it was.
"""

import numpy as np
import pandas as pd

from models_py.arrays import Floats, divide, runs
from models_py.physics.irradiance import clear_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount
from models_py.trackers.positions import stuck_positions
from models_py.trackers.state_sequence import path_scores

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
        return np.bincount(day, values, len(day_ids)).astype(float)

    poses = zip(positions.tilt_deg, positions.azimuth_deg, strict=True)
    planes = [mount_irradiance(sky, mount), *(plane_irradiance(sky, *pose) for pose in poses)]
    match, size = (
        np.array([by_day(plane * other) for plane, other in zip(planes, others, strict=True)]).T
        for others in ([measured] * len(planes), planes)
    )
    level = divide(match, size, 0)
    misfit = np.sqrt(np.maximum(1 - divide(level * match, by_day(measured**2)[:, None], 0), 0))
    best = np.arange(len(day_ids)), misfit.argmin(axis=1)
    is_clear = (misfit[best] < _CLOSE_MISFIT) & (by_day(measured > 0) >= _MIN_HOURS)
    is_clear &= (level[best] > _CLEAR_LEVELS[0]) & (level[best] < _CLEAR_LEVELS[1])
    ratio = np.hypot(misfit, _MODEL_ERROR) / np.hypot(misfit[best], _MODEL_ERROR)[:, None]
    odds = -np.log(np.minimum(ratio, _MAX_RATIO)) * is_clear[:, None]

    # On any day, light far above a plane's clear sky rules that plane out.
    over = np.array([by_day(np.maximum(measured - _CLEAR_LEVELS[1] * one, 0)) for one in planes]).T
    over = divide(over - over.min(axis=1, keepdims=True), by_day(measured)[:, None], 0)
    odds -= np.minimum(over / _MODEL_ERROR, 1)

    costs = np.r_[_REPAIR_COST, np.full(len(planes) - 1, _STICKING_COST)]
    scores = path_scores(odds, costs)
    is_held = scores[:, 1:].max(axis=1) > scores[:, 0] + 1e-9
    pose = np.zeros(len(day_ids), dtype=int)
    for first, end in runs(is_held):
        pose[first:end] = odds[first:end, 1:].sum(axis=0).argmax()
    return pd.DataFrame(
        {
            "day_id": day_ids,
            "sensor_tilt_deg": positions.tilt_deg[pose],
            "sensor_azimuth_deg": positions.azimuth_deg[pose],
        }
    )[is_held].round(6)
