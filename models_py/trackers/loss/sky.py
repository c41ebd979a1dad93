"""The beam and diffuse light of each day, from whichever irradiance the plant measures."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats, known
from models_py.physics import irradiance
from models_py.physics.mounts import Mount, surface
from models_py.physics.sun import DAYLIGHT_ZENITH_DEG
from models_py.trackers.loss.options import LossOptions

# Clear-sky indices at which a plane's irradiance is modelled, to find the GHI behind it.
_CLEARNESS = np.linspace(0, 1.4, 15)[:, None]
_SUN = ["zenith", "azimuth", "dni_extra", "clear_ghi"]
SENSOR_POSE = ["sensor_tilt_deg", "sensor_azimuth_deg"]
_MEASURED = ["ghi", "dhi", "dni", "reference", "temp_air", "wind_speed", *SENSOR_POSE]
# Shorter intervals are averaged to this length: it changes no daily sum and saves time.
_STEP_S = 600
# When no diffuse share brings a day's GHI this near its reference, GHI is at fault.
_MAX_GHI_GAP = 0.15


def day_skies(
    weather: pd.DataFrame, mount: Mount, options: LossOptions | None = None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The daylight samples of the days that have a usable sky, and a row for each such day.

    `weather` has every interval of whole days: `day_id`, `start_s`, `interval_s`, the columns of
    `sun_table`, and any of `ghi`, `dhi`, `dni`, `reference` (measured on a sound tracker),
    `temp_air` and `wind_speed`. Where the reference stood still, `SENSOR_POSE` says how.

    The samples have the fields of `Sky`. The days have `day_id`, `clear_sky_index`,
    `afternoon_excess` (the afternoon's index less the morning's) and `sky_source`:
    `measured_diffuse`, `matched_to_reference`, `erbs` or `reference_only`.
    """
    options = options or LossOptions()
    samples = _averaged(weather[weather["zenith"] <= DAYLIGHT_ZENITH_DEG], _STEP_S)
    day, is_flat = samples["day_id"], is_stowed(samples, options)
    # A stowed tracker's sensor measures the horizontal.
    samples["ghi"] = samples["ghi"].fillna(samples["reference"].where(is_flat))
    samples["reference"] = samples["reference"].mask(is_flat)

    def day_sum(values: Floats | pd.Series) -> Floats:
        return pd.Series(values).groupby(day).transform("sum").to_numpy()

    def covers(is_known: Flags | pd.Series) -> pd.Series:
        halves = [day, samples["azimuth"] < 180]
        clear_ghi = samples["clear_ghi"]
        seen = (clear_ghi * is_known).groupby(halves).transform("sum")
        share = seen / clear_ghi.groupby(halves).transform("sum")
        return share.groupby(day).transform("min") >= options.min_coverage

    sky, reference = irradiance.measured_sky(samples), samples["reference"].to_numpy()
    is_split = samples[["dhi", "dni"]].notna().any(axis=1).to_numpy()
    matched = irradiance.matched_sky(sky, np.where(is_split, np.nan, reference), mount)
    modelled = irradiance.mount_irradiance(matched, mount)
    is_paired = np.isfinite(modelled + reference)
    gap = day_sum(np.where(is_paired, modelled - reference, 0))
    is_ghi_wrong = np.abs(gap) > _MAX_GHI_GAP * day_sum(np.where(is_paired, reference, 0))
    has_ghi = covers(sky.ghi > 0) & ~(is_ghi_wrong & covers(is_paired))
    sources = {
        "measured_diffuse": has_ghi & covers(is_split),
        "matched_to_reference": has_ghi & covers(is_paired),
        "erbs": has_ghi,
        "reference_only": covers((reference > 0) | is_flat & (sky.ghi > 0)),
    }
    source = np.select(list(sources.values()), list(sources), "")
    is_kept = (has_ghi | is_flat) & (sky.ghi > 0)
    samples[["ghi", "dhi"]] = np.where(is_kept, [sky.ghi, matched.dhi], np.nan).T
    is_inverted = samples["ghi"].isna() & (reference > 0)
    samples.loc[is_inverted, "ghi"] = _ghi_behind(samples[is_inverted], mount)

    samples = samples.assign(sky_source=source, dni=np.nan)[source != ""].reset_index(drop=True)
    samples["ghi"] = _without_gaps(samples)
    sky = irradiance.measured_sky(samples)
    samples = samples.assign(dni=sky.dni, dhi=sky.dhi).round(6)

    def clearness(rows: pd.DataFrame) -> pd.Series:
        sums = rows.groupby("day_id")[["ghi", "clear_ghi"]].sum()
        return sums["ghi"] / sums["clear_ghi"]

    is_morning = samples["azimuth"] < 180
    days = samples.groupby("day_id")[["sky_source"]].first()
    days["clear_sky_index"] = clearness(samples).clip(upper=1)
    days["afternoon_excess"] = clearness(samples[~is_morning]) - clearness(samples[is_morning])
    return samples, days.round(6).reset_index()


