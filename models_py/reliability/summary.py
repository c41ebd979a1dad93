"""Reliability and availability, for each device and for all together."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import DECIDED, find_spells
from models_py.reliability.weibull import fit_weibull


def reliability_table(
    days: pd.DataFrame, *, options: ReliabilityOptions | None = None, pooled_id: str = "pooled"
) -> pd.DataFrame:
    """Fit the spells of `days`, which is as for `find_spells`.

    Returns a row per device and `state` (`operating`, `repair`), and two with `is_pooled` for the
    spells of all devices, under `pooled_id`. Beside `method` and `status` stand `spell_count`,
    `censored_count` and `total_days` of that state; `weibull_shape`, `weibull_scale_days` and
    `mean_days`, each with `_low` and `_high` before the unit; `availability_pct`, the share of
    all spells' days in operation; and `undecided_pct` of the `recorded_days`.
    """
    options = options or ReliabilityOptions()
    spells = find_spells(days, options=options)
    subjects = [
        (device_id, False, record, spells[spells["device_id"] == device_id])
        for device_id, record in days.groupby("device_id")
    ]
    table = pd.DataFrame(
        {"device_id": device_id, "is_pooled": is_pooled, **row}
        for device_id, is_pooled, record, own in [*subjects, (pooled_id, True, days, spells)]
        for row in _rows(record, own, options)
    )
    return table if len(days) else table[:0]


def _rows(
    days: pd.DataFrame, spells: pd.DataFrame, options: ReliabilityOptions
) -> Iterator[dict[str, Any]]:
    is_up = spells["state"] == "operating"
    lack = "no_decided_days" if spells.empty else "no_failures" if is_up.all() else None
    for state, own in (("operating", spells[is_up]), ("repair", spells[~is_up])):
        fit = asdict(fit_weibull(own["days"], own["is_censored"], options=options))
        yield {
            "state": state,
            "method": "mle",
            "status": lack or fit["status"],
            "spell_count": len(own),
            "censored_count": int(own["is_censored"].sum()),
            "total_days": int(own["days"].sum()),
            **{f"weibull_{name}": fit[name] for name in fit if name.startswith(("shape", "scale"))},
            **{name: fit[name] for name in fit if name.startswith("mean")},
            "availability_pct": 100 * np.average(is_up, weights=spells["days"])
            if len(spells)
            else np.nan,
            "undecided_pct": 100 * (~days["state"].isin(DECIDED)).mean(),
            "recorded_days": len(days),
        }
