"""The mean times between failures and to repair, and their Weibull fits."""

import numpy as np
from numpy.typing import ArrayLike

from models_py.arrays import Flags, Floats
from models_py.reliability import ReliabilityOptions, fit_weibull

_DAY_H = 24


def failure_statistics(
    start_h: Floats,
    end_h: Floats,
    is_open: Flags,
    record_h: float,
    *,
    unheard_days: ArrayLike = (),
    options: ReliabilityOptions | None = None,
) -> dict[str, float | str]:
    """One device's `failure_count`, `mtbf_hours`, `mttr_hours`, and a fit of each kind of spell.

    Failures last from `start_h` to `end_h`, in order and in hours since the device's record began.
    That lasts `record_h` hours. A failure that `is_open` has not been repaired yet. `options` has
    the least number of spells for a fit and the confidence of its intervals.

    The MTBF is the time in service over the number of failures. The `unheard_days`, counted from
    the record's first, are no time in service. The first and the last spell in service are only
    lower bounds, and so is an open repair.
    """
    repairs, count = end_h - start_h, len(start_h)
    noons = _DAY_H * (np.sort(unheard_days) + 0.5)
    ends, starts = (
        one - _DAY_H * np.searchsorted(noons, one)
        for one in (np.r_[start_h, record_h], np.r_[0, end_h])
    )
    in_service = ends - starts
    is_cut = np.isin(np.arange(count + 1), (0, count))
    found: dict[str, float | str] = {
        "failure_count": count,
        "mtbf_hours": in_service.clip(0).sum() / count if count else np.nan,
        "mttr_hours": repairs[~is_open].mean() if not is_open.all() else np.nan,
    }
    for name, hours, is_censored in (
        ("operating", in_service, is_cut),
        ("repair", repairs, is_open),
    ):
        fit = fit_weibull(hours[hours > 0] / _DAY_H, is_censored[hours > 0], options=options)
        found |= {
            f"{name}_status": fit.status,
            f"{name}_shape": fit.shape,
            f"{name}_shape_low": fit.shape_low,
            f"{name}_shape_high": fit.shape_high,
            f"{name}_scale_hours": _DAY_H * fit.scale_days,
        }
    return found
