"""The thesis's fit: lines through median ranks on Weibull paper, split and refitted."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import stats

from models_py.arrays import Floats
from models_py.reliability.distributions import (
    SHAPE_RANGE,
    Distribution,
    TwoParts,
    Weibull,
    survival,
)
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.weibull import checked_durations
from models_py.taylor_skill import taylor_skill

# A line passes through any two points, so it takes three to judge one.
_MIN_POINTS = 3


@dataclass(frozen=True, kw_only=True)
class RankFit:
    """`line` is the refit where there is one, and else the one line through all points.

    `ss4` judges `distribution` against the points it was fitted to. The refit's point lies at the
    shortest duration, and `refit_point` is its F.
    """

    status: Literal["fitted", "too_few_spells", "no_spread", "split_out_of_range"]
    form: Literal["one_line", "bathtub", "two_parts", "refitted"] | None = None
    line: Weibull | None = None
    parts: TwoParts | None = None
    one_line_ss4: float = np.nan
    ss4: float = np.nan
    quartile_rate_per_day: float = np.nan
    refit_point: float = np.nan

    @property
    def distribution(self) -> Distribution | None:
        return self.parts if self.form in ("bathtub", "two_parts") else self.line


def fit_median_rank(
    days: Floats, *, split_days: float | None = None, options: ReliabilityOptions | None = None
) -> RankFit:
    """Fit complete durations. Those up to `split_days`, if it is given, are the first part.

    `days` has the length of each spell.
    """
    options = options or ReliabilityOptions()
    days = checked_durations(days)
    if len(days) < options.min_complete_spells:
        return RankFit(status="too_few_spells")
    # Bernard's F of each distinct duration. Ties share the median of their ranks.
    distinct, at = np.unique(days, return_index=True)
    days, ranks = distinct, (stats.rankdata(days)[at] - 0.3) / (len(days) + 0.4)
    if len(days) < _MIN_POINTS or not (line := _line(days, ranks)):
        return RankFit(status="no_spread")
    ss4 = _ss4(line, days, ranks)
    whole = RankFit(status="fitted", form="one_line", line=line, one_line_ss4=ss4, ss4=ss4)
    if split_days is not None:
        parts = _parts(days, ranks, split_days)
        if not parts:
            return RankFit(status="split_out_of_range", one_line_ss4=ss4)
    else:
        parts = _best_parts(days, ranks) if ss4 < options.split_below_ss4 else None
    if not parts:
        return whole
    split = replace(whole, form="two_parts", parts=parts, ss4=_ss4(parts, days, ranks))
    if parts.first.shape > 1 > parts.second.shape:
        return _refitted(split, parts, days, ranks)
    return replace(split, form="bathtub") if parts.first.shape < 1 < parts.second.shape else split


def _on_paper(ranks: Floats) -> Floats:
    return np.log(-np.log1p(-ranks))


def _line(days: Floats, ranks: Floats) -> Weibull | None:
    if len(days) < 2:
        return None
    shape, intercept = np.polyfit(np.log(days), _on_paper(ranks), 1)
    if not SHAPE_RANGE[0] < shape < SHAPE_RANGE[1]:
        return None
    return Weibull(float(shape), float(np.exp(-intercept / shape)))


def _ss4(distribution: Distribution, days: Floats, ranks: Floats) -> float:
    return taylor_skill(ranks, 1 - survival(distribution, days))["ss4"]


def _parts(days: Floats, ranks: Floats, split_days: float) -> TwoParts | None:
    is_first = days <= split_days
    first, second = (_line(days[own], ranks[own]) for own in (is_first, ~is_first))
    return TwoParts(first, second, float(split_days)) if first and second else None


def _best_parts(days: Floats, ranks: Floats) -> TwoParts | None:
    """The split that leaves the least squares on Weibull paper."""

    def squares(parts: TwoParts) -> float:
        return float(np.sum((np.log(parts.cumulative_hazard(days)) - _on_paper(ranks)) ** 2))

    splits = (_parts(days, ranks, split) for split in days[_MIN_POINTS - 1 : -_MIN_POINTS])
    return min(filter(None, splits), key=squares, default=None)


def _refitted(split: RankFit, parts: TwoParts, days: Floats, ranks: Floats) -> RankFit:
    """Replace the first part by one point. If no line rises through the rest, keep the parts."""
    first, is_first = parts.first, days <= parts.split_days
    quartile = float(np.percentile(first.hazard(days[is_first]), 75))
    shape, scale = first.shape, first.scale_days
    at_days = scale * (quartile * scale / shape) ** (1 / (shape - 1))
    point = float(1 - survival(first, at_days))
    days, ranks = np.r_[days[0], days[~is_first]], np.r_[point, ranks[~is_first]]
    if not (line := _line(days, ranks)):
        return split
    return replace(
        split,
        form="refitted",
        line=line,
        ss4=_ss4(line, days, ranks),
        quartile_rate_per_day=quartile,
        refit_point=point,
    )
