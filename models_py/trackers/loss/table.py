"""What a plant would lose with its trackers held still, simulated from each day's own sky."""

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.physics.irradiance import Sky, cell_irradiance, mount_irradiance
from models_py.physics.mounts import Mount, held_surface, surface
from models_py.physics.temperature import module_temperature, temperature_factor
from models_py.trackers.loss.equation import WIDEST_ANGLE_DEG
from models_py.trackers.loss.options import LossOptions
from models_py.trackers.loss.sky import SENSOR_POSE, is_stowed
from models_py.trackers.power_model import USUAL_TEMP_AIR_C

ANGLES_DEG = np.linspace(-WIDEST_ANGLE_DEG, WIDEST_ANGLE_DEG, 25)
# Samples that are simulated at once: few enough to stay in the processor's cache.
_BLOCK_SAMPLES = 2000
# Faults that are laid onto their days' samples at once, which bounds memory.
_BLOCK_FAULTS = 5000


def tracking_yield(samples: pd.DataFrame, mount: Mount, options: LossOptions) -> Floats:
    """The DC energy of sound trackers in each sample of `day_skies`, in kWh for each kW."""
    tilt, azimuth = surface(mount, samples["zenith"].to_numpy(), samples["azimuth"].to_numpy())
    tilt = np.where(is_stowed(samples, options), 0.0, tilt)
    return _yield(samples, tilt, azimuth, mount, options)


def sensor_gains(samples: pd.DataFrame, mount: Mount) -> pd.Series:
    """By `day_id`, the light on sound trackers over that on a sensor that stood still."""
    samples = samples.dropna(subset=SENSOR_POSE)
    sky = Sky(*(samples[name].to_numpy(float) for name in Sky._fields))
    tilt, azimuth = samples[SENSOR_POSE].to_numpy(float).T
    tracking = mount_irradiance(sky, mount, behind_glass=True)
    both = samples.assign(tracking=tracking, held=cell_irradiance(sky, tilt, azimuth, mount))
    sums = both.groupby("day_id")[["tracking", "held"]].sum()
    return (sums["tracking"] / sums["held"]).round(6).rename("sensor_gain")


def loss_table(
    samples: pd.DataFrame, mount: Mount, options: LossOptions | None = None
) -> pd.DataFrame:
    """`loss_pct` for each `day_id` and `angle_deg`, with the whole plant stuck there all day.

    `samples` is from `day_skies`. The loss is a share of the energy of sound trackers. It is
    negative where standing still would have gained, as lying flat does under thick cloud.
    """
    options = options or LossOptions()
    if samples.empty:
        return pd.DataFrame(columns=["day_id", "angle_deg", "loss_pct"])
    pose, day = held_surface(mount, ANGLES_DEG[:, None]), samples["day_id"].to_numpy()
    blocks = (samples[at : at + _BLOCK_SAMPLES] for at in range(0, len(day), _BLOCK_SAMPLES))
    held = np.hstack([_yield(block, *pose, mount, options) for block in blocks])
    tracking = pd.Series(tracking_yield(samples, mount, options)).groupby(day).sum()
    kept = pd.DataFrame(held.T, columns=ANGLES_DEG).groupby(day).sum().div(tracking, axis=0)
    losses = (100 * (1 - kept)).round(6).rename_axis(index="day_id", columns="angle_deg")
    return losses.stack().rename("loss_pct").reset_index()


def fault_losses(
    samples: pd.DataFrame, faults: pd.DataFrame, mount: Mount, options: LossOptions | None = None
) -> pd.Series:
    """The loss in percent by `day_id`, for the days that have both samples and faults.

    A fault has `day_id`, `share` of the plant and `angle_deg`. It may have `azimuth_deg`, and
    `from_s` and `to_s` if it held for only some hours. `samples` is from `day_skies`, and `faults`
    has a row for each fault.
    """
    options = options or LossOptions()
    samples = samples[samples["day_id"].isin(faults["day_id"])]
    if samples.empty:
        return pd.Series(dtype=float)
    samples = samples.assign(tracking=tracking_yield(samples, mount, options))
    keys = ["day_id", "angle_deg", "azimuth_deg", "from_s", "to_s"]
    faults = faults.reindex(columns=[*keys, "share"])
    faults = faults.groupby(keys, dropna=False, as_index=False).sum()
    faults["tilt"], faults["heading"] = held_surface(
        mount, faults["angle_deg"].to_numpy(float), faults["azimuth_deg"].to_numpy(float)
    )
    lost = []
    for first in range(0, len(faults), _BLOCK_FAULTS):
        rows = faults.iloc[first : first + _BLOCK_FAULTS].merge(samples, on="day_id")
        held = _yield(rows, rows["tilt"].to_numpy(), rows["heading"].to_numpy(), mount, options)
        end_s = rows["start_s"] + rows["interval_s"]
        held_s = np.fmin(end_s, rows["to_s"]) - np.fmax(rows["start_s"], rows["from_s"])
        share = rows["share"] * held_s.clip(lower=0) / rows["interval_s"]
        lost.append((share * (rows["tracking"] - held)).groupby(rows["day_id"]).sum())
    by_day = pd.concat(lost).groupby(level=0).sum()
    return 100 * by_day / samples.groupby("day_id")["tracking"].sum()


def _yield(
    samples: pd.DataFrame, tilt: Floats, azimuth: Floats, mount: Mount, options: LossOptions
) -> Floats:
    sky = Sky(*(samples[name].to_numpy(float) for name in Sky._fields))
    poa = cell_irradiance(sky, tilt, azimuth, mount)
    air = samples["temp_air"].fillna(USUAL_TEMP_AIR_C).to_numpy(float)
    temp_module = module_temperature(poa, air, samples["wind_speed"].to_numpy(float))
    hours = samples["interval_s"].to_numpy(float) / 3600
    return poa / 1000 * temperature_factor(temp_module, options.gamma_pct_per_c / 100) * hours
