"""How far the distributions of the detected days are from those of the labelled days."""

import numpy as np
import pandas as pd

from models_py.reliability.device_fits import Row, Subject, fit_subjects, without_double_count
from models_py.reliability.distributions import survival
from models_py.reliability.median_rank import RankFit
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.spells import STATES
from models_py.taylor_skill import taylor_skill


def compare_with_labels(
    detected: pd.DataFrame,
    labelled: pd.DataFrame,
    *,
    options: ReliabilityOptions | None = None,
    pooled_id: str = "pooled",
) -> pd.DataFrame:
    """Fit the days that both frames hold, once from each, so that only the verdicts differ.

    Returns a row per device, state and method. `rmse_pct`, `bias_pct` (detected minus labelled) and
    `ss4` compare the reliability or maintainability curves, daily up to the longest spell.
    `detected` and `labelled` are days as for `find_spells`. `pooled_id` names the pool of all
    devices.
    """
    options = options or ReliabilityOptions()
    ours, theirs = (
        days[["device_id", "state"]].assign(
            local_date=pd.to_datetime(days["local_date"]).dt.as_unit("s")
        )
        for days in (without_double_count(detected, pooled_id), labelled)
    )
    both = ours.merge(theirs, on=["device_id", "local_date"], suffixes=("", "_labelled"))
    pairs = zip(
        fit_subjects(both, options, pooled_id),
        fit_subjects(both.assign(state=both["state_labelled"]), options, pooled_id),
        strict=True,
    )
    return pd.DataFrame(_row(*pair, state) for pair in pairs for state in STATES)


def _row(detected: Subject, labelled: Subject, state: str) -> Row:
    dates = labelled.days.groupby("device_id")["local_date"]
    labelled_pct = 100 * len(labelled.days) / ((dates.max() - dates.min()).dt.days + 1).sum()
    row = labelled.key | {
        "state": state,
        "status": "sparse_labels",
        "labelled_days": len(labelled.days),
        "labelled_pct": labelled_pct,
    }
    if labelled_pct < labelled.options.min_labelled_pct:
        return row
    for name, subject in (("detected", detected), ("labelled", labelled)):
        fit = subject.fits[state]
        row[f"{name}_spell_count"] = len(subject.durations[state])
        row[f"{name}_availability_pct"] = subject.availability_pct
        line = fit.line if isinstance(fit, RankFit) else fit.distribution
        if line and fit.distribution:
            row[f"{name}_shape"], row[f"{name}_scale_days"] = line.shape, line.scale_days
            row[f"{name}_mean_days"] = fit.distribution.mean_days
        else:
            row["status"] = f"{name}_{subject.status(state)}"
    truth, found = labelled.fits[state].distribution, detected.fits[state].distribution
    if not (truth and found):
        return row
    days = np.arange(1.0, max(*detected.durations[state], *labelled.durations[state]) + 1)
    curves = [survival(distribution, days) for distribution in (truth, found)]
    skill = taylor_skill(*(100 * (one if state == "operating" else 1 - one) for one in curves))
    scores = {"rmse_pct": skill["rmse"], "bias_pct": skill["bias"], "ss4": skill["ss4"]}
    return row | scores | {"status": "compared"}
