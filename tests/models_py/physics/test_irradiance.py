import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.physics.irradiance import measured_sky, mount_irradiance, plane_irradiance
from models_py.physics.mounts import Mount
from models_py.physics.temperature import module_temperature


def sky(**measured):
    return measured_sky(
        pd.DataFrame([{"zenith": 60, "azimuth": 120, "dni_extra": 1367} | measured])
    )


@pytest.mark.parametrize(
    "known", [{"ghi": 500, "dhi": 100}, {"ghi": 500, "dni": 800}, {"dhi": 100, "dni": 800}]
)
def test_any_two_components_give_the_third(known):
    found = sky(**known)
    np.testing.assert_allclose([found.ghi, found.dhi, found.dni], [[500], [100], [800]])


def test_ghi_alone_is_split_by_erbs():
    theirs = pvlib.irradiance.erbs(400, 60, 180)
    found = sky(ghi=400, dni_extra=pvlib.irradiance.get_extra_radiation(180))
    assert np.append(found.dhi, found.dni) == pytest.approx(
        np.array([theirs["dhi"], theirs["dni"]])
    )


def test_a_column_of_planes_agrees_with_pvlib():
    tilts = np.array([0.0, 30, 60])
    theirs = pvlib.irradiance.get_total_irradiance(
        tilts, 90, 60, 120, 800, 500, 100, 1367, albedo=0.2, model="perez"
    )
    ours = plane_irradiance(sky(ghi=500, dhi=100), tilts[:, None], np.array([90.0]))
    np.testing.assert_allclose(ours[:, 0], theirs["poa_global"])


def test_glass_reflects_a_twentieth_more_of_the_beam_at_sixty_degrees():
    level = mount_irradiance(sky(ghi=400, dhi=0), Mount("fixed"), behind_glass=True)
    assert level.item() == pytest.approx(400 * 0.946, abs=0.5)


def test_night_is_zero_and_unknown_stays_unknown():
    assert mount_irradiance(sky(ghi=0, zenith=120), Mount("dual_axis")).item() == 0
    assert np.isnan(mount_irradiance(sky(), Mount("dual_axis")).item())


def test_module_temperature_by_faiman():
    found = module_temperature(
        np.array([1000.0, 1000]), np.array([20.0, 20]), np.array([0, np.nan])
    )
    assert found == pytest.approx([20 + 1000 / 25, 20 + 1000 / 31.84])
