import numpy as np
import pvlib
import pytest
from pvlib.bifacial import infinite_sheds

from models_py.physics.irradiance import Sky, mount_irradiance, rear_irradiance
from models_py.physics.mounts import Mount, tracker_angle


def sky(zenith, azimuth, dni=800.0, dhi=100.0):
    ghi = dhi + dni * np.cos(np.radians(zenith))
    return Sky(*(np.array([float(one)]) for one in (zenith, azimuth, 1367, ghi, dni, dhi)))


def test_the_rear_is_that_of_pvlibs_rows():
    noon = sky(30, 180)
    expected = infinite_sheds.get_irradiance(
        25, 180, 30, 180, 0.4, 1.5, 5.0, noon.ghi[0], 100, 800, 0.3
    )
    found = rear_irradiance(noon, np.array([25.0]), np.array([180.0]), 0.4, 0.3)
    assert found[0] == pytest.approx(expected["poa_back"])


def test_upright_rows_make_about_as_much_in_the_afternoon_as_in_the_morning():
    mount = Mount("fixed", 90, 90, gcr=0.1, bifaciality=1)
    morning, afternoon = (
        mount_irradiance(sky(50, one), mount, behind_glass=True) for one in (90, 270)
    )
    assert afternoon == pytest.approx(morning, rel=0.1)
    assert mount_irradiance(sky(50, 270), mount) < 0.2 * afternoon


def test_unknown_irradiance_stays_unknown_and_the_night_is_dark():
    dark = Sky(*np.array([[40, 100], [180, 0], [1367, 1367], [np.nan, 0], [0, 0], [0, 0]]))
    np.testing.assert_equal(rear_irradiance(dark, np.zeros(2), np.zeros(2), 0.3), [np.nan, 0])


def test_backtracking_on_a_slope_is_pvlibs():
    zenith, azimuth = np.array([80.0, 80.0]), np.array([90.0, 270.0])
    expected = pvlib.tracking.singleaxis(zenith, azimuth, 0, 180, 60, True, 0.4, 7)
    mount = Mount("single_axis", backtrack=True, gcr=0.4, cross_axis_tilt_deg=7)
    assert tracker_angle(mount, zenith, azimuth) == pytest.approx(expected["tracker_theta"])
