"""Scoring counts against field inspections, string by string."""

from dataclasses import replace

import numpy as np
import pandas as pd

from models_py.arrays import Floats
from models_py.strings.options import StringOptions

_REGION_COUNTS = (1, 2, 4, 9, 16, 36)
_GROUP_COUNTS = (1, 2, 3, 4)
TALLIES = (
    "inspected_box_days",
    "unevaluated_box_days",
    "true_positives",
    "false_positives",
    "false_negatives",
)


def sweep_options(options: StringOptions, places: int) -> list[StringOptions]:
    """Valle's (2024) method at each K and L, the plant's own among them.

    `places` counts the distinct positions from which regions are drawn; more regions than that
    would repeat a result.
    """
    regions = {count for count in _REGION_COUNTS if count <= places} | {options.region_count}
    return [
        replace(options, method="kmeans", region_count=region_count, group_count=group_count)
        for region_count in sorted(regions)
        for group_count in sorted({*_GROUP_COUNTS, options.group_count})
    ]


def tally(found: Floats, inspected: Floats) -> dict[str, int]:
    """Strings rightly and wrongly counted. A box without an estimate counts as none missing."""
    counts = np.nan_to_num(found)
    hits = np.minimum(counts, inspected).sum()
    sums = len(found), np.isnan(found).sum(), hits, counts.sum() - hits, inspected.sum() - hits
    return {name: int(value) for name, value in zip(TALLIES, sums, strict=True)}


def with_scores(tallies: pd.DataFrame) -> pd.DataFrame:
    """Add the mean absolute error, precision, recall and F1; NaN where nothing defines them."""
    boxes, _, hits, false, missed = (tallies[name].astype(float) for name in TALLIES)
    return tallies.assign(
        mae_strings=(false + missed) / boxes,
        precision_pct=100 * hits / (hits + false),
        recall_pct=100 * hits / (hits + missed),
        f1_pct=200 * hits / (2 * hits + false + missed),
    )
