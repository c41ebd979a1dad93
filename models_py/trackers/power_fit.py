"""Fitting the power models on healthy clear days, and comparing them."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from models_py.arrays import Flags, Floats, Ints, median
from models_py.physics.mounts import Mount
from models_py.taylor_skill import taylor_skill
from models_py.trackers.options import MIN_POINTS, TrackerOptions
from models_py.trackers.power_model import INVERTERS, Inverter, PowerModel, Ratings
from models_py.trackers.samples import History, needed_hours
from models_py.windows import label_means

Status = Literal["fitted", "no_clear_days", "no_rating"]
# Published, but for the quadratic's, which allow the same losses as the linear inverter's.
_BOUNDS = {
    "eta_pv": (0.7, 1.0),
    "k_t": (-0.005, -0.003),
    "k": (0.02, 0.04),
    "eta": (0.9, 1.0),
    "p_min": (0.0, 0.01),
    "c0": (-0.01, 0.0),
    "c1": (0.9, 1.0),
    "c2": (-0.1, 0.0),
}
_FITTED = {
    "linear": ("eta_pv", "k_t", "k", "eta", "p_min"),
    "quadratic": ("eta_pv", "k_t", "k", "p_min", "c0", "c1", "c2"),
    "pvwatts": ("eta_pv", "k_t", "k", "eta"),
}
# Data fix only the product of the efficiencies; a faint pull to typical values settles the rest.
_PULL_TO_TYPICAL = 1e-3
# A model must lower the RMSE by this share to displace one listed before it.
_WORTHWHILE_GAIN = 0.02
# Over this much of the air's temperature and of the root of irradiance, every model is straight.
_CELL_DEG_C, _CELL_ROOT_W_M2 = 4.0, 0.5
_SLOPE_STEP = 1e-6
# A step that lowers the squares by less than this share changes no power.
_SETTLED = 1e-5
# Published: days whose GHI correlates with A cos(z)^B, grouped from these values up.
_CLEAR_DAY_CORRELATIONS = (0.95, 0.97, 0.99)
# A smooth overcast day correlates too; a clear one also has most of the clear sky's light.
_MIN_CLEAR_SKY_INDEX = 0.7
# Published: a healthy day's power follows the tracking irradiance this closely.
_HEALTHY_CORRELATION = 0.98
# Further under the median clear day, output is abnormally low.
_MIN_HEALTHY_SHARE = 0.9


@dataclass(frozen=True)
class PowerFit:
    """The three power models of one signal. `best` is None only without a DC rating.

    `table` has a row per inverter model: `inverter`, `status`, `is_best`, `day_count`,
    `sample_count`, the coefficients of `PowerModel` (NaN where unused), `rmse_kw`, `bias_kw`,
    `correlation`, `std_ratio` and `ss4`.
    """

    status: Status
    best: PowerModel | None
    models: tuple[PowerModel, ...]
    table: pd.DataFrame


def typical_model(ratings: Ratings) -> PowerModel:
    """Typical coefficients. Without any rating the size is 1 kW, good for shapes only."""
    dc_kw = ratings.dc_capacity_kw or ratings.ac_capacity_kw or 1.0
    return PowerModel(
        dc_capacity_kw=dc_kw,
        inverter_kw=ratings.ac_capacity_kw or dc_kw,
        k_t=ratings.gamma_pct_per_c / 100,
    )


def fit_power_models(
    samples: pd.DataFrame,
    mount: Mount,
    ratings: Ratings,
    *,
    interval_s: float,
    options: TrackerOptions | None = None,
) -> PowerFit:
    """Fit each inverter model by bounded least squares; `samples` is as for `classify_days`.

    Each group of clear days is fitted apart and the coefficients are averaged. Skill is measured on
    those same days. Without such days the coefficients are typical and the skill is NaN.
    `interval_s` is the length of a sample in seconds.
    """
    options = options or TrackerOptions()
    return fit_history(History(samples, mount, ratings, interval_s, options), ratings, options)


def fit_history(history: History, ratings: Ratings, options: TrackerOptions) -> PowerFit:
    typical = typical_model(ratings)
    typical_kw = typical.ac_power(history.poa, history.temp_air, clip=False)
    group = _clear_day_groups(history, typical_kw, options)[history.day]
    has_rating = ratings.dc_capacity_kw is not None
    used = np.flatnonzero((group > 0) & history.is_usable & ~history.is_clipped & has_rating)
    cells = [_cell_means(history, used[group[used] == one]) for one in np.unique(group[used])]

    models = tuple(_fit(typical, inverter, cells) for inverter in INVERTERS)
    poa, temp_air = history.poa[used], history.temp_air[used]
    skills = [
        taylor_skill(history.power_kw[used], model.ac_power(poa, temp_air, clip=False))
        for model in models
    ]
    best = 0
    for number, skill in enumerate(skills):
        if skill["rmse"] < (1 - _WORTHWHILE_GAIN) * skills[best]["rmse"]:
            best = number

    status: Status = "fitted" if cells else "no_clear_days" if has_rating else "no_rating"
    table = pd.DataFrame(
        {
            "inverter": model.inverter,
            "status": status,
            "is_best": has_rating and model is models[best],
            "day_count": len(np.unique(history.day[used])),
            "sample_count": len(used),
            **dict.fromkeys(_BOUNDS, np.nan),
            **{name: getattr(model, name) for name in _FITTED[model.inverter] if has_rating},
            **skill,
        }
        for model, skill in zip(models, skills, strict=True)
    ).rename(columns={"rmse": "rmse_kw", "bias": "bias_kw"})
    if not has_rating:
        return PowerFit(status, None, (), table)
    return PowerFit(status, models[best], models, table)


def _cell_means(history: History, rows: Ints) -> Floats:
    """Rows of the means of samples alike in irradiance and temperature, and of their weights."""
    columns = history.poa[rows], history.temp_air[rows], history.power_kw[rows]
    irradiance_bin = np.sqrt(columns[0].clip(min=0)) // _CELL_ROOT_W_M2
    cell = np.unique(1000 * (columns[1] // _CELL_DEG_C) + irradiance_bin, return_inverse=True)[1]
    sizes = np.bincount(cell)
    means = [np.bincount(cell, one) / sizes for one in columns]
    return np.array([*means, np.sqrt(sizes / len(rows))])


def _fit(typical: PowerModel, inverter: Inverter, groups: list[Floats]) -> PowerModel:
    if not groups:
        return replace(typical, inverter=inverter)
    names = _FITTED[inverter]
    low, high = np.array([_BOUNDS[name] for name in names]).T
    # Each coefficient is searched as its place between its bounds, so all have one scale.
    start = np.clip(([getattr(typical, name) for name in names] - low) / (high - low), 0.01, 0.99)

    def model_of(values: list[Any]) -> PowerModel:
        return replace(typical, inverter=inverter, **dict(zip(names, values, strict=True)))

    def errors(places: Floats, cells: Floats) -> Floats:
        """Those of one place, or a row for each of several."""
        model = model_of(list((low + places * (high - low)).T[..., None]))
        poa, temp_air, measured_kw, weight = cells
        power_kw = model.ac_power(poa, temp_air, clip=False)
        misfit = (power_kw - measured_kw) / typical.dc_capacity_kw * weight
        return np.hstack([misfit, _PULL_TO_TYPICAL * (places - start)])

    def slopes(place: Floats, cells: Floats) -> Floats:
        found = errors(place + _SLOPE_STEP * np.eye(len(place) + 1, len(place)), cells)
        return ((found[:-1] - found[-1]) / _SLOPE_STEP).T

    places = [
        least_squares(errors, start, slopes, (0, 1), ftol=_SETTLED, args=(one,)).x for one in groups
    ]
    return model_of((low + np.mean(places, axis=0) * (high - low)).tolist())


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def _clear_day_groups(history: History, typical_kw: Floats, options: TrackerOptions) -> Ints:
    """Each day's group of clearness, from 1 up; 0 where it is not both clear and healthy."""
    ghi, is_lit = history.sky.ghi, history.sky.ghi > 0

    def mean(values: Floats, rows: Flags) -> Floats:
        return label_means(values[rows], history.day[rows], len(history.dates))

    def covariance(x: Floats, y: Floats, rows: Flags) -> Floats:
        return mean(x * y, rows) - mean(x, rows) * mean(y, rows)

    def correlation(x: Floats, y: Floats, rows: Flags) -> Floats:
        return covariance(x, y, rows) / np.sqrt(covariance(x, x, rows) * covariance(y, y, rows))

    # GHI = A cos(z)^B is a line in logarithms, and A drops out of a correlation.
    log_cos = np.log(np.cos(np.radians(history.sky.zenith)))
    exponent = covariance(log_cos, np.log(ghi), is_lit) / covariance(log_cos, log_cos, is_lit)
    clearness = correlation(ghi, np.exp(exponent[history.day] * log_cos), is_lit)
    is_dull = mean(ghi, is_lit) < _MIN_CLEAR_SKY_INDEX * mean(history.clear_ghi, is_lit)
    group = np.searchsorted(_CLEAR_DAY_CORRELATIONS, np.nan_to_num(clearness), "right")

    # The whole day counts here: its ends are where a stuck array parts from a tracking one.
    is_on = ~np.isnan(history.power_kw + history.poa) & ~history.is_clipped
    is_healthy = (
        (group > 0)
        & ~is_dull
        & ~history.is_curtailed
        & (history.running_hours >= needed_hours(history.dates, history.daylight_hours, options))
        & (np.bincount(history.day[is_on], minlength=len(group)) >= MIN_POINTS)
        & (correlation(history.power_kw, history.poa, is_on) > _HEALTHY_CORRELATION)
    )
    output = mean(history.power_kw, is_on) / mean(typical_kw, is_on)
    is_healthy &= output >= _MIN_HEALTHY_SHARE * median(output[is_healthy])
    return np.where(is_healthy, group, 0)
