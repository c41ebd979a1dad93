"""The supply of a utility plant, from its rating, its mount and the reliability of its trackers."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

from models_py.adequacy.seasons import Cell, cell_rows
from models_py.adequacy.supply import STANDARD_W_M2, Curve, Supply
from models_py.arrays import Floats
from models_py.physics.irradiance import Sky, measured_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount, held_surface
from models_py.physics.sun import Site, sun_table

# A plant has many likely states, and rarer ones are far below the error of its fitted reliability.
_NEGLIGIBLE_CHANCE = 1e-7

# So many of the recorded poses, evenly spread, stand for all of them.
_POSES = 5


@dataclass(frozen=True, kw_only=True)
class TrackerFaults:
    """Each of `signal_count` equal parts of the plant tracks for `availability` of the time.

    Otherwise `stuck_share` of its trackers stand in one of `poses`, all equally likely. A pose is
    a rotation and NaN on a single axis, or a tilt and an azimuth on two, in degrees.
    """

    availability: float = 1.0
    signal_count: int = 1
    stuck_share: float = 1.0
    poses: tuple[tuple[float, float], ...] = ((0.0, np.nan),)


@dataclass(frozen=True, kw_only=True)
class UtilityPlant:
    site: Site
    timezone: str
    mount: Mount
    dc_capacity_kw: float
    ac_capacity_kw: float | None = None
    # Typical of a healthy plant, with heat, wiring and inverters.
    performance_ratio_pct: float = 80.0
    trackers: TrackerFaults = TrackerFaults()


def utility_supply(plant: UtilityPlant, hourly: pd.DataFrame) -> Supply:
    """Output is min(rating × plane irradiance × performance ratio, AC rating).

    Each recorded hour (`local_date`, `hour`, `ghi`) is carried onto the modules. The curve of a
    season and hour then joins equal quantiles of GHI and of output, so the distributions of GHI
    still serve.
    """
    lit = hourly[hourly["ghi"] > 0]
    ghi, rows = lit["ghi"].to_numpy(dtype=float), cell_rows(lit, plant.site.latitude)
    sky, faults = _sky(plant, lit), plant.trackers
    tracking = mount_irradiance(sky, plant.mount)
    down = np.arange(faults.signal_count + 1)
    chances = stats.binom.pmf(down, faults.signal_count, 1 - faults.availability)
    likely = down[(chances > _NEGLIGIBLE_CHANCE) & (down > 0)]
    held = (held_surface(plant.mount, np.array([one]), two) for one, two in faults.poses)
    poses = [plane_irradiance(sky, *surface) for surface in held] if len(likely) else []
    states = [(chances[0], 0.0, tracking)] + [
        (chances[count] / len(poses), faults.stuck_share * count / faults.signal_count, stuck)
        for count in likely
        for stuck in poses
    ]

    @cache
    def curves(cell: Cell) -> list[Curve]:
        at = rows[cell]
        return [
            _curve(plant, ghi[at], (1 - share) * tracking[at] + share * stuck[at])
            for _, share, stuck in states
        ]

    kept = np.array([chance for chance, _, _ in states])
    return Supply(kept / kept.sum(), curves)


def _sky(plant: UtilityPlant, hourly: pd.DataFrame) -> Sky:
    clock = pd.DatetimeIndex(hourly["local_date"]) + pd.to_timedelta(
        hourly["hour"].to_numpy(dtype=float) + 0.5, unit="h"
    )
    middles = clock.tz_localize(plant.timezone, np.zeros(len(clock), bool), "shift_forward")
    return measured_sky(sun_table(plant.site, middles).assign(ghi=hourly["ghi"].to_numpy()))


def _curve(plant: UtilityPlant, ghi: Floats, poa: Floats) -> Curve:
    output = plant.dc_capacity_kw * plant.performance_ratio_pct / 100 * poa / STANDARD_W_M2
    output = np.minimum(output, plant.ac_capacity_kw or np.inf)
    return Curve(np.append(0, np.sort(ghi)), np.append(0, np.sort(output)))


def recorded_faults(
    days: pd.DataFrame, up_days: float | None, down_days: float | None, observed_pct: float
) -> TrackerFaults:
    """From the decided tracker days in order of pose, and the mean spells if they are known."""
    faults = TrackerFaults(
        availability=up_days / (up_days + down_days)
        if up_days and down_days
        else observed_pct / 100,
        signal_count=days["device_id"].nunique(),
    )
    stuck = days[days["state"] == "failure"].dropna(subset=["stuck_angle_deg", "stuck_pct"])
    if stuck.empty:
        return faults
    chosen = stuck.iloc[((np.arange(_POSES) + 0.5) * len(stuck) / _POSES).astype(int)]
    return replace(
        faults,
        stuck_share=min(stuck["stuck_pct"].mean() / 100, 1),
        poses=tuple(zip(chosen["stuck_angle_deg"], chosen["stuck_azimuth_deg"], strict=True)),
    )
