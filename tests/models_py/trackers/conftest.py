from datetime import date

import pandas as pd
import pytest

from models_py.physics.sun import DAYLIGHT_ZENITH_DEG, sun_table
from models_py.simulate import Design, Scenario, simulate
from models_py.trackers import Ratings


@pytest.fixture(scope="session")
def record():
    """Simulate a plant; give its daylight samples, its ratings and the truth of its days."""

    def make(mount, *faults, **settings):
        usual = {
            "climate": "greensboro",
            "start": date(2023, 4, 1),
            "days": 40,
            "design": Design(boxes_per_inverter=1),
        }
        scenario = Scenario(mount=mount, faults=faults, **usual | settings)
        plant = simulate(scenario)
        starts = plant.weather.index
        sun = sun_table(scenario.location, starts + pd.Timedelta(minutes=scenario.interval_min / 2))
        samples = plant.weather.join(sun.set_axis(starts)).assign(
            power_kw=plant.plant["ac_power"],
            local_date=starts.tz_convert(scenario.zone).date,
            start_s=starts.as_unit("s").asi8,
            is_curtailed=False,
        )
        ratings = Ratings(plant.dc_capacity_kw, plant.ac_capacity_kw)
        return samples[samples["zenith"] < DAYLIGHT_ZENITH_DEG], ratings, plant.truth.days

    return make
