"""Questions to a column of text cells."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from models_py.arrays import Flags, Ints


def distinct(column: pa.Array) -> tuple[list[str], Ints]:
    """Its different texts in the order in which they come, and each row's place among them."""
    encoded = pc.dictionary_encode(column.fill_null(""))
    return encoded.dictionary.to_pylist(), np.asarray(encoded.indices, np.int64)


def matching(column: pa.Array, pattern: str) -> Flags:
    return np.asarray(pc.match_substring_regex(column.fill_null(""), pattern))


def has_text(column: pa.Array) -> Flags:
    return np.asarray(pc.not_equal(pc.utf8_trim_whitespace(column.fill_null("")), ""))
