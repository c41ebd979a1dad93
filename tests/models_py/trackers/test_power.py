from datetime import date

import numpy as np
import pvlib
import pytest

from models_py.physics.irradiance import measured_sky, mount_irradiance
from models_py.physics.mounts import Mount
from models_py.simulate import Outage, StuckTrackers
from models_py.taylor_skill import taylor_skill
from models_py.trackers import Ratings, fit_power_models
from models_py.trackers.power_model import PowerModel

MOUNT = Mount("single_axis", backtrack=True)


# DC power is 0.9 · 100 · 0.5 · (1 − 0.004 (20 + 15 − 25)) = 43.2 kW, or 0.54 of the inverter.
@pytest.mark.parametrize(
    ("inverter", "expected"),
    [
        ("linear", 0.96 * (43.2 - 0.24)),
        ("quadratic", 80 * (-0.003 + 0.97 * 0.54 - 0.01 * 0.54**2)),
        ("pvwatts", pvlib.inverter.pvwatts(43.2, 80 / 0.96)),
    ],
)
def test_worked_example_with_night_clipping_and_nan(inverter, expected):
    model = PowerModel(dc_capacity_kw=100, inverter_kw=80, inverter=inverter)
    power = model.ac_power(np.array([500, 0, 1400, np.nan]), np.full(4, 20.0))
    assert power == pytest.approx([expected, 0, 80, np.nan], nan_ok=True)


def test_skill_of_a_doubled_series():
    skill = taylor_skill(np.array([1.0, 2, 3, np.nan]), np.array([2.0, 4, 6, 8]))
    assert skill == pytest.approx(
        {"rmse": (14 / 3) ** 0.5, "bias": 2, "correlation": 1, "std_ratio": 2, "ss4": 16 / 25}
    )


def test_the_fit_recovers_injected_coefficients(record):
    samples, _, _ = record(MOUNT, days=120, interval_min=15)
    poa = mount_irradiance(measured_sky(samples), MOUNT, behind_glass=True)
    dc = 0.8 * poa / 10 * (1 - 0.0045 * (samples["temp_air"] + 0.025 * poa - 25))
    samples = samples.assign(power_kw=(0.95 * (dc - 0.5)).clip(lower=0))
    model = fit_power_models(samples, MOUNT, Ratings(100, 90), interval_s=900).models[0]
    assert model.eta_pv * model.eta == pytest.approx(0.76, rel=0.01)
    assert (model.k_t, model.k) == pytest.approx((-0.0045, 0.025), rel=0.1)


def test_faulty_days_stay_out_of_the_fit(record):
    faults = (
        StuckTrackers(start=date(2023, 4, 10), days=10),
        Outage(device_id="INV001", start=date(2023, 5, 1), days=8),
    )
    samples, ratings, _ = record(MOUNT, *faults, days=60)
    fit = fit_power_models(samples, MOUNT, ratings, interval_s=600)
    (best,) = fit.table.query("is_best").itertuples()
    assert (fit.status, best.inverter) == ("fitted", fit.best.inverter)
    assert best.ss4 > 0.98
    # The simulated plant loses 5% before an inverter of 98%.
    assert fit.table["eta_pv"][2] * fit.table["eta"][2] == pytest.approx(0.95 * 0.98, rel=0.03)


def test_without_clear_days_or_a_rating_there_is_a_status(record):
    samples, ratings, truth = record(MOUNT)
    dull = samples[samples["local_date"].isin(truth.query("beam_pct < 10")["local_date"])]
    for rows in (dull, samples[:0]):
        fit = fit_power_models(rows, MOUNT, ratings, interval_s=600)
        assert (fit.status, fit.best.k_t) == ("no_clear_days", -0.004)
        assert fit.table["ss4"].isna().all()
    fit = fit_power_models(samples, MOUNT, Ratings(), interval_s=600)
    assert (fit.status, fit.best) == ("no_rating", None)
