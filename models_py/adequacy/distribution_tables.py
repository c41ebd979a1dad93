"""The distributions, tests and histogram of each season and hour, as tables."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models_py.adequacy.distributions import DISTRIBUTION_NAMES, Distribution, Observed
from models_py.adequacy.fitting import fit_distribution, has_spread
from models_py.adequacy.goodness_of_fit import chi_square, full_years, pooling_p_value
from models_py.adequacy.options import FitOptions
from models_py.adequacy.seasons import Cell, Sample
from models_py.arrays import Floats, quantile

# One bright day among dim ones would otherwise ask for thousands of bins.
_MAX_BINS = 100
_PARAMETERS = {
    "shape": "shape",
    "second_shape": "second_shape",
    "location": "location_w_m2",
    "scale": "scale_w_m2",
}
Row = dict[str, Any]


class IrradianceTables(NamedTuple):
    # A row for each season, hour and distribution.
    models: pd.DataFrame
    # A row for each season, hour, fitted distribution and bin.
    histograms: pd.DataFrame


def irradiance_tables(
    samples: Mapping[Cell, Sample], options: FitOptions | None = None
) -> IrradianceTables:
    """Fit, test and rank the distributions. A season and hour depends only on its own sample.

    `samples` is from `seasonal_samples`.
    """
    options = options or FitOptions()
    rows: list[Row] = []
    bins: list[Row] = []
    for (season, hour), sample in samples.items():
        key = {"season": season, "hour": hour}
        shared = key | _described(sample) | {"is_best": False}
        if status := _obstacle(sample.ghi, options):
            rows += [
                shared | {"distribution": name, "status": status} for name in DISTRIBUTION_NAMES
            ]
            continue
        distributions = [
            distribution
            for name in DISTRIBUTION_NAMES
            if (distribution := fit_distribution(name, sample.ghi))
        ]
        shared |= _pooling(sample, options)
        found = _ranked([_tested(distribution, sample, options) for distribution in distributions])
        rows += [
            shared | found.get(name, {"distribution": name, "status": "not_converged"})
            for name in DISTRIBUTION_NAMES
        ]
        bins.append(_histograms(key, sample.ghi, distributions))
    columns = (
        {name: np.concatenate([one[name] for one in bins]) for name in bins[0]} if bins else {}
    )
    return IrradianceTables(pd.DataFrame(rows), pd.DataFrame(columns))


def chosen_distributions(
    models: pd.DataFrame, samples: Mapping[Cell, Sample], distribution: str = "best"
) -> dict[Cell, Distribution | Observed]:
    """A distribution for each season and hour with enough days, from the table `models`.

    Where the named distribution did not converge, the best one stands in. An hour with enough days
    but too little light to fit is represented by the days themselves. `samples` is from
    `seasonal_samples`, and `distribution` is a name or `best`.
    """
    distributions: dict[Cell, Distribution | Observed] = {}
    for row in models.to_dict("records"):
        cell = (row["season"], int(row["hour"]))
        if row["status"] in ("dark", "no_spread"):
            distributions[cell] = Observed(samples[cell].ghi)
        elif row["status"] == "fitted" and (
            row["distribution"] == distribution or (row["is_best"] and cell not in distributions)
        ):
            parameters = {name: row[column] for name, column in _PARAMETERS.items()}
            distributions[cell] = Distribution(
                row["distribution"], **parameters, zero_share=row["zero_pct"] / 100
            )
    return distributions


def _obstacle(ghi: Floats, options: FitOptions) -> str | None:
    if len(ghi) < options.min_samples:
        return "too_few_samples"
    lit = ghi[ghi > 0]
    is_dark = 100 * (ghi < options.dark_w_m2).mean() >= options.dark_days_pct
    if is_dark or len(lit) < options.min_samples:
        return "dark"
    return None if has_spread(lit) else "no_spread"


def _described(sample: Sample) -> Row:
    count = len(sample.ghi)
    return {
        "sample_count": count,
        "year_count": len(np.unique(sample.years)),
        "zero_pct": 100 * (sample.ghi <= 0).mean() if count else math.nan,
        "sample_mean_w_m2": sample.ghi.mean() if count else math.nan,
    }


def _is_significant(p_value: float, options: FitOptions) -> bool | None:
    return None if math.isnan(p_value) else 100 * p_value < options.significance_pct


def _pooling(sample: Sample, options: FitOptions) -> Row:
    p_value = pooling_p_value(sample.ghi, sample.years, options.min_year_samples)
    return {"pooling_p_value": p_value, "is_pooling_rejected": _is_significant(p_value, options)}


def _tested(distribution: Distribution, sample: Sample, options: FitOptions) -> Row:
    is_lit = sample.ghi > 0
    lit = Sample(sample.ghi[is_lit], sample.years[is_lit])
    test, log_likelihood = chi_square(distribution, lit.ghi), distribution.log_likelihood(lit.ghi)
    mean, std = distribution.moments()
    return {
        "distribution": distribution.name,
        "status": "fitted",
        **{column: getattr(distribution, name) for name, column in _PARAMETERS.items()},
        "mean_w_m2": mean,
        "std_w_m2": std,
        "entropy_nats": distribution.entropy(),
        "log_likelihood": log_likelihood,
        "aic": 2 * distribution.parameter_count - 2 * log_likelihood,
        "chi_square": test.statistic,
        "degrees_of_freedom": test.degrees_of_freedom,
        "p_value": test.p_value,
        "is_rejected": _is_significant(test.p_value, options),
        **_held_out(distribution, lit, options),
    }


def _held_out(distribution: Distribution, lit: Sample, options: FitOptions) -> Row:
    """Fit the distribution again without the latest whole year, and test it on that year."""
    years = full_years(lit.years, options.min_year_samples)
    if len(years) < 2:
        return {}
    # A season still under way has only its first weeks, whose sun differs from the rest.
    counts = np.array([(lit.years == year).sum() for year in years])
    year = years[100 * counts >= options.min_coverage_pct * counts.max()][-1]
    is_out = lit.years == year
    if (~is_out).sum() < options.min_samples or not (
        other := fit_distribution(distribution.name, lit.ghi[~is_out])
    ):
        return {}
    p_value = chi_square(other, lit.ghi[is_out], is_fitted=False).p_value
    return {
        "holdout_year": year,
        "holdout_p_value": p_value,
        "is_holdout_rejected": _is_significant(p_value, options),
    }


def _ranked(rows: list[Row]) -> dict[str, Row]:
    return {
        row["distribution"]: row | {"aic_rank": rank, "is_best": rank == 1}
        for rank, row in enumerate(sorted(rows, key=lambda row: row["aic"]), start=1)
    }


def _histograms(key: Row, ghi: Floats, distributions: list[Distribution]) -> Row:
    """Freedman-Diaconis bins of the days with light, beside what each fit expects in them."""
    lit = ghi[ghi > 0]
    width = 2 * float(quantile(lit, 0.75) - quantile(lit, 0.25)) / len(lit) ** (1 / 3)
    size = math.ceil(np.ptp(lit) / max(width, np.ptp(lit) / _MAX_BINS))
    counts, edges = np.histogram(lit, min(size, _MAX_BINS))
    cdf = np.array([distribution.cdf(edges) for distribution in distributions])
    columns = key | {
        "distribution": np.array([[one.name] for one in distributions], dtype=object),
        "bin_low_w_m2": edges[:-1],
        "bin_high_w_m2": edges[1:],
        "day_count": counts,
        "fitted_day_count": len(lit) * np.diff(cdf),
        "cumulative_pct": 100 * counts.cumsum() / len(lit),
        "fitted_cumulative_pct": 100 * cdf[:, 1:],
    }
    shape = len(cdf), len(counts)
    return {name: np.full(shape, values).ravel() for name, values in columns.items()}
