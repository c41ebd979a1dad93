"""How well one series reproduces another."""

import numpy as np

from models_py.arrays import Floats


def taylor_skill(measured: Floats, modelled: Floats) -> dict[str, float]:
    """`rmse`, `bias` (modelled minus measured), `correlation`, `std_ratio` and Taylor's `ss4`.

    SS4 = (1 + r)^4 / (4 (s + 1/s)²) is 1 for a perfect match. Pairs with a NaN are passed over, and
    a figure that the rest cannot give is NaN. `measured` and `modelled` are paired values in one
    unit.
    """
    is_pair = ~np.isnan(measured + modelled)
    measured, modelled = measured[is_pair], modelled[is_pair]
    rmse = bias = correlation = ratio = np.nan
    if len(measured):
        errors = modelled - measured
        rmse, bias = float(np.sqrt(np.mean(errors**2))), float(errors.mean())
        if np.ptp(measured) and np.ptp(modelled):
            correlation = np.corrcoef(measured, modelled)[0, 1]
            ratio = modelled.std() / measured.std()
    return {
        "rmse": rmse,
        "bias": bias,
        "correlation": float(correlation),
        "std_ratio": float(ratio),
        "ss4": float((1 + correlation) ** 4 / (4 * (ratio + 1 / ratio) ** 2)),
    }
