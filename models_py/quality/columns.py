"""Tables as plain arrays. For a few days of one plant, pandas takes longer than the arithmetic."""

import numpy as np
import pandas as pd

from models_py.arrays import Columns


def columns_of(table: pd.DataFrame | Columns) -> Columns:
    return {name: np.asarray(values) for name, values in table.items()}


def rows_of(columns: Columns, rows: np.ndarray | slice) -> Columns:
    return {name: values[rows] for name, values in columns.items()}
