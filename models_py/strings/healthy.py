"""The level of a healthy string among neighbours, of which most may be faulty."""

import numpy as np

from models_py.arrays import Flags, Floats
from models_py.strings.groups import median, quantiles
from models_py.strings.options import StringOptions

# Costs are negative log odds. About one box in ten misses a string, and each further string up
# to the third is a third as likely.
_FAULT_COST, _FURTHER_STRING_COST, _FURTHER_STRINGS = 2.3, 1.0, 2
# Healthy boxes scatter by about this many strings.
_SCATTER_STRINGS = 0.2
# A box between two steps is dirty, which is common. One far above the healthy level has a wrong
# string count, which is as rare as five faulty neighbours.
_BETWEEN_STEPS_COST, _ABOVE_HEALTHY_COST = 2.0, 12.0
_CANDIDATES = (1.0, 0.85, 0.7, 0.5, 0.25)


def healthy_level(level: Floats, strings: Floats, is_live: Flags, options: StringOptions) -> Floats:
    """The level from which each group's boxes lie whole strings down. Arrays are groups by members.

    This clusters the levels as Valle (2024) does, but with the clusters a string apart.
    Free k-means would split a healthy group in two and take its upper half for the norm.
    """
    candidates = quantiles(np.where(is_live, level, np.nan), _CANDIDATES).T[:, :, None]
    short = strings[:, None] * (1 - level[:, None] / candidates)
    count = whole_steps(short, options)
    misfit = 0.5 * ((short - count) / _SCATTER_STRINGS) ** 2
    below = np.minimum(misfit, _BETWEEN_STEPS_COST) + np.where(
        count > 0, _FAULT_COST + _FURTHER_STRING_COST * np.minimum(count - 1, _FURTHER_STRINGS), 0
    )
    cost = np.where(short < 0, np.minimum(misfit, _ABOVE_HEALTHY_COST), below)
    best = np.nansum(cost, axis=2).argmin(axis=1)
    groups = np.arange(len(level))
    # With its dead strings put back every box has a say, so a new fault does not move the level.
    restored = level / (1 - count[groups, best] / strings)
    return median(np.where(is_live & np.isfinite(restored), restored, np.nan))


def whole_steps(short: Floats, options: StringOptions) -> Floats:
    """The dead strings in a shortfall that is given in strings."""
    return np.maximum(np.floor(short + 1 - options.min_string_share), 0)
