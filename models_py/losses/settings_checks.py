"""Ratings and orientations that the output contradicts."""

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, divide, known, only, quantile
from models_py.losses.record import HOURS, Record
from models_py.losses.reduction import TYPICAL_PR
from models_py.losses.sensor import with_scaled_light
from models_py.losses.sky import SUN_COLUMNS
from models_py.performance.orientation import Orientation, other_orientation
from models_py.physics.irradiance import measured_sky
from models_py.quality.doubts import Doubt, named

# A sound plant's corrected performance ratio lies between these, even if it is bifacial.
MIN_YIELD, MAX_YIELD = 0.45, 1.12
MIN_DAYS = 7
# Output that levels off this near the DC rating, on this share of the days, is at an AC rating.
AT_DC_RATING, MIN_LEVEL_DAYS = 0.04, 0.1
# An AC rating this far above the DC rating is unusual.
MIN_AC_OVER_DC = 1.03


def swapped_ratings(record: Record) -> Doubt | None:
    """AC is declared above DC, and the output levels off at DC or is too much for it."""
    ac_kw, dc_kw = (
        quantile(np.nansum(one, axis=1), 0.9) for one in (record.rated_kw, record.dc_kw)
    )
    if not record.is_rated or ac_kw < MIN_AC_OVER_DC * dc_kw:
        return None
    peak = quantile(record.days.peak_kw / record.dc_kw, 0.5)
    is_at_dc = np.abs(peak[peak > 0] - 1) < AT_DC_RATING
    is_capped = (
        is_at_dc.sum() > max(MIN_LEVEL_DAYS * len(is_at_dc), 2)
        and quantile(peak, 0.98) < 1 + AT_DC_RATING
    )
    if not is_capped and not _usual_yield(record) > 1:
        return None
    return record.doubt(
        "rating",
        "The output {days} suits ratings that are swapped. The settings give "
        f"{dc_kw:,.4g} kW DC and {ac_kw:,.4g} kW AC, and it is probably {ac_kw:,.4g} kW DC and "
        f"{dc_kw:,.4g} kW AC. The ledger allows for that, and the performance ratio does not. "
        "Check dc_capacity_kw and ac_capacity_kw.",
    )


def wrong_rating(record: Record) -> Doubt | None:
    found = _usual_yield(record)
    if not record.is_rated or np.isnan(found) or MIN_YIELD < found < MAX_YIELD:
        return None
    dc_kw = next(total for total in np.nansum(record.dc_kw, axis=1) if total)
    likely_kw = float(f"{dc_kw * found / TYPICAL_PR:.2g}")
    return record.doubt(
        "rating",
        f"On its better days {{days}} the plant makes {found:.0%} of what the light and "
        f"{dc_kw:,.6g} kW DC allow. The rating may be near {likely_kw:,g} kW. "
        "Check dc_capacity_kw, the unit of power and the irradiance sensor before trusting the "
        "performance ratio.",
    )


def with_true_orientation(
    record: Record, members: Ints, sky: pd.DataFrame
) -> tuple[Record, Doubt] | None:
    """These devices under the light of the plane that they really face, if that is another.

    `sky` comes from `sky_hours`, with `local_date`.
    """
    if (mount := record.mount) is None or mount.type != "fixed":
        return None
    day = record.dates.get_indexer(sky["local_date"])
    is_used = (day >= 0) & sky["is_measured"].to_numpy() & ~np.isnan(sky["ghi"].to_numpy(float))
    if not is_used.any():
        return None
    names = "solar_hour", "east", "north", "poa", "modelled_share", *SUN_COLUMNS
    own = {name: sky[name].to_numpy()[is_used] for name in names}
    at = day[is_used], own["solar_hour"]
    kwh, light = record.hours.free_kwh[:, members], record.hours.free_light[:, members]
    ratio = quantile(divide(kwh, light * record.size_kw[:, members]), 0.5, axis=1)
    is_whole = quantile(light, 0.5, axis=1) > 0.99 * record.sky.light
    sky = pd.DataFrame(
        own
        | {
            "day": at[0],
            "azimuth": np.degrees(np.arctan2(own["east"], own["north"])) % 360,
            "output": only(ratio, is_whole)[at] * own["poa"],
            "sensor": only(own["poa"], own["modelled_share"] == 0),
        }
    )
    if (found := other_orientation(sky, mount)) is None:
        return None
    part, factor = record.part(members), np.ones((len(record.dates), HOURS))
    factor[at] = known(divide(found.irradiance(measured_sky(sky)), sky["poa"].to_numpy()), 1)
    name = "The plant" if len(members) == len(record.device_ids) else named(part.device_ids)
    text = (
        f"{name} has the daily curve of {_described(found)} {{days}}, and not of the declared "
        f"{mount.tilt_deg:g}° towards azimuth {mount.azimuth_deg:g}°. The ledger allows for that, "
        "and the performance ratio does not. Correct the mount in plant.yaml, or give each "
        "inverter its tilt_deg and azimuth_deg in devices.csv."
    )
    return with_scaled_light(part, factor), part.doubt("orientation", text)


def _described(found: Orientation) -> str:
    if found.tilt_deg < 5:
        return "a nearly flat array, or of a shallow east-west roof"
    if found.is_split:
        sides = f"{found.azimuth_deg:g}° and {found.azimuth_deg + 180:g}°"
        return f"an east-west roof of about {found.tilt_deg:g}° (azimuths {sides})"
    return f"a tilt of about {found.tilt_deg:g}° towards azimuth {found.azimuth_deg:g}°"


def _usual_yield(record: Record) -> float:
    """The yield of the better days, at the start, the end or throughout, if more usual."""
    hours = record.hours
    light: Floats = (hours.free_light * known(record.size_kw, 0)).sum(axis=(1, 2))
    ratio = divide(hours.free_kwh.sum(axis=(1, 2)), light)[record.is_measured]
    ratio = ratio[ratio > 0]
    if len(ratio) < MIN_DAYS:
        return np.nan
    # A plant that grew or broke agrees with its rating at one end of the record.
    ends = np.array(
        [np.quantile(one, 0.7) for one in (ratio[: 3 * MIN_DAYS], ratio, ratio[-3 * MIN_DAYS :])]
    )
    return float(ends[np.abs(ends - TYPICAL_PR).argmin()])
