"""Statistics over groups of boxes, for all groups at once."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from models_py.arrays import Flags, Floats, Ints


class Groups:
    """Boxes grouped by name. `code` gives each box's group, and the nameless share the last."""

    def __init__(self, names: pd.Series) -> None:
        code, known = pd.factorize(names, sort=True)
        self.names = pd.Index([*known, None], dtype="str")
        self.is_named = code >= 0
        self.code: Ints = np.where(self.is_named, code, len(known))
        named = np.flatnonzero(self.is_named)
        self._membership = csr_array(
            (np.ones(len(named), np.float32), (code[named], named)),
            shape=(len(self.names), len(code)),
        )
        rank = pd.Series(code[named]).groupby(code[named]).cumcount().to_numpy()
        # Groups by members, padded with the number of boxes.
        self.members = np.full((len(self.names), rank.max(initial=0) + 1), len(code))
        self.members[code[named], rank] = named

    def sums(self, values: np.ndarray) -> Floats:
        """Samples by boxes to samples by groups. The nameless count for nothing."""
        return (self._membership @ values.T).T

    def counts(self, flags: Flags) -> Floats:
        """For each box, how many of its group are flagged."""
        return self.sums(flags.astype(float))[self.code]

    def means(self, values: Floats) -> Floats:
        """Like `sums`, passing over NaN; NaN where a group has no value."""
        is_valid = ~np.isnan(values)
        with np.errstate(invalid="ignore"):
            return self.sums(np.where(is_valid, values, 0)) / self.sums(is_valid)

    def table(self, values: np.ndarray) -> Floats:
        """Spread the last axis, of boxes, into groups by members, padded with NaN."""
        padding = np.full((*values.shape[:-1], 1), np.nan)
        return np.concatenate([values, padding], axis=-1)[..., self.members]

    def stack(self, rows: Floats) -> Floats:
        """Boxes by samples to groups by members by samples, padded with NaN."""
        stacked = rows.take(self.members, axis=0, mode="clip")
        stacked[self.members == len(rows)] = np.nan
        return stacked

    def per_box(self, table: np.ndarray) -> np.ndarray:
        """The inverse of `table` for one sample; the nameless get zero."""
        values = np.zeros(len(self.code) + 1, dtype=table.dtype)
        values[self.members] = table
        return values[:-1]


def count_valid(rows: Floats) -> Ints:
    """How many values of each row are not NaN."""
    return np.einsum("ij->i", ~np.isnan(rows), dtype=np.int32)


def quantiles(values: Floats, shares: tuple[float, ...]) -> Floats:
    """For each share, the nearest value of each row, passing over NaN: shares by rows."""
    if not values.shape[1]:
        return np.full((len(shares), len(values)), np.nan)
    last = count_valid(values) - 1
    places = np.rint(np.multiply.outer(shares, last)).astype(np.int64)
    return np.sort(values, axis=1)[np.arange(len(values)), places]
