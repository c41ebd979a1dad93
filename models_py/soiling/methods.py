"""A plant's soiling by each method: from its output, by the published line, and at a station."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from models_py.soiling.cleanings import Wash
from models_py.soiling.fit import SoilingFit, dirt_columns, fit_soiling
from models_py.soiling.linear import fit_linear
from models_py.soiling.options import SoilingOptions

# Beyond these, the sensor, the rating or a unit is wrong, even for bifacial modules.
POSSIBLE_PR_PCT = 30.0, 120.0


def is_possible_pr(performance_pct: pd.Series) -> bool:
    """Whether a working plant can have this performance ratio on most of its days."""
    low, high = POSSIBLE_PR_PCT
    return not (performance_pct.median() < low or performance_pct.median() > high)


def fit_methods(
    days: pd.DataFrame, washes: Sequence[Wash], options: SoilingOptions, *, is_bifacial: bool
) -> dict[str, SoilingFit]:
    """`days` is as each method takes it, with the flag `is_ground_known`."""
    fit = fit_soiling(days, washes, options=options)
    if fit.status == "fitted" and is_bifacial and not days["is_ground_known"].mean() > 0.5:
        # Ground that darkens can look like dirt, but does not do so in each half of the record.
        halves = days.iloc[: len(days) // 2], days.iloc[len(days) // 2 :]
        if any(fit_soiling(one, washes, options=options).status != "fitted" for one in halves):
            fit = replace(fit, status="uncertain")
    fits = {"robust": fit, "linear": fit_linear(days, washes, options)}
    if days["station_ratio"].notna().any():
        fits["station"] = _fit_station(days, washes, fit, options)
    return fits


def _fit_station(
    days: pd.DataFrame, washes: Sequence[Wash], by_output: SoilingFit, options: SoilingOptions
) -> SoilingFit:
    """The rate and cleanings that a station shows, with its own ratio on the days that it has.

    `days` is as for `fit_soiling`, with `station_ratio`. The other days keep the ratio that was
    fitted `by_output`, if that proved any dirt. The station's rate needs `options.min_days`.
    """
    measured = days.assign(performance=100 * days["station_ratio"])
    fit = fit_soiling(measured.drop(columns="clipped_share"), washes, options=options)
    if fit.days.empty:
        return fit
    dates = fit.days["local_date"]
    given = days.set_index("local_date").reindex(dates)
    ratio = given["station_ratio"].interpolate(limit=7, limit_area="inside")
    for other in (by_output, fit) if by_output.status == "fitted" else (fit,):
        ratio = ratio.fillna(other.days.set_index("local_date")["soiling_ratio"])
    return replace(fit, days=fit.days.assign(**dirt_columns(ratio.to_numpy(float), given)))
