"""Regressions of the loss table on clear-sky index and angle, compared."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from models_py.arrays import Flags, Floats
from models_py.trackers.loss.equation import LossEquation
from models_py.trackers.loss.options import MIN_REGRESSION_DAYS

Predictor = Callable[[Floats, Floats, Floats], Floats]

# The middle month of each season.
_HELD_OUT_MONTHS = (1, 4, 7, 10)
# Rounding the coefficients for the reader may move a loss by this many points.
_ROUNDING_POINTS = 0.02
# Angles are scaled to about 1 for the fit, or their fourth power would swamp the other terms.
_ANGLE_SCALE_DEG = 60.0
# These three are as published.
_OUTLIER_RANGES = 1.5
_FOLD_COUNT = 5
_NEIGHBOUR_COUNT = 70


def compare_regressions(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each model, simplest first; none if there are too few days.

    `table` has `local_date`, `clear_sky_index`, `angle_deg`, `loss_pct` and perhaps
    `afternoon_excess`, which adds a model to Raupp's (2025) five. Models are compared by
    cross-validation over whole days, then scored on held-out days with their outliers left in.
    `equation` is a `LossEquation` fitted to all days, or None for the neighbours. `is_chosen`
    marks the simplest equation within one standard error of the best model, else the best one.
    """
    table = table.dropna(subset=["clear_sky_index", "loss_pct"])
    table = table.assign(local_date=pd.to_datetime(table["local_date"]))
    if (day_count := table["local_date"].nunique()) < MIN_REGRESSION_DAYS:
        return pd.DataFrame()
    table = table.sort_values(["local_date", "angle_deg"])
    inputs = table.reindex(columns=["clear_sky_index", "angle_deg", "afternoon_excess"])
    x, loss = inputs.fillna(0).to_numpy(float).T, table["loss_pct"].to_numpy(float)
    low, high = np.percentile(loss, [25, 75])
    reach = _OUTLIER_RANGES * (high - low)
    is_inlier = (low - reach <= loss) & (loss <= high + reach)
    is_held_out, held_out = _held_out(table["local_date"], table["clear_sky_index"])
    # A day's 25 rows share one sky, so a day in two folds would flatter the flexible models.
    fold = np.full(len(table), -1)
    fold[~is_held_out] = pd.factorize(table["local_date"][~is_held_out])[0] % _FOLD_COUNT

    def errors(fit: Callable[..., Predictor], train: Flags, test: Flags) -> Floats:
        train = train & is_inlier
        return fit(x[:, train], loss[train])(*x[:, test]) - loss[test]

    fits: dict[str, Callable[..., Predictor]] = {
        "line": partial(_polynomial, degree=1),
        "quadratic": partial(_polynomial, degree=2),
        # A tracker that faces east loses little if the afternoon is dull. The day's index cannot
        # tell that, and it is about a quarter of the variance.
        "quadratic_with_halves": partial(_polynomial, degree=2, has_halves=True),
        "cubic": partial(_polynomial, degree=3),
        "quartic": partial(_polynomial, degree=4),
        "line_and_neighbours": _stacked,
    }
    if not x[2].any():
        del fits["quadratic_with_halves"]
    # A fold can consist of outliers alone, when it has only a few days.
    folds = np.unique(fold[is_inlier & ~is_held_out])
    rows = []
    for name, fit in fits.items():
        by_fold = [
            _rms(errors(fit, ~is_held_out & (fold != number), is_inlier & (fold == number)))
            for number in folds
        ]
        missed = errors(fit, ~is_held_out, is_held_out)
        final = fit(x[:, is_inlier], loss[is_inlier])
        equation = _readable(final, x) if isinstance(final, LossEquation) else None
        rows.append(
            {
                "model": name,
                "equation": equation,
                "cv_rmse_pct": np.mean(by_fold),
                "cv_standard_error_pct": np.std(by_fold, ddof=1) / np.sqrt(len(folds)),
                "r2": 1 - np.mean(missed**2) / np.var(loss[is_held_out]),
                "rmse_pct": _rms(missed),
                "mae_pct": np.abs(missed).mean(),
            }
        )
    models = pd.DataFrame(rows)
    best = models.loc[models["cv_rmse_pct"].idxmin()]
    scores = models.loc[models["equation"].notna(), "cv_rmse_pct"]
    enough = max(best["cv_rmse_pct"] + best["cv_standard_error_pct"], scores.min())
    return models.assign(
        is_chosen=models.index == (scores <= enough).idxmax(),
        held_out=held_out,
        day_count=day_count,
        held_out_day_count=table["local_date"][is_held_out].nunique(),
        outlier_count=(~is_inlier).sum(),
        min_clear_sky_index=x[0, is_inlier].min(),
        max_clear_sky_index=x[0, is_inlier].max(),
    )


def _held_out(dates: pd.Series, index: pd.Series) -> tuple[Flags, str]:
    """A month of each season, or every fourth day of a record that lacks a season."""
    is_held_out = dates.dt.month.isin(_HELD_OUT_MONTHS).to_numpy()
    if set(_HELD_OUT_MONTHS) <= set(dates.dt.month) and is_held_out.mean() <= 0.5:
        return is_held_out, "months"
    # In order of clearness and never an extreme, or a short record would score extrapolation.
    rank = index.groupby(dates).first().rank(method="first")
    return dates.isin(rank.index[(rank % 4 == 3) & (rank < len(rank))]).to_numpy(), "days"


def _polynomial(x: Floats, loss: Floats, degree: int, has_halves: bool = False) -> LossEquation:
    c, a, d = x
    # Clear days all have the index 1, and a few distinct values cannot carry a high power.
    most = len(np.unique(c.round(2))) - 1
    powers = [(n - j, j, 0) for n in range(degree + 1) for j in range(n + 1) if n - j <= most]
    powers += [(0, 1, 1)] * has_halves
    terms = np.column_stack([c**i * (a / _ANGLE_SCALE_DEG) ** j * d**k for i, j, k in powers])
    values = np.linalg.lstsq(terms, loss, rcond=None)[0]
    values /= [_ANGLE_SCALE_DEG**j for _, j, _ in powers]
    return LossEquation(dict(zip(powers, values, strict=True)))


def _stacked(x: Floats, loss: Floats) -> Predictor:
    """The mean of the nearest neighbours in index, angle and the line's estimate."""
    line = _polynomial(x, loss, 1)
    spread = np.array([x[0].std() or 1, x[1].std() or 1, loss.std() or 1])

    def places(c: Floats, a: Floats) -> Floats:
        return np.column_stack([c, a, line(c, a)]) / spread

    tree, ranks = KDTree(places(x[0], x[1])), list(range(1, min(_NEIGHBOUR_COUNT, len(loss)) + 1))
    return lambda c, a, _: loss[tree.query(places(c, a), ranks)[1]].mean(axis=1)


def _readable(exact: LossEquation, x: Floats) -> LossEquation:
    """The equation with as few digits as leave its answers alone."""
    answers, terms = exact(*x), exact.coefficients.items()
    for digits in range(3, 12):
        # Terms that are zero but for the last bits of arithmetic would differ between machines.
        short = LossEquation({k: float(f"{v:.{digits}g}") for k, v in terms if abs(v) > 1e-12})
        if np.abs(short(*x) - answers).max() <= _ROUNDING_POINTS:
            break
    return short


def _rms(errors: Floats) -> float:
    return float(np.sqrt(np.mean(errors**2)))
