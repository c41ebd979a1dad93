import numpy as np
import pytest

from models_py.physics.mounts import Mount, rotated_surface, surface, tracker_angle

# Due east, due west, low in the east, and night.
ZENITH, AZIMUTH = np.array([40.0, 20, 80, 110]), np.array([90.0, 270, 90, 0])


@pytest.mark.parametrize(
    ("settings", "angles"),
    [
        ({}, [-40, 20, -60, 0]),
        ({"axis_azimuth_deg": 0}, [-40, 20, -60, 0]),
        ({"step_deg": 15, "max_angle_deg": 45}, [-45, 15, -45, 0]),
        # Backtracking turns back by arccos(cos 80° / 0.35) = 60.26°.
        ({"backtrack": True}, [-40, 20, -19.74, 0]),
    ],
)
def test_single_axis_rotation(settings, angles):
    mount = Mount("single_axis", **settings)
    assert tracker_angle(mount, ZENITH, AZIMUTH) == pytest.approx(angles, abs=0.01)


@pytest.mark.parametrize("axis_azimuth_deg", [0, 180])
def test_a_negative_rotation_faces_east(axis_azimuth_deg):
    mount = Mount("single_axis", axis_azimuth_deg=axis_azimuth_deg)
    np.testing.assert_allclose(rotated_surface(mount, np.array([-30, 10])), [[30, 10], [90, 270]])


def test_a_dual_axis_tracker_faces_the_sun_within_its_limits():
    tilt, heading = surface(Mount("dual_axis", max_azimuth_deg=70), ZENITH, AZIMUTH)
    assert tilt.tolist() == [40, 20, 60, 0]
    assert heading[:3].tolist() == [110, 250, 110]


def test_a_fixed_rack_stays_put():
    np.testing.assert_array_equal(
        surface(Mount("fixed", 25, 170), ZENITH, AZIMUTH), [[25] * 4, [170] * 4]
    )
