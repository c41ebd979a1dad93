"""From the ampere-hours that strings lose to the energy that the plant loses."""

import numpy as np

from models_py.arrays import Floats

# AC power over DC current is the strings' voltage less conversion losses. Outside this range the
# logged boxes are not the whole plant, or a unit is wrong.
_PLAUSIBLE_KV = (0.05, 1.6)


def kwh_per_ah(power_kw: Floats, currents: Floats, string_count: Floats) -> float:
    """The day's AC energy for each ampere-hour of its strings; NaN if it cannot be told.

    `currents` is samples by boxes in A, and `power_kw` the plant's power at those samples. Boxes
    without a value count as the average of the others; an unknown size counts as the usual one.
    `string_count` has the strings of each box.
    """
    is_known = np.isfinite(string_count)
    sizes = np.where(
        is_known, string_count, np.median(string_count[is_known]) if is_known.any() else 1
    )
    reporting = np.isfinite(currents) @ sizes
    is_paired = np.isfinite(power_kw) & (reporting >= sizes.sum() / 2)
    total_a = np.nansum(currents[is_paired], axis=1) * sizes.sum() / reporting[is_paired]
    if total_a.sum() <= 0:
        return np.nan
    factor = float(power_kw[is_paired].sum() / total_a.sum())
    return factor if _PLAUSIBLE_KV[0] <= factor <= _PLAUSIBLE_KV[1] else np.nan
