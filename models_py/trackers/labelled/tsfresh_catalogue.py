"""tsfresh's full catalogue, which is an optional extra."""

import warnings
from collections.abc import Sequence
from importlib import metadata

import numpy as np
import pandas as pd

from models_py.arrays import Floats


def tsfresh_version() -> str | None:
    try:
        return metadata.version("tsfresh")
    except metadata.PackageNotFoundError:
        return None


def tsfresh_features(curves: Floats, names: Sequence[str] | None = None) -> pd.DataFrame:
    """A row per curve, and a column for each named feature or else for all of the catalogue."""
    from tsfresh import extract_features
    from tsfresh.feature_extraction.settings import from_columns

    days, points = curves.shape
    frame = pd.DataFrame({"day": np.repeat(np.arange(days), points), "curve": curves.ravel()})
    wanted = from_columns([f"curve__{name}" for name in names])["curve"] if names else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = extract_features(frame, wanted, column_id="day", n_jobs=0, disable_progressbar=True)
    return found.rename(columns=lambda name: name.removeprefix("curve__"))
