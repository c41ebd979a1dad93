"""The distributions, tests and histogram of each season and hour, as tables."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from models_py.adequacy.distributions import DISTRIBUTION_NAMES, Distribution, Observed
from models_py.adequacy.fitting import fit_each, has_spread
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
    bins: dict[str, list[np.ndarray]] = defaultdict(list)
    for (season, hour), sample in samples.items():
        key, obstacle = {"season": season, "hour": hour}, _obstacle(sample.ghi, options)
        shared = key | _described(sample) | {"is_best": False}
        shared["status"] = obstacle or "not_converged"
        own: dict[str, Row] = {name: shared | {"distribution": name} for name in DISTRIBUTION_NAMES}
        rows += own.values()
        if obstacle:
            continue
        p_value = pooling_p_value(sample.ghi, sample.years, options.min_year_samples)
        for row in own.values():
            row |= _verdict("pooling_", p_value, options)
        lit = Sample._make(part[sample.ghi > 0] for part in sample)
        fits, held_out = fit_each(lit.ghi), _held_out(lit, options)
        for name, fit in fits.items():
            own[name] |= _tested(fit, lit.ghi, options) | held_out.get(name, {})
        for rank, name in enumerate(sorted(fits, key=lambda name: own[name]["aic"]), start=1):
            own[name] |= {"aic_rank": rank, "is_best": rank == 1}
        for name, values in _histograms(key, lit.ghi, fits).items():
            bins[name].append(values)
    _add_moments(rows)
    histograms = pd.DataFrame({name: np.concatenate(parts) for name, parts in bins.items()})
    return IrradianceTables(pd.DataFrame(rows), histograms)


def chosen_distributions(
    models: pd.DataFrame, samples: Mapping[Cell, Sample], distribution: str = "best"
) -> dict[Cell, Distribution | Observed]:
    """A distribution for each season and hour with enough days, from the table `models`.

    Where the named distribution did not converge, the best one stands in. An hour with enough days
    but too little irradiance to fit is represented by the days themselves. `samples` is from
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


def _verdict(test: str, p_value: float, options: FitOptions) -> Row:
    is_rejected = None if math.isnan(p_value) else 100 * p_value < options.significance_pct
    return {f"{test}p_value": p_value, f"is_{test}rejected": is_rejected}


def _tested(distribution: Distribution, lit: Floats, options: FitOptions) -> Row:
    test, log_likelihood = chi_square(distribution, lit), distribution.log_likelihood(lit)
    return {
        "status": "fitted",
        **{column: getattr(distribution, name) for name, column in _PARAMETERS.items()},
        "log_likelihood": log_likelihood,
        "aic": 2 * distribution.parameter_count - 2 * log_likelihood,
        "chi_square": test.statistic,
        "degrees_of_freedom": test.degrees_of_freedom,
        **_verdict("", test.p_value, options),
    }


def _held_out(lit: Sample, options: FitOptions) -> dict[str, Row]:
    """Fit each distribution again without the latest whole year, and test it on that year."""
    years = full_years(lit.years, options.min_year_samples)
    if len(years) < 2:
        return {}
    # A season still under way has only its first weeks, whose sun differs from the rest.
    counts = np.array([(lit.years == year).sum() for year in years])
    year = years[100 * counts >= options.min_coverage_pct * counts.max()][-1]
    rest, left_out = lit.ghi[lit.years != year], lit.ghi[lit.years == year]
    fits = fit_each(rest) if len(rest) >= options.min_samples else {}
    return {
        name: {"holdout_year": year}
        | _verdict("holdout_", chi_square(fit, left_out, is_fitted=False).p_value, options)
        for name, fit in fits.items()
    }


def _add_moments(rows: list[Row]) -> None:
    """For all fits of a distribution at once, since SciPy takes as long for one as for many."""
    for name in DISTRIBUTION_NAMES:
        if own := [row for row in rows if (row["distribution"], row["status"]) == (name, "fitted")]:
            parameters: Row = {k: np.array([row[v] for row in own]) for k, v in _PARAMETERS.items()}
            fits = Distribution(name, **parameters)
            for row, mean, std, nats in zip(own, *fits.moments(), fits.entropy(), strict=True):
                row |= {"mean_w_m2": mean, "std_w_m2": std, "entropy_nats": nats}


def _histograms(key: Row, lit: Floats, fits: dict[str, Distribution]) -> Row:
    """Freedman-Diaconis bins of the days with irradiance, beside what each fit expects in them."""
    width = 2 * float(quantile(lit, 0.75) - quantile(lit, 0.25)) / len(lit) ** (1 / 3)
    size = math.ceil(np.ptp(lit) / max(width, np.ptp(lit) / _MAX_BINS))
    counts, edges = np.histogram(lit, min(size, _MAX_BINS))
    cdf = np.array([fit.cdf(edges) for fit in fits.values()])
    columns = key | {
        "distribution": np.array(list(fits), dtype=object)[:, None],
        "bin_low_w_m2": edges[:-1],
        "bin_high_w_m2": edges[1:],
        "day_count": counts,
        "fitted_day_count": len(lit) * np.diff(cdf),
        "cumulative_pct": 100 * counts.cumsum() / len(lit),
        "fitted_cumulative_pct": 100 * cdf[:, 1:],
    }
    shape = len(cdf), len(counts)
    return {name: np.full(shape, values).ravel() for name, values in columns.items()}
