"""The share of the plant's capacity behind each power signal and each tracker."""

import pandas as pd


def capacity_shares(ratings_kw: pd.Series, whole_kw: float | None, least_count: int) -> pd.Series:
    """Each device's share of a whole that has at least `least_count` such devices.

    A rating counts against `whole_kw`. Devices without one share equally what is left, or count
    as the mean of the rated ones when the whole is not known.
    """
    ratings_kw = ratings_kw.astype(float)
    count, rated = max(least_count, len(ratings_kw)), ratings_kw.dropna()
    if rated.empty:
        return pd.Series(1 / max(count, 1), ratings_kw.index)
    unrated = count - len(rated)
    if not whole_kw or whole_kw <= rated.sum():
        whole_kw = rated.sum() + unrated * rated.mean()
    return ratings_kw.fillna((whole_kw - rated.sum()) / max(unrated, 1)) / whole_kw
