"""The fitted distributions and observed availability of a device or pool, as rows."""

from collections.abc import Iterator

import numpy as np
from scipy import special, stats

from models_py.reliability.confidence import Row
from models_py.reliability.device_fits import Subject
from models_py.reliability.median_rank import RankFit
from models_py.reliability.weibull import WeibullFit


def summary_rows(subject: Subject) -> Iterator[Row]:
    """A row for each state."""
    low, high = _availability_interval(subject)
    for state, fit in subject.fits.items():
        complete = subject.complete(state)
        yield subject.key | {
            "state": state,
            "status": subject.status(state),
            "spell_count": len(subject.durations[state]),
            "censored_count": subject.are_censored[state].sum(),
            "sample_mean_days": complete.mean() if len(complete) else np.nan,
            **(_mle_columns(fit) if isinstance(fit, WeibullFit) else _rank_columns(fit)),
            "availability_pct": subject.availability_pct,
            "availability_low_pct": low,
            "availability_high_pct": high,
            "undecided_pct": subject.undecided_pct,
            "recorded_days": len(subject.days),
        }


def _mle_columns(fit: WeibullFit) -> Row:
    figures = vars(fit)
    return {
        **{f"weibull_{name}": figures[name] for name in figures if name[:5] in ("shape", "scale")},
        **{name: figures[name] for name in figures if name.startswith("mean")},
    }


def _rank_columns(fit: RankFit) -> Row:
    columns: Row = {
        "fit_form": fit.form,
        "ss4": fit.ss4,
        "one_line_ss4": fit.one_line_ss4,
        "quartile_rate_per_day": fit.quartile_rate_per_day,
        "refit_point_pct": 100 * fit.refit_point,
        "mean_days": fit.distribution.mean_days if fit.distribution else np.nan,
    }
    lines = {"weibull": fit.line}
    if fit.parts:
        columns["split_days"] = fit.parts.split_days
        lines |= {"first_part": fit.parts.first, "second_part": fit.parts.second}
    for name, line in lines.items():
        if line:
            columns |= {f"{name}_shape": line.shape, f"{name}_scale_days": line.scale_days}
    return columns


def _availability_interval(subject: Subject) -> tuple[float, float]:
    """For the long-run share. Days of one spell are alike, so whole cycles are the sample."""
    spells, options = subject.spells, subject.options
    if not subject.is_mle or len(subject.complete("repair")) < options.min_complete_spells:
        return np.nan, np.nan
    is_up = spells["state"] == "operating"
    cycle = (is_up | (spells["device_id"] != spells["device_id"].shift())).cumsum()
    up, down = (spells["days"].where(own, 0).groupby(cycle).sum() for own in (is_up, ~is_up))
    count = len(up)
    error = np.sqrt(count * np.var(up / up.sum() - down / down.sum(), ddof=1))
    reach = stats.t.ppf(0.5 + options.confidence_pct / 200, count - 1) * error
    low, high = 100 * special.expit(np.log(up.sum() / down.sum()) + np.array([-reach, reach]))
    return low, high
