"""Trackers that are stuck at two positions at once."""

import numpy as np
import pandas as pd

from models_py.arrays import Floats, Ints
from models_py.trackers.accounts import DayFits, Terms, stuck_signatures
from models_py.trackers.options import TrackerOptions

# From one week to the next, dirt and heat move a healthy plant's level by about this much.
_LEVEL_ERROR = 0.012
_PASSES = 3


def with_second_position(
    found: pd.DataFrame,
    fits: DayFits,
    terms: Terms,
    usual_level: Floats,
    unit: Floats,
    least_share: float,
    options: TrackerOptions,
) -> pd.DataFrame:
    """Split the stuck trackers between two positions, where that fits clearly better.

    Two opposite positions give nearly the curve of fewer trackers between them, but a lower one,
    so here the plant's usual level counts as well. The search keeps one position and replaces the
    other in turn, which takes a few passes over the positions rather than one over all pairs.
    `unit` is the gain that is worth one in log odds.
    """
    count = round(1 / least_share)
    days = np.flatnonzero(found["odds"] > 0)
    if count < 2 or not days.size:
        return found
    match, size, in_scale = (term[days] for term in terms)
    signatures, rows = stuck_signatures(fits.curves), np.arange(len(days))
    to_usual = (fits.curves.level / usual_level)[days, None]

    def level_cost(ratio: Floats) -> Floats:
        return np.nan_to_num(3 * np.log1p(((ratio - 1) / _LEVEL_ERROR) ** 2 / 5))

    def best_partner(kept: Ints) -> Floats:
        """Rows of worth, gain, the two positions and their shares."""
        chosen = np.zeros(len(found), dtype=int)
        chosen[days] = kept
        overlap = fits.overlaps(signatures, chosen)[days]
        own_match, own_size, own_in_scale = (
            term[rows, kept, None] for term in (match, size, in_scale)
        )
        best = np.full((6, len(days)), -np.inf)
        for own, other in (
            (a / count, b / count) for a in range(1, count) for b in range(1, count - a + 1)
        ):
            scale = fits.scale[days, None] / np.maximum(
                1 + own * own_in_scale + other * in_scale, 0.05
            )
            gain = 2 * scale * (own * own_match + other * match) - scale**2 * (
                own**2 * own_size + 2 * own * other * overlap + other**2 * size
            )
            worth = gain / unit[days, None] - level_cost(scale * to_usual)
            partner = worth.argmax(axis=1)
            offer = np.broadcast_arrays(
                worth[rows, partner], gain[rows, partner], kept, partner, own, other
            )
            best = np.where(offer[0] > best[0], offer, best)
        return best

    single = found.iloc[days]
    best = np.full((6, len(days)), -np.inf)
    for kept in (single["position"].to_numpy(), np.zeros(len(days), dtype=int)):
        for _ in range(_PASSES):
            offer = best_partner(kept)
            best, kept = np.where(offer[0] > best[0], offer, best), offer[3].astype(int)
    alone = single["gain"] / unit[days] - level_cost(single["level"].to_numpy() / usual_level[days])
    is_better = (best[0] - alone > options.capacity_odds).to_numpy() & (best[2] != best[3])
    best = np.where(best[4] >= best[5], best, best[[0, 1, 3, 2, 5, 4]])[:, is_better]
    days = days[is_better]
    found.loc[days, ["position", "second_position"]] = best[2:4].T.astype(int)
    found.loc[days, ["share", "second_share"]] = best[4:].T
    found.loc[days, "gain"] = np.maximum(best[1], found["gain"][days])
    return found.assign(stuck_misfit=fits.misfit(found["gain"].to_numpy()))
