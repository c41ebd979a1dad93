"""Load and loss of load, against the published study and sums by hand."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py.adequacy import SEASONS, Distribution, Household, Study, household_supply, rts96_load
from models_py.adequacy.distributions import Observed
from models_py.adequacy.load import repeated_load
from models_py.adequacy.options import AdequacyOptions
from models_py.adequacy.seasons import seasonal_samples
from models_py.adequacy.utility import TrackerFaults, UtilityPlant, utility_supply
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site

PUBLISHED = pd.read_csv(Path(__file__).with_name("adequacy_campina_grande.csv"), index_col="hour")
FITS = pd.read_csv(Path(__file__).with_name("gev_campina_grande.csv")).to_numpy()
CAMPINA = Study(
    {(s, h): Distribution("gev", *fit[:3]) for s, h, *fit in FITS}, rts96_load(1.1225), -7.2
)
HOME = Household(panel_max_w=226)
# Each panel gives 0.2 W for each W/m2, up to 150 W.
SMALL = Household(panel_count=10, panel_area_m2=1, efficiency_pct=20, panel_max_w=150)
UNIFORM = Distribution("beta", 1, scale=1000, second_shape=1)


def everywhere(distribution, load_kw):
    distributions = {(season, hour): distribution for season in SEASONS for hour in range(24)}
    return Study(distributions, repeated_load(np.full(24, load_kw)), 40)


def test_the_rts96_load():
    load = rts96_load(100).set_index(["local_date", "hour"])["load_kw"]
    assert load.mean() == pytest.approx(61.44, abs=0.005)
    assert load.idxmax() == (pd.Timestamp("2001-12-18"), 17)
    # A Saturday of week 20, which is summer.
    assert load[pd.Timestamp("2001-05-19"), 20] == pytest.approx(88 * 0.77)
    shifted = rts96_load(100, 26)["load_kw"].to_numpy()
    assert list(shifted) == list(np.roll(load, 26 * 7 * 24))


@pytest.mark.parametrize("load_kw", [[1] * 23, [1] * 23 + [-1], [1] * 23 + [np.nan]])
def test_a_malformed_profile_is_refused(load_kw):
    with pytest.raises(ValueError, match="load_kw"):
        repeated_load(load_kw)


@pytest.mark.parametrize(
    ("column", "supply"),
    [
        ("lolp_8_panels", household_supply(HOME)),
        ("lolp_15_panels", household_supply(replace(HOME, panel_count=15))),
        ("lolp_8_panels_no_hardware_faults", household_supply(HOME).without_faults()),
    ],
)
def test_the_published_adequacy_table(column, supply):
    exact = CAMPINA.lolp(supply)
    misses = abs(PUBLISHED[column] - exact[5:18])
    assert misses.max() < 0.015
    assert misses.loc[9:13].max() < 0.001
    simulated = CAMPINA.simulated_lolp(supply)
    assert (abs(simulated["lolp"] - exact) <= 4 * simulated["standard_error"] + 2e-4)[5:18].all()
    assert np.isnan(exact[:5]).all()


@pytest.mark.parametrize(
    ("load_kw", "lolp", "shortfall_kw"),
    [(0, 0, 0), (1, 0.5, 0.25), (1.5, 0.75, 0.5625), (2, 1, 1.0625)],
)
def test_uniform_irradiance_by_hand(load_kw, lolp, shortfall_kw):
    study, supply = everywhere(UNIFORM, load_kw), household_supply(SMALL)
    assert study.lolp(supply.without_faults(), [12]) == pytest.approx(lolp)
    down = 0.009964
    expected = 365 * ((1 - down) * shortfall_kw + down * load_kw)
    assert study.energy_not_served_kwh(supply)[12] == pytest.approx(expected, rel=1e-4)


def test_negative_irradiance_is_no_output_rather_than_more_load():
    study = everywhere(Distribution("normal", location=-500, scale=10), 1)
    assert study.energy_not_served_kwh(household_supply(SMALL))[12] == pytest.approx(365)


def test_seasons_count_by_their_length_however_many_days_were_logged():
    distributions = {(season, 12): Observed([900] * 500) for season in SEASONS}
    study = Study(
        distributions | {("winter", 12): Observed([0] * 5)}, repeated_load(np.ones(24)), 40
    )
    assert study.lolp(household_supply(SMALL).without_faults(), [12]) == pytest.approx(89 / 365)


def test_the_fewest_panels():
    # 0.00996 + 0.99004 * 5 / n is at most 0.1 from n = 54.98.
    study = everywhere(UNIFORM, 1)
    assert study.fewest_panels(SMALL, AdequacyOptions(target_lolp=0.1)) == 55
    assert study.fewest_panels(SMALL, AdequacyOptions(target_lolp=0.009)) is None
    # Published for 8 panels: 0.0537 at 10:00, and a mean of 0.047 from 10:00 to 13:00.
    midday = AdequacyOptions(target_hours=(10, 11, 12, 13))
    assert CAMPINA.fewest_panels(HOME, midday) == 9
    assert CAMPINA.fewest_panels(HOME, midday, on_average=True) == 8


def test_a_tracking_plant_agrees_with_a_count_over_pvlibs_output():
    times = pd.date_range("2023-01-01 00:30", periods=8760, freq="h", tz="UTC")
    place = pvlib.location.Location(35, 0, altitude=0)
    sun = place.get_solarposition(times)
    zenith, azimuth = sun["apparent_zenith"], sun["azimuth"]
    ghi = place.get_clearsky(times)["ghi"] * np.random.default_rng(0).uniform(0.2, 1, 8760)
    parts = pvlib.irradiance.erbs(ghi, zenith, times)

    def is_short(tilt, heading):
        poa = pvlib.irradiance.get_total_irradiance(
            *(tilt, heading, zenith, azimuth, parts["dni"], ghi, parts["dhi"]),
            dni_extra=pvlib.irradiance.get_extra_radiation(times),
            albedo=0.2,
            model="perez",
        )["poa_global"]
        return (0.8 * poa.fillna(0) < 300).groupby(times.hour).mean()

    ideal = pvlib.tracking.singleaxis(zenith, azimuth, max_angle=60, backtrack=False)
    healthy = is_short(ideal["surface_tilt"], ideal["surface_azimuth"])
    hourly = pd.DataFrame({"local_date": times.date, "hour": times.hour, "ghi": ghi.to_numpy()})
    plant = UtilityPlant(
        site=Site(35, 0),
        timezone="UTC",
        mount=Mount("single_axis"),
        dc_capacity_kw=1000,
        ac_capacity_kw=700,
        trackers=TrackerFaults(availability=0.7, poses=((50, np.nan),)),
    )
    days = {cell: Observed(one.ghi) for cell, one in seasonal_samples(hourly, 35).items()}
    study, supply = Study(days, repeated_load(np.full(24, 300)), 35), utility_supply(plant, hourly)
    assert study.lolp(supply.without_faults()) == pytest.approx(list(healthy), abs=0.012)
    expected = 0.7 * healthy + 0.3 * is_short(50, 270)
    assert study.lolp(supply) == pytest.approx(list(expected), abs=0.012)
    assert Study(days, repeated_load(np.full(24, 701)), 35).lolp(supply) == pytest.approx(1)
