"""Ratings and orientations that the output contradicts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints, divide, known, median, only, upper
from models_py.losses.calibration import with_scaled_poa
from models_py.losses.plateaus import LIMIT_TOLERANCE
from models_py.losses.record import ALIKE, HOURS, MAX_PR, TYPICAL_PR, Record
from models_py.losses.sky import SUN_COLUMNS
from models_py.performance.orientation import other_orientation
from models_py.physics.irradiance import measured_sky
from models_py.quality.warnings import DataWarning, named
from models_py.windows import MONTH, WEEK, settled

# No sound plant has a lower performance ratio.
MIN_PR = 0.45
# Output that levels off this near a rating is at it.
AT_RATING = 2 * LIMIT_TOLERANCE


def swapped_ratings(record: Record) -> DataWarning | None:
    """AC is declared above DC, and the output levels off at DC or is too much for it."""
    ac_kw, dc_kw = (upper(np.nansum(one, axis=1)) for one in (record.rated_kw, record.dc_kw))
    if not record.is_rated or ac_kw < (1 + AT_RATING) * dc_kw:
        return None
    peak = median(record.days.peak_kw / record.dc_kw)
    at_dc, above = (np.abs(peak - 1) < AT_RATING).sum(), (peak > 1 + AT_RATING).sum()
    is_capped = at_dc > max((1 - ALIKE) * (peak > 0).sum(), 2) and above < (1 - ALIKE) * at_dc
    if not is_capped and not _usual_yield(record) > 1:
        return None
    return record.warning(
        "rating",
        "The output {days} suits ratings that are swapped. The settings give "
        f"{dc_kw:,.4g} kW DC and {ac_kw:,.4g} kW AC, and it is probably {ac_kw:,.4g} kW DC and "
        f"{dc_kw:,.4g} kW AC. The ledger allows for that, and the performance ratio does not. "
        "Check dc_capacity_kw and ac_capacity_kw.",
    )


def wrong_rating(record: Record) -> DataWarning | None:
    found = _usual_yield(record)
    if not record.is_rated or np.isnan(found) or MIN_PR < found < MAX_PR:
        return None
    dc_kw = next(total for total in np.nansum(record.dc_kw, axis=1) if total)
    likely_kw = float(f"{dc_kw * found / TYPICAL_PR:.2g}")
    return record.warning(
        "rating",
        f"On its better days {{days}} the plant makes {found:.0%} of what the sun and "
        f"{dc_kw:,.6g} kW DC allow. The rating may be near {likely_kw:,g} kW. "
        "Check dc_capacity_kw, the unit of power and the irradiance sensor before trusting the "
        "performance ratio.",
    )


def with_true_orientation(
    record: Record, members: Ints, sky: pd.DataFrame
) -> tuple[Record, DataWarning] | None:
    """These devices under the irradiance of the plane that they really face, if that is another.

    `sky` comes from `sky_hours`, with `local_date`.
    """
    if (mount := record.mount) is None or mount.type != "fixed":
        return None
    day = record.dates.get_indexer(sky["local_date"])
    is_used = (day >= 0) & sky["is_measured"].to_numpy() & ~np.isnan(sky["ghi"].to_numpy(float))
    if not is_used.any():
        return None
    names = "solar_hour", "east", "north", "poa_w_m2", "modelled_share", *SUN_COLUMNS
    own = {name: sky[name].to_numpy()[is_used] for name in names}
    at = day[is_used], own["solar_hour"]
    kwh, poa = record.hours.free_kwh[:, members], record.hours.free_poa[:, members]
    ratio = median(divide(kwh, poa * record.size_kw[:, members]), axis=1)
    is_whole = median(poa, axis=1) > (1 - LIMIT_TOLERANCE) * record.sky.poa
    sky = pd.DataFrame(
        own
        | {
            "day": at[0],
            "azimuth": np.degrees(np.arctan2(own["east"], own["north"]) % (2 * np.pi)),
            "output": settled(only(ratio, is_whole), record.dates)[at] * own["poa_w_m2"],
            "sensor": only(own["poa_w_m2"], own["modelled_share"] == 0),
        }
    )
    if (found := other_orientation(sky, mount)) is None:
        return None
    part, factor = record.part(members), np.ones((len(record.dates), HOURS))
    factor[at] = known(divide(found.irradiance(measured_sky(sky)), own["poa_w_m2"]), 1)
    name = "The plant" if len(members) == len(record.device_ids) else named(part.device_ids)
    text = (
        f"{name} has the daily curve of {found} {{days}}, and not of the declared "
        f"{mount.tilt_deg:g}° towards azimuth {mount.azimuth_deg:g}°. The ledger allows for that, "
        "and the performance ratio does not. Correct the mount in plant.yaml, or give each "
        "inverter its tilt_deg and azimuth_deg in devices.csv."
    )
    part = replace(part, is_turned=True)
    return with_scaled_poa(part, factor), part.warning("orientation", text)


def _usual_yield(record: Record) -> float:
    """The yield of the better days, at the start, the end or throughout, if more usual."""
    hours = record.hours
    offered: Floats = (hours.free_poa * known(record.size_kw, 0)).sum(axis=(1, 2))
    ratio = divide(hours.free_kwh.sum(axis=(1, 2)), offered)[record.is_measured]
    ratio = ratio[ratio > 0]
    if len(ratio) < WEEK:
        return np.nan
    # A plant that grew or broke agrees with its rating at one end of the record.
    ends = np.array(
        [(median(one) + upper(one)) / 2 for one in (ratio[:MONTH], ratio, ratio[-MONTH:])]
    )
    return float(ends[np.abs(ends - TYPICAL_PR).argmin()])
