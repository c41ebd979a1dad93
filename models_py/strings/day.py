"""Missing strings on one day, by k-means on the currents at noon."""

import numpy as np
import pandas as pd

from models_py.arrays import Flags, Floats
from models_py.mounts import Mount
from models_py.strings.clustering import kmeans_1d
from models_py.strings.groups import median
from models_py.strings.layout import Layout
from models_py.strings.options import StringOptions
from models_py.strings.window import noon_offset, window_currents

# The first that applies is reported. Only `evaluated` comes with an estimate.
STATUSES = (
    "not_in_devices",
    "no_string_count",
    "frozen",
    "no_data",
    "curtailed",
    "inverter_down",
    "too_dark",
    "region_too_small",
    "evaluated",
)
_STATUS_NAMES = pd.Index(STATUSES, dtype="str")


def evaluate_day(
    layout: Layout,
    currents: Floats,
    sun: pd.DataFrame,
    mount: Mount,
    *,
    interval_s: float,
    is_frozen: Flags | None = None,
    clear_sky_index: float = np.nan,
    is_curtailed: bool = False,
) -> pd.DataFrame:
    """Count each box's missing strings from that day's data alone.

    `currents` is samples by the layout's boxes, in A, with NaN for what is not valid. `sun` has
    `zenith` and `azimuth` for the middle of each sample; night may be left out.

    Returns a row per box: `device_id`, `status`, `region`, `measured_ah` over the day and, where
    the status is `evaluated`, `missing_strings`, its unrounded `missing_estimate`, the box's
    `current_a` at noon, one healthy string's `healthy_current_a`, `lost_current_a`, `lost_pct`
    of the box's ideal current, and `lost_ah` over the samples of `measured_ah`.
    """
    options, strings = layout.options, layout.string_count
    currents = np.asarray(currents, dtype=float)
    if currents.shape != (len(sun), len(strings)):
        raise ValueError(
            f"currents must be {len(sun)} samples by {len(strings)} boxes, not {currents.shape}"
        )
    is_frozen = np.zeros(len(strings), bool) if is_frozen is None else np.asarray(is_frozen, bool)
    currents = np.where(np.isfinite(currents) & ~is_frozen, currents, np.nan)
    is_dull = clear_sky_index < options.dull_clear_sky_index
    regions = layout.finest_regions if is_dull else layout.regions
    zenith, azimuth = (sun[name].to_numpy(dtype=float) for name in ("zenith", "azimuth"))
    offset = noon_offset(mount, zenith, azimuth, options)
    near = np.isfinite(offset)

    per_string = currents / strings
    is_idle, best_a = _idle_boxes(layout, per_string)
    running = np.where(is_idle, np.nan, per_string)
    level = window_currents(running[near], offset[near], regions, options.window_deg)

    table = regions.table(level)
    is_top = kmeans_1d(table, options.group_count) == options.group_count - 1
    healthy = median(np.where(is_top, table, np.nan))[regions.code]
    compared = np.isfinite(table).sum(axis=1)[regions.code]

    was_idle = np.isnan(level) & is_idle[near].any(axis=0)
    is_lit = clear_sky_index > options.lit_clear_sky_index or bool(
        (best_a[near] >= options.min_healthy_current_a).any()
    )
    applies = [
        ~layout.is_listed,
        np.isnan(strings),
        is_frozen,
        np.isnan(level) & ~was_idle,
        np.full(len(strings), bool(is_curtailed)),
        was_idle & is_lit,
        was_idle | (healthy < options.min_healthy_current_a),
        compared < options.min_region_boxes,
        np.ones(len(strings), dtype=bool),
    ]
    status = np.argmax(applies, axis=0)
    is_evaluated = status == STATUSES.index("evaluated")

    healthy = np.where(is_evaluated, healthy, np.nan)
    estimate = np.clip(strings * (1 - level / healthy), 0, strings)
    missing = _whole_strings(estimate, options)
    # Nothing is lost to a string while its inverter is off: that is the outage's loss.
    healthy_curve = regions.means(np.where(regions.per_box(is_top), running, np.nan))
    string_a = np.where(np.isnan(running), 0, np.fmax(healthy_curve, 0)[:, regions.code])
    measured_a = np.where(np.isnan(currents).all(axis=0), np.nan, np.fmax(currents, 0).sum(axis=0))
    return pd.DataFrame(
        {
            "device_id": layout.device_ids,
            "status": _STATUS_NAMES.take(status),
            "region": regions.names.take(regions.code),
            "missing_strings": pd.arrays.IntegerArray(
                np.nan_to_num(missing).astype(np.int64), ~is_evaluated
            ),
            "missing_estimate": estimate,
            "current_a": np.where(is_evaluated, level * strings, np.nan),
            "healthy_current_a": healthy,
            "lost_current_a": missing * healthy,
            "lost_pct": 100 * missing / strings,
            "measured_ah": measured_a * interval_s / 3600,
            "lost_ah": missing * string_a.sum(axis=0) * interval_s / 3600,
        }
    )


def _idle_boxes(layout: Layout, per_string: Floats) -> tuple[Flags, Floats]:
    """Where a box reports while its inverter draws nothing, and the best inverter's current.

    Boxes without an inverter are idle only when the whole plant is.
    """
    options, inverters = layout.options, layout.inverters
    level = inverters.means(per_string)
    level[:, -1] = np.fmax.reduce(per_string[:, ~inverters.is_named], axis=1, initial=np.nan)
    best = np.fmax.reduce(level, axis=1, keepdims=True)
    level[:, -1:] = best
    is_off = level < np.fmax(options.down_share * best, options.idle_current_a)
    return is_off[:, inverters.code] & ~np.isnan(per_string), best[:, 0]


def _whole_strings(estimate: Floats, options: StringOptions) -> Floats:
    # Arithmetic dust must not carry an exact count over a floor or a ceiling.
    estimate = np.round(estimate, 6)
    if options.ignore_under_one:
        estimate = np.where(estimate < 1, 0, estimate)
    if options.rounding == "ceiling":
        return np.ceil(estimate)
    return np.floor(estimate + (0.5 if options.rounding == "nearest" else 0))
