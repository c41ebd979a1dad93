"""Statistics over groups of boxes, for all groups at once."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from models_py.arrays import Floats, Ints


class Groups:
    """Boxes grouped by name. `code` gives each box's group, and the nameless share the last."""

    def __init__(self, names: pd.Series) -> None:
        code, known = pd.factorize(names, sort=True)
        self.names = pd.Index([*known, None], dtype="str")
        self.is_named = code >= 0
        self.code: Ints = np.where(self.is_named, code, len(known))
        named = np.flatnonzero(self.is_named)
        self._members = csr_array(
            (np.ones(len(named)), (code[named], named)), shape=(len(self.names), len(code))
        )
        rank = pd.Series(code[named]).groupby(code[named]).cumcount().to_numpy()
        self._slots = np.full((len(self.names), rank.max(initial=0) + 1), len(code))
        self._slots[code[named], rank] = named

    def sums(self, values: np.ndarray) -> Floats:
        """Samples by boxes to samples by groups. The nameless count for nothing."""
        return (self._members @ values.T).T

    def means(self, values: Floats) -> Floats:
        """Like `sums`, passing over NaN; NaN where a group has no value."""
        is_valid = ~np.isnan(values)
        with np.errstate(invalid="ignore"):
            return self.sums(np.where(is_valid, values, 0)) / self.sums(is_valid)

    def table(self, values: Floats) -> Floats:
        """Spread the last axis, of boxes, into groups by members, padded with NaN."""
        padding = np.full((*values.shape[:-1], 1), np.nan)
        return np.concatenate([values, padding], axis=-1)[..., self._slots]

    def per_box(self, table: np.ndarray) -> np.ndarray:
        """The inverse of `table` for one sample; the nameless get zero."""
        values = np.zeros(len(self.code) + 1, dtype=table.dtype)
        values[self._slots] = table
        return values[:-1]


def median(values: Floats) -> Floats:
    """np.nanmedian over the last axis, much faster on short rows and silent on empty ones."""
    if not values.shape[-1]:
        return np.full(values.shape[:-1], np.nan)
    ordered = np.sort(values, axis=-1)
    count = (~np.isnan(values)).sum(axis=-1, keepdims=True)
    middle = np.concatenate([(count - 1) // 2, count // 2], axis=-1)
    return np.take_along_axis(ordered, middle, axis=-1).mean(axis=-1)
