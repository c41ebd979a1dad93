"""Soiling as a station measures it, and fits that the ground's brightness may have misled."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.soiling.cleanings import Wash
from models_py.soiling.fit import SoilingFit, fit_soiling
from models_py.soiling.options import SoilingOptions


def fit_station(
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
    given = days.set_index("local_date")
    found = fit.days.set_index("local_date").reindex(given.index.union(fit.days["local_date"]))
    given = given.reindex(found.index)
    ratio = given["station_ratio"].interpolate(limit=7, limit_area="inside")
    if by_output.status == "fitted":
        ratio = ratio.fillna(by_output.days.set_index("local_date")["soiling_ratio"])
    ratio = ratio.fillna(found["soiling_ratio"])
    clean_kwh = given["energy_kwh"] / ratio
    found = found.assign(
        soiling_ratio=ratio,
        clean_energy_kwh=clean_kwh,
        energy_lost_kwh=clean_kwh * (1 - ratio) * (1 - given["clipped_share"].fillna(0)),
    ).loc[fit.days["local_date"].min() : fit.days["local_date"].max()]
    loss_pct = (
        100 * (clean_kwh * (1 - ratio)).sum() / clean_kwh.sum() if clean_kwh.sum() else np.nan
    )
    return replace(fit, days=found.rename_axis("local_date").reset_index(), loss_pct=loss_pct)


def over_unknown_ground(
    fit: SoilingFit, days: pd.DataFrame, washes: Sequence[Wash], options: SoilingOptions
) -> SoilingFit:
    """The `fit` of a bifacial plant's `days`, unproved unless each half of them shows dirt too.

    Ground that darkens can look like dirt, but does not do so again and again.
    """
    halves = days.iloc[: len(days) // 2], days.iloc[len(days) // 2 :]
    if fit.status != "fitted" or all(
        fit_soiling(one, washes, options=options).status == "fitted" for one in halves
    ):
        return fit
    return replace(fit, status="uncertain")
