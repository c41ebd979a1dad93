import numpy as np
import pytest

from models_py.quality.site_meters import role_of

SOUND = {
    "energy_kwh": 50,
    "high": 9,
    "sun_correlation": 0.9,
    "night_low": -0.01,
    "night_median": -0.01,
    "night_high": 0,
    "night_changes": 9,
    "rise_count": 25,
    "first_height": 0.02,
    "last_height": 0.02,
}


@pytest.mark.parametrize(
    ("changes", "others_kwh", "is_meter", "role"),
    [
        ({}, np.nan, True, None),
        ({"first_height": 0.3}, np.nan, True, None),
        ({"first_height": 0.3, "last_height": 0.3}, np.nan, True, "net"),
        ({"first_height": 0.3, "last_height": 0.3, "rise_count": 3}, np.nan, True, None),
        ({"night_low": -9999, "night_median": -9999}, np.nan, True, None),
        ({"night_low": -5, "night_median": -4}, np.nan, True, "net"),
        ({"night_low": -4, "night_high": 2}, np.nan, True, "hybrid"),
        ({"night_median": -0.3}, 51, True, None),
        ({"night_median": -0.3}, 70, True, "grid"),
        ({}, 70, True, None),
        ({"high": 0, "sun_correlation": np.nan}, 70, False, None),
        ({"high": 0, "sun_correlation": -0.3, "night_high": 3}, 70, False, "battery"),
    ],
)
def test_only_a_habit_that_no_array_has_gives_a_role(changes, others_kwh, is_meter, role):
    days = {name: np.full(20, value, float) for name, value in (SOUND | changes).items()}
    assert role_of(days, 10, np.full(20, others_kwh, float), is_meter=is_meter) == role
