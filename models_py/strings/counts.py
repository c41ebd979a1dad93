"""From daily levels to counts: each box's own offset, and what the days around say.

Arrays are consecutive days by boxes, with NaN where a box was not evaluated.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from models_py.arrays import Flags, Floats, median
from models_py.state_sequence import path_scores
from models_py.strings.levels import whole_steps
from models_py.strings.options import StringOptions

# A box's best level is the one that it reached on this many days, so one odd day cannot set it.
_BEST_DAYS = 2
# Days within this many strings of the best level had the same count.
_SAME_COUNT_STRINGS = 0.35
# In a box larger than this, an ordinary offset is a larger part of a string, so the margin over
# half a string grows, up to double.
_USUAL_STRINGS = 18
# No day is surer than this many strings, and one less sure than the second teaches no offset.
_MIN_ERROR_STRINGS, _SURE_ERROR_STRINGS = 0.04, 0.25
# Where days allow several counts, the lowest is taken.
_STRING_DAY_COST = 0.02
# A bent ratio's peak in bright light is usually the true level, which earns its count this much.
_PEAK_CREDIT = 0.3


class Counts(NamedTuple):
    missing_strings: Floats
    # The day's own count before rounding, and the scale of its error, in strings.
    missing_estimate: Floats
    estimate_error: Floats
    # The box's steady deviation from its neighbours; negative if it gives less.
    offset_pct: Floats
    # What an underperforming box lacks, as a share of its ideal current; 0 for other boxes.
    shortfall_pct: Floats


@np.errstate(divide="ignore", invalid="ignore")
def count_strings(
    level: Floats, ceiling: Floats, error: Floats, strings: Floats, options: StringOptions
) -> Counts:
    """Whole strings missing on each day. The k-means method judges each day on its own.

    `level` is a box's share of its healthy current, `ceiling` the most that it can be and `error`
    its standard error. `strings` is its number of strings.
    """
    is_unknown = np.isnan(level)
    if options.method == "kmeans":
        estimate, nothing = np.clip(strings * (1 - level), 0, strings), np.full(level.shape, np.nan)
        return Counts(rounded(estimate, options), estimate, nothing, nothing, nothing)

    error = np.maximum(error * strings, _MIN_ERROR_STRINGS)
    is_sure = (ceiling == level) & (error <= _SURE_ERROR_STRINGS)
    gain = steady_gains(np.where(is_sure, level, np.nan), strings, options)
    most, least = (np.clip(strings * (1 - one / gain), 0, strings) for one in (level, ceiling))
    if options.rounding == "nearest" and not options.ignore_under_one:
        missing = likeliest_counts(least, most, error, np.isfinite(ceiling), strings, options)
    else:
        missing = rounded(least, options)
    shortfall = _steady_shortfall(level, is_sure, missing, strings, options)
    return Counts(
        *(
            np.where(is_unknown, np.nan, one)
            for one in (missing, most, error + most - least, 100 * (gain - 1), shortfall)
        )
    )


def rounded(estimate: Floats, options: StringOptions) -> Floats:
    # Arithmetic dust must not carry an exact count over a floor or a ceiling.
    estimate = np.round(estimate, 6)
    if options.ignore_under_one:
        estimate = np.where(estimate < 1, 0, estimate)
    if options.rounding == "ceiling":
        return np.ceil(estimate)
    return np.floor(estimate + (0.5 if options.rounding == "nearest" else 0))


def steady_gains(level: Floats, strings: Floats, options: StringOptions) -> Floats:
    """Each box's level with all its strings working; 1 where that cannot be told.

    It is the box's best lasting level with whole strings put back. An offset is thus always less
    than a string, and a fault that was there from the first day stays a fault.
    """
    short = (strings * (1 - level)).T
    usual = median(short)[:, None]
    # A box far above its neighbours for some days only shows their trouble, not its own best.
    floor = np.where(usual < -options.min_string_share, usual, 0) - options.min_string_share
    short = np.where(short > floor, short, np.nan)
    best = np.fmax.reduce(np.sort(short, axis=1)[:, :_BEST_DAYS], axis=1, initial=np.nan)
    anchor = median(np.where(short <= best[:, None] + _SAME_COUNT_STRINGS, short, np.nan))
    margin = (options.min_string_share - 0.5) * np.clip(strings / _USUAL_STRINGS - 1, 0, 1)
    working = strings - whole_steps(anchor - margin, options)
    return np.where(working > 0, (strings - anchor) / working, 1.0)


def likeliest_counts(
    least: Floats,
    most: Floats,
    error: Floats,
    is_bounded: Flags,
    strings: Floats,
    options: StringOptions,
) -> Floats:
    """The run of counts that best fits each day's range, at a price for each change.

    A sure day decides for itself. An unsure one follows the days around it.
    """
    missing = np.where(np.isnan(most), np.nan, 0.0)
    shift = options.min_string_share - 0.5
    # Under this, no day speaks for a missing string, and most boxes need no search.
    for box in np.flatnonzero((most > options.min_string_share).any(axis=0)):
        cells = np.flatnonzero(~np.isnan(most[:, box]))[:, None], box
        low, high = least[cells] - shift, most[cells] - shift
        counts = np.arange(min(np.ceil(high.max()), strings[box]) + 1)
        costs = abs(counts - counts.clip(low, high)) / error[cells] + _STRING_DAY_COST * counts
        costs -= _PEAK_CREDIT * is_bounded[cells] * (abs(high - counts) < 0.5)
        scores = path_scores(-costs, np.full(len(counts), options.change_cost))
        missing[cells] = scores.argmax(axis=1, keepdims=True)
    return missing


def _steady_shortfall(
    level: Floats, is_sure: Flags, missing: Floats, strings: Floats, options: StringOptions
) -> Floats:
    """The median shortfall over the surrounding days without a dead string, where it matters."""
    short_pct = np.where(is_sure & (missing == 0), 100 * (1 - level), np.nan)
    shortfall = np.zeros(level.shape)
    min_pct = options.underperformance_pct * np.maximum(1, 2 / np.sqrt(strings))
    boxes = (short_pct >= min_pct).any(axis=0)
    reach = options.steady_days
    padded = np.pad(short_pct[:, boxes], ((reach, reach), (0, 0)), constant_values=np.nan)
    around = sliding_window_view(padded, 2 * reach + 1, axis=0)
    steady = median(around)
    is_short = steady >= min_pct[boxes]
    is_short &= (around >= min_pct[boxes, None]).sum(axis=2) >= options.steady_days
    shortfall[:, boxes] = np.where(is_short & (missing[:, boxes] == 0), steady, 0)
    return shortfall
