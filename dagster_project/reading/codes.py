"""Status codes as numbers."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dagster_project.reading.cells import tidy_text
from dagster_project.settings.events import code_id, tidy_code
from models_py.arrays import Floats

# Not "none" or "-", which say of an error code that there is no error.
_BLANKS = ("", "nan", "null", "#n/a")


def read_codes(cells: pa.Array, missing: Collection[object], seen: dict[int, str]) -> Floats:
    """Each cell's `code_id`, or NaN. The codes are entered in `seen`."""
    blanks = {*_BLANKS, *(tidy_code(str(one)).lower() for one in missing)}
    encoded = pc.dictionary_encode(cells.fill_null(""))
    codes = [tidy_code(tidy_text(cell)) for cell in encoded.dictionary.to_pylist()]
    ids = {code: code_id(code) for code in codes if code.lower() not in blanks}
    seen |= {number: code for code, number in ids.items()}
    return np.array([ids.get(code, np.nan) for code in codes], float)[encoded.indices.to_numpy()]
