import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.physics.mounts import Mount
from models_py.physics.sun import Site, sun_table
from models_py.trackers.day_simulation import Stuck, simulated_day

MOUNT = Mount("single_axis")


def clear_day(tilt, azimuth):
    """A 100 kW array that stands still, by pvlib alone."""
    sun = sun_table(Site(40, 0), pd.date_range("2024-06-10 06:00", periods=49, freq="15min"))
    day = sun.rename(columns=lambda name: name.removeprefix("clear_"))
    sky = [day[name] for name in ("zenith", "azimuth", "dni", "ghi", "dhi", "dni_extra")]
    light = pvlib.irradiance.get_total_irradiance(tilt, azimuth, *sky, model="perez", albedo=0.2)
    through_glass = pvlib.iam.physical(pvlib.irradiance.aoi(tilt, azimuth, *sky[:2]))
    poa = light["poa_direct"] * through_glass + light["poa_diffuse"]
    power = pvlib.pvsystem.pvwatts_dc(poa, 20 + 0.03 * poa, 100, -0.004)
    return day.assign(power_kw=power, temp_air=20.0, is_stuck=True)


@pytest.mark.parametrize(
    ("mount", "stuck"), [(MOUNT, Stuck(100, -30)), (Mount("dual_axis"), Stuck(100, 30, 90))]
)
def test_the_stuck_curve_follows_an_array_that_faces_east(mount, stuck):
    day = clear_day(30, 90)
    curves = simulated_day(day, mount, [stuck], None)
    assert (curves["stuck_kw"] - day["power_kw"]).abs().max() < 0.5
    assert curves.loc["2024-06-10 16:00", "tracking_kw"] > 2 * day["power_kw"]["2024-06-10 16:00"]


def test_the_curves_part_only_in_the_hours_of_the_fault():
    day = clear_day(0, 180)
    curves = simulated_day(day.assign(is_stuck=day.index.hour >= 16), MOUNT, [Stuck(100, 0)], None)
    assert list(curves["stuck_kw"] < curves["tracking_kw"]) == list(day.index.hour >= 16)


def test_the_curves_keep_to_the_ac_rating():
    curves = simulated_day(clear_day(0, 180), MOUNT, [Stuck(100, 0)], 70)
    assert list(curves.max()) == [70, 70]


def test_a_day_without_output_has_no_curves():
    curves = simulated_day(clear_day(0, 180).assign(power_kw=0.0), MOUNT, [], None)
    assert np.isnan(curves.to_numpy()).all()
