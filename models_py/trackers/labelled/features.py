"""The catalogue of daily features, each computed only when it is asked for by name.

Names are `<curve>.<general feature>`, `<curve>_vs_<curve>.<measure>`,
`<comparison>.<curve>.<measure>`, `difference.<curve>.<general feature>`, `sky.*` and `mixture.*`.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from models_py.arrays import Columns, Floats, only
from models_py.trackers.labelled.curve_features import GENERAL, tsfresh_features
from models_py.trackers.labelled.curves import DayCurves
from models_py.trackers.labelled.similarity import MEASURES

_ENDINGS = ("", "_error")
CURVES = (*(name + end for end in _ENDINGS for name in ("measured", "tracking", "fixed")), "ghi")
PAIRS = (
    *(
        (one + end, other + end)
        for end in _ENDINGS
        for one, other in (("measured", "tracking"), ("measured", "fixed"), ("tracking", "fixed"))
    ),
    ("ghi", "clear_ghi"),
)
# Of a measure against tracking and the same measure against fixed.
_COMPARISONS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "difference": lambda tracking, fixed: np.abs(tracking - fixed),
    "mean": lambda tracking, fixed: (tracking + fixed) / 2,
    "ratio": lambda tracking, fixed: tracking / fixed,
}
# Smaller differences are rounding, and a threshold must not fall between them.
_DECIMALS = 10
_MIN_MISFIT = 1e-6


def _misfit(days: DayCurves, curve: Floats) -> Floats:
    squares = (days.weight * (days.measured - curve) ** 2).sum(axis=1)
    return np.maximum(np.sqrt(squares) / days.measured.mean(axis=1), _MIN_MISFIT)


def _progress(days: DayCurves) -> Floats:
    """How far the day lies along the way from tracking (0) to its best stuck account (1)."""
    way, gone = days.mixed - days.tracking, days.measured - days.tracking
    length = (days.weight * way**2).sum(axis=1)
    return (days.weight * way * gone).sum(axis=1) / np.maximum(length, 1e-30)


BEAM_SHARE = "sky.beam_share"
MIXTURE_LEAD = "mixture.log_misfit_ratio"
# Beyond the thesis's families, which compare with a wholly stuck array and so overlook one
# tracker among several.
_PHYSICAL: dict[str, Callable[[DayCurves], Floats]] = {
    BEAM_SHARE: lambda days: days.beam_share,
    "sky.clear_sky_index": lambda days: days.ghi.sum(axis=1) / days.clear_ghi.sum(axis=1),
    "sky.tracking_gain": lambda days: days.poa.sum(axis=1) / days.ghi.sum(axis=1),
    MIXTURE_LEAD: lambda days: np.log(_misfit(days, days.tracking) / _misfit(days, days.mixed)),
    "mixture.misfit_gain": lambda days: _misfit(days, days.tracking) - _misfit(days, days.mixed),
    "mixture.progress": _progress,
    "mixture.tracking_misfit": lambda days: _misfit(days, days.tracking),
}
# Features with a physical reason to work, the likeliest first.
REASONED = {
    "gate": (BEAM_SHARE,),
    "failure": (MIXTURE_LEAD, "mixture.misfit_gain", "ratio.measured.rmse"),
}


def normalised_curves(days: DayCurves) -> dict[str, Floats]:
    """Curves over their maxima, and error curves. GHI is over the clear sky's maximum."""
    curves = {
        name: curve / curve.max(axis=1, keepdims=True)
        for name in ("measured", "tracking", "fixed", "poa", "clear_ghi")
        for curve in [getattr(days, name)]
    }
    poa = curves.pop("poa")
    errors = {f"{name}_error": curves[name] - poa for name in ("measured", "tracking", "fixed")}
    return curves | errors | {"ghi": days.ghi / days.clear_ghi.max(axis=1, keepdims=True)}


def all_features(
    days: DayCurves, catalogue: Literal["built_in", "tsfresh"] = "built_in"
) -> pd.DataFrame:
    """A row per day and a column per feature. What a day does not define is NaN."""
    general, known = list(GENERAL), Columns()
    for curve in CURVES if catalogue == "tsfresh" else ():
        found = tsfresh_features(normalised_curves(days)[curve])
        more = [name for name in found if name not in GENERAL]
        general = [*GENERAL, *more]
        known |= {f"{curve}.{name}": found[name].to_numpy(float) for name in more}
    return named_features(
        days,
        [
            *_PHYSICAL,
            *(f"{one}_vs_{other}.{measure}" for one, other in PAIRS for measure in MEASURES),
            *(
                f"{comparison}.measured{end}.{measure}"
                for comparison in _COMPARISONS
                for end in _ENDINGS
                for measure in MEASURES
            ),
            *(f"{curve}.{name}" for curve in CURVES for name in general),
            *(f"difference.simulated{end}.{name}" for end in _ENDINGS for name in general),
        ],
        known,
    )


def named_features(
    days: DayCurves, names: Sequence[str], known: Columns | None = None
) -> pd.DataFrame:
    """Only these columns of `all_features`, of which some may be `known` already."""
    curves, given = normalised_curves(days), known or {}

    @cache
    def feature(name: str) -> Floats:
        if name in given:
            return given[name]
        if name in _PHYSICAL:
            return _PHYSICAL[name](days)
        subject, what = name.split(".", 1)
        if subject in _COMPARISONS:
            curve, what = what.split(".", 1)
            end = "_error" * curve.endswith("_error")
            against = f"{curve}_vs_" if curve.startswith("measured") else ""
            sides = (feature(f"{against}{side}{end}.{what}") for side in ("tracking", "fixed"))
            return _COMPARISONS[subject](*sides)
        if "_vs_" in subject:
            return MEASURES[what](*(curves[curve] for curve in subject.split("_vs_")))
        if what in GENERAL:
            return GENERAL[what](curves[subject])
        return tsfresh_features(curves[subject], [what]).iloc[:, 0].to_numpy(float)

    with np.errstate(all="ignore"):
        values = np.column_stack([feature(name) for name in names]).round(_DECIMALS)
    return pd.DataFrame(only(values, np.isfinite(values)), columns=list(names))
