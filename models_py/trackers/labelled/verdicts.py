"""Laying a calibrated method's states over the label-free ones."""

import pandas as pd

from models_py.trackers.labelled.calibration import LEARNED

_KEY = ["device_id", "local_date"]
_REASONS = {
    "working": "like the days labelled working",
    "failure": "like the days labelled failure",
    "undefined": "unlike the days on which the labels tell working from failure",
}
_NO_CURVES = "too little usable output to compute the features"


def with_verdicts(days: pd.DataFrame, verdicts: pd.DataFrame, method: str) -> pd.DataFrame:
    """The label-free table with a calibrated method's states, on the days that it judged."""
    verdicts = days[_KEY].merge(verdicts, on=_KEY, how="left").set_axis(days.index)
    state = verdicts["learned_state" if method == LEARNED else "state"].fillna(days["state"])
    is_changed = state != days["state"]
    reason = state.map(_REASONS).mask(verdicts["gate_value"].isna(), _NO_CURVES)
    # Where the methods agree on a failure, the label-free account of it stands.
    stuck = {
        name: days[name].mask(is_changed, verdicts.get(name)).where(state == "failure")
        for name in days
        if name.startswith("stuck_") and "misfit" not in name
    }
    is_judged = verdicts["state"].notna()
    return days.assign(
        state=state,
        reason=reason.where(is_judged, days["reason"]),
        method=method,
        is_inferred=days["is_inferred"].astype("boolean") & ~is_judged,
        **stuck,
    )