def is_stowed(samples: pd.DataFrame, options: LossOptions) -> Flags:
    """Where the wind lays sound trackers flat."""
    return samples["wind_speed"].to_numpy(float) > (options.stow_wind_m_s or np.inf)


def _averaged(weather: pd.DataFrame, step_s: int) -> pd.DataFrame:
    """Short intervals as means over `step_s`, under the mean direction of the sun."""
    weather = weather.reindex(columns=["day_id", "start_s", "interval_s", *_SUN, *_MEASURED])
    weather = weather.astype(dict.fromkeys(_MEASURED, float)).sort_values(["day_id", "start_s"])
    if (weather["interval_s"] >= step_s).all():
        return weather.reset_index(drop=True).round(6)
    heading = np.radians(weather["azimuth"])
    blocks = weather.assign(east=np.sin(heading), north=np.cos(heading)).groupby(
        ["day_id", (weather["start_s"] // step_s).rename("block")]
    )
    means = blocks.mean().assign(
        start_s=blocks["start_s"].min(), interval_s=blocks["interval_s"].sum()
    )
    means["azimuth"] = np.degrees(np.arctan2(means.pop("east"), means.pop("north"))) % 360
    return means.reset_index("day_id").reset_index(drop=True).round(6)


def _ghi_behind(samples: pd.DataFrame, mount: Mount) -> Floats:
    """The least GHI that, split by Erbs, puts the reference on its plane."""
    if samples.empty:
        return np.empty(0)
    trials = _CLEARNESS * samples["clear_ghi"].to_numpy()
    tracking = surface(mount, samples["zenith"].to_numpy(), samples["azimuth"].to_numpy())
    tilt, azimuth = known(samples[SENSOR_POSE].to_numpy(float).T, np.array(tracking))
    skies = (irradiance.measured_sky(samples[_SUN].assign(ghi=ghi)) for ghi in trials)
    planes = np.array([irradiance.plane_irradiance(sky, tilt, azimuth) for sky in skies])
    rising = np.maximum.accumulate(planes, axis=0)
    return np.array(list(map(np.interp, samples["reference"], rising.T, trials.T)))


def _without_gaps(samples: pd.DataFrame) -> Floats:
    """GHI, with the clear-sky index carried across each day's gaps."""
    ghi, clear = (samples[name].to_numpy(copy=True) for name in ("ghi", "clear_ghi"))
    start_s = samples["start_s"].to_numpy()
    for rows in samples.groupby("day_id").indices.values():
        is_gap = np.isnan(ghi[rows])
        if is_gap.any():
            gaps, known = rows[is_gap], rows[~is_gap]
            index = np.minimum(ghi[known] / np.maximum(clear[known], 1), _CLEARNESS[-1])
            ghi[gaps] = clear[gaps] * np.interp(start_s[gaps], start_s[known], index)
    return ghi
