"""A plant's daily states as tables of spells, fits, curves and forecasts."""

import warnings
from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special, stats

from models_py.arrays import Flags, Floats
from models_py.reliability.device_fits import (
    Row,
    Subject,
    fit_subjects,
    with_ends,
    without_double_count,
)
from models_py.reliability.distributions import survival
from models_py.reliability.median_rank import RankFit
from models_py.reliability.options import ReliabilityOptions
from models_py.reliability.renewal import (
    YEAR_DAYS,
    Present,
    expected_failures,
    failure_chance,
    point_availability,
)
from models_py.reliability.spells import STATES
from models_py.reliability.weibull import WeibullFit

# Daily through the first month, in which most repairs end.
ELAPSED_DAYS = np.r_[1:30, 30 : YEAR_DAYS + 1 : 5].astype(float)
_MONTH_DAYS = 30


class ReliabilityTables(NamedTuple):
    """All have `device_id` and `method`. A column may be absent when no row has a value for it."""

    spells: pd.DataFrame
    # A row per state.
    summary: pd.DataFrame
    # A row per elapsed day.
    curves: pd.DataFrame
    forecast: pd.DataFrame


def reliability_tables(
    days: pd.DataFrame, *, options: ReliabilityOptions | None = None, pooled_id: str = "pooled"
) -> ReliabilityTables:
    """Analyse `days`, as for `find_spells`: each device, and their pool under `pooled_id`."""
    options = options or ReliabilityOptions()
    if days.empty:
        return ReliabilityTables(*(pd.DataFrame() for _ in ReliabilityTables._fields))
    subjects = fit_subjects(without_double_count(days, pooled_id), options, pooled_id)
    as_of = pd.to_datetime(days["local_date"]).max().date()
    pools = [one for one in subjects if one.key["device_id"] == pooled_id]
    spells = [pool.spells.assign(method=pool.key["method"]) for pool in pools]
    return ReliabilityTables(
        spells=pd.concat(spells, ignore_index=True),
        summary=pd.DataFrame(row for one in subjects for row in summary_rows(one)),
        curves=pd.concat([curve_table(one) for one in subjects], ignore_index=True),
        forecast=pd.DataFrame(forecast_row(one, as_of) for one in subjects),
    )


def summary_rows(subject: Subject) -> Iterator[Row]:
    """The fitted distribution of each state, and the observed availability."""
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


def kaplan_meier(
    days: Floats, is_censored: Flags, at_days: Floats, confidence_pct: float = 95.0
) -> Floats:
    """The share of spells that outlast `at_days`, and its log-log interval, as three rows.

    Beyond the longest spell it is NaN, unless all spells are known to have ended. `days` and
    `is_censored` are as for `fit_weibull`. `confidence_pct` is the interval's level.
    """
    found = stats.ecdf(stats.CensoredData.right_censored(days, is_censored)).sf
    with warnings.catch_warnings():
        # At a share of 0 or 1 there is no interval, which NaN says well enough.
        warnings.simplefilter("ignore", RuntimeWarning)
        ends = found.confidence_interval(confidence_pct / 100, method="log-log")
    rows = np.array([curve.evaluate(at_days) for curve in (found, ends.low, ends.high)])
    rows[1:, (rows[0] == 0) | (rows[0] == 1)] = np.nan
    return np.where((at_days > days.max()) & (rows[0] > 0), np.nan, rows)


def curve_table(subject: Subject) -> pd.DataFrame:
    """A row for each of `ELAPSED_DAYS` with the curves that the subject has; empty with none."""
    days, estimate = ELAPSED_DAYS, subject.estimate
    columns = {
        **estimate("reliability{}_pct", lambda up: survival(up, days), "operating"),
        **estimate("failure_rate{}_per_day", lambda up: up.hazard(days), "operating"),
        **estimate("maintainability{}_pct", lambda down: 1 - survival(down, days), "repair"),
        **estimate("repair_rate{}_per_day", lambda down: down.hazard(days), "repair"),
        **estimate("point_availability{}_pct", partial(point_availability, days=days), *STATES),
    }
    for state in STATES:
        if subject.is_mle and len(subject.complete(state)):
            spells = subject.durations[state], subject.are_censored[state]
            share, low, high = kaplan_meier(*spells, days, subject.options.confidence_pct)
            if state == "operating":
                columns |= with_ends("km_reliability{}_pct", share, low, high)
            else:
                columns |= with_ends("km_maintainability{}_pct", 1 - share, 1 - high, 1 - low)
    return pd.DataFrame(columns and {**subject.key, "elapsed_days": days.astype(int), **columns})


def forecast_row(subject: Subject, as_of: date) -> Row:
    """The renewal process. Only `mle` forecasts from it, since the refit is ill-conditioned."""
    share = 100 - subject.availability_pct
    is_ordinary = share <= subject.options.negligible_repair_pct
    needed = ("operating",) if is_ordinary else STATES
    unfitted = [status for state in needed if (status := subject.status(state)) != "fitted"]
    row = subject.key | {
        "status": unfitted[0] if unfitted else "fitted",
        "as_of_date": as_of,
        "repair_share_pct": share,
        "undecided_pct": subject.undecided_pct,
    }
    if len(subject.durations["repair"]):
        row["renewal_process"] = "ordinary" if is_ordinary else "alternating"
    up, down = (subject.fits[state].distribution for state in STATES)
    if up and down:
        row["steady_availability_pct"] = 100 * up.mean_days / (up.mean_days + down.mean_days)
    if unfitted or not subject.is_mle:
        return row
    # Each device is in its open spell, unless its last verdict is too old to tell.
    devices = [
        Present(spell.state, spell.days)
        if (as_of - spell.last_day).days <= subject.options.max_undecided_days
        else Present()
        for spell in subject.spells.groupby("device_id").tail(1).itertuples()
    ]
    if len(devices) == 1 and devices[0].state:
        row["current_state"], row["current_spell_days"] = devices[0]
    chance = partial(failure_chance, devices=devices, days=_MONTH_DAYS)
    count = partial(expected_failures, devices=devices)
    row |= subject.estimate("failure_chance_30d{}_pct", chance, *needed)
    row |= subject.estimate("failures_next_year{}", count, *needed)
    return row | {"signal_count": len(devices)}
