"""Features of one curve, for many days at once, under tsfresh's names and definitions."""

import warnings
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib import metadata

import numpy as np
import pandas as pd
from scipy.stats import entropy

from models_py.arrays import Flags, Floats, Ints

# Samples of the wavelet, and how far it reaches at width 1, as in PyWavelets.
_WAVELET_SAMPLES, _WAVELET_REACH = 4096, 8
# tsfresh takes a curve that varies less for a constant one.
_FLAT_VARIANCE = 1e-8


def _centred(curves: Floats) -> Floats:
    return curves - curves.mean(axis=1, keepdims=True)


def _autocorrelation(curves: Floats, lag: int) -> Floats:
    centred, variance = _centred(curves), curves.var(axis=1)
    covariance = (centred[:, :-lag] * centred[:, lag:]).mean(axis=1)
    return np.where(variance > _FLAT_VARIANCE, covariance / variance, np.nan)


def _fourier(curves: Floats, part: Callable[[np.ndarray], Floats], coeff: int) -> Floats:
    return part(np.fft.rfft(curves)[:, coeff])


@cache
def _wavelet_filter(points: int, width: int) -> Floats:
    """The Mexican-hat transform as a matrix: what each point adds to each coefficient."""
    grid, step = np.linspace(-_WAVELET_REACH, _WAVELET_REACH, _WAVELET_SAMPLES, retstep=True)
    hat = (1 - grid**2) * np.exp(-(grid**2) / 2) * 2 / (np.sqrt(3) * np.pi**0.25)
    taps = (np.arange(2 * _WAVELET_REACH * width + 1) / (width * step)).astype(int)
    kernel = (np.cumsum(hat) * step)[taps[taps < _WAVELET_SAMPLES]][::-1]
    full = -np.sqrt(width) * np.diff([np.convolve(unit, kernel) for unit in np.eye(points)])
    first = (full.shape[1] - points) // 2
    return full[:, first : first + points]


def _wavelet(curves: Floats, coeff: int, width: int) -> Floats:
    points = curves.shape[1]
    if coeff >= points:
        return np.full(len(curves), np.nan)
    return (curves * _wavelet_filter(points, width)[:, coeff]).sum(axis=1)


def _entropy(codes: Ints) -> Floats:
    return entropy((codes[..., None] == np.unique(codes)).sum(axis=1), axis=1)


def _binned_entropy(curves: Floats, bins: int) -> Floats:
    edges = np.linspace(curves.min(axis=1), curves.max(axis=1), bins + 1)[1:-1, :, None]
    return _entropy((curves >= edges).sum(axis=0))


def _permutation_entropy(curves: Floats, dimension: int) -> Floats:
    windows = np.lib.stride_tricks.sliding_window_view(curves, dimension, axis=1)
    return _entropy(windows.argsort(axis=2, kind="stable") @ dimension ** np.arange(dimension))


def _longest_run(flags: Flags) -> Floats:
    totals = flags.cumsum(axis=1)
    return (totals - np.maximum.accumulate(totals * ~flags, axis=1)).max(axis=1)


GENERAL: dict[str, Callable[[Floats], Floats]] = {
    "sum_values": partial(np.sum, axis=1),
    "abs_energy": lambda curves: (curves**2).sum(axis=1),
    "standard_deviation": lambda curves: curves.std(axis=1),
    "skewness": lambda curves: pd.DataFrame(curves).skew(axis=1).to_numpy(),
    "kurtosis": lambda curves: pd.DataFrame(curves).kurt(axis=1).to_numpy(),
    "minimum": partial(np.min, axis=1),
    "maximum": partial(np.max, axis=1),
    "median": partial(np.median, axis=1),
    **{f"quantile__q_{q}": partial(np.quantile, q=q, axis=1) for q in (0.1, 0.3, 0.7, 0.9)},
    "first_location_of_maximum": lambda curves: curves.argmax(axis=1) / curves.shape[1],
    "mean_abs_change": lambda curves: np.abs(np.diff(curves)).mean(axis=1),
    "cid_ce__normalize_False": lambda curves: np.linalg.norm(np.diff(curves), axis=1),
    **{f"autocorrelation__lag_{lag}": partial(_autocorrelation, lag=lag) for lag in (1, 2, 4, 8)},
    **{
        f'fft_coefficient__attr_"{name}"__coeff_{coeff}': partial(_fourier, part=part, coeff=coeff)
        for name, part in (("real", np.real), ("imag", np.imag), ("abs", np.abs))
        for coeff in (1, 2, 3, 4)
    },
    **{
        f"cwt_coefficients__coeff_{coeff}__w_{width}__widths_(2, 5, 10)": partial(
            _wavelet, coeff=coeff, width=width
        )
        for width in (2, 5, 10)
        for coeff in (6, 18, 29)
    },
    "binned_entropy__max_bins_10": partial(_binned_entropy, bins=10),
    "permutation_entropy__dimension_3__tau_1": partial(_permutation_entropy, dimension=3),
    "count_above_mean": lambda curves: (_centred(curves) > 0).sum(axis=1),
    "longest_strike_above_mean": lambda curves: _longest_run(_centred(curves) > 0),
    "longest_strike_below_mean": lambda curves: _longest_run(_centred(curves) < 0),
}


def tsfresh_version() -> str | None:
    """None without the optional extra, which brings the full catalogue."""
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
