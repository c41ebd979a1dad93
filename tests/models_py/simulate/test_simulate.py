from dataclasses import replace
from datetime import date
from importlib import resources

import numpy as np
import pandas as pd
import pvlib
import pytest

from models_py import simulate as sim
from models_py.physics.mounts import Mount
from models_py.physics.sun import Site
from models_py.simulate import Design, Scenario, Variation, simulate

DAY = date(2023, 4, 2)
QUIET = Variation(
    clouds=0, box_offset_pct=0, power_noise_pct=0, current_noise_pct=0, sensor_noise_pct=0
)
BASE = Scenario(
    climate="greensboro",
    start=date(2023, 4, 1),
    days=4,
    design=Design(box_sizes=(10,), dc_ac_ratio=0.8, poa_sensors=2),
    variation=QUIET,
    log_tracker_angles=True,
    log_energy_counter=True,
)
NOON = pd.Timestamp("2023-04-02 17:00Z")


@pytest.fixture(scope="module")
def healthy():
    return simulate(BASE)


def lost(result, cause):
    return result.truth.losses.query("cause == @cause").set_index("local_date")["energy_lost_kwh"]


@pytest.mark.parametrize("climate", sim.CLIMATES)
def test_a_year_keeps_the_recorded_sunshine_and_warmth(climate):
    station = sim.CLIMATES[climate]
    path = str(resources.files("pvlib") / "data" / station.file)
    if climate == "miami":
        table, about = pvlib.iotools.read_tmy2(path)
        ghi, temp_air = table["GHI"], table["DryBulb"] / 10
    else:
        table, about = pvlib.iotools.read_tmy3(path)
        ghi, temp_air = table["ghi"], table["temp_air"]
    weather = simulate(Scenario(climate=climate, days=365, interval_min=60)).weather
    assert station.site.longitude == pytest.approx(about["longitude"], abs=0.01)
    assert weather["ghi"].sum() == pytest.approx(ghi.sum(), rel=0.02)
    assert np.corrcoef(weather["ghi"], ghi)[0, 1] > 0.98
    assert weather["temp_air"].mean() == pytest.approx(temp_air.mean(), abs=0.05)


@pytest.mark.parametrize("interval_min", [1, 7, 45, 60])
def test_energy_does_not_depend_on_the_interval(healthy, interval_min):
    result = simulate(replace(BASE, interval_min=interval_min))
    energy = result.plant["ac_power"].sum() * interval_min / 60
    assert energy == pytest.approx(healthy.plant["ac_power"].sum() / 6, rel=0.005)


@pytest.mark.parametrize(
    ("zone", "day", "hours"),
    [
        ("America/New_York", date(2023, 3, 12), 23),
        ("America/Havana", date(2023, 3, 12), 23),
        ("America/Havana", date(2023, 11, 5), 25),
        ("America/New_York", date(2024, 2, 29), 24),
    ],
)
def test_days_are_local(zone, day, hours):
    assert len(simulate(Scenario(start=day, days=1, timezone=zone)).plant) == 6 * hours


def test_a_climate_can_move_to_the_southern_hemisphere():
    moved = Scenario(climate="greensboro", site=Site(-35, 139), timezone="Australia/Adelaide")
    weather = simulate(moved).weather
    assert weather["temp_air"].mean() > 20
    # Solar noon at 139 degrees east is near 02:50 UTC.
    assert weather["ghi"].groupby(weather.index.hour).mean().idxmax() in (2, 3)


def test_the_seed_decides_everything_and_faults_leave_the_noise_alone():
    scenario = Scenario(days=2)
    first = simulate(scenario).box_currents
    faulty = simulate(scenario.with_faults(sim.Outage(device_id="INV002"))).box_currents
    pd.testing.assert_frame_equal(first.iloc[:, :4], faulty.iloc[:, :4])
    assert not first.equals(simulate(replace(scenario, seed=1)).box_currents)


def test_clouds_make_distant_inverters_differ_more_than_neighbours():
    design = Design(stations=36, inverters_per_station=1, box_sizes=(10,))
    scenario = Scenario(days=5, interval_min=5, design=design, variation=replace(QUIET, clouds=1))
    power = simulate(scenario).inverter_power
    near, far = ((power[name] - power["INV001"]).std() for name in ("INV002", "INV036"))
    assert far > 2 * near > 0


@pytest.mark.parametrize(
    "mount", [Mount("fixed", tilt_deg=25), Mount("single_axis"), Mount("dual_axis")]
)
def test_power_agrees_with_a_pvlib_chain(mount):
    result = simulate(replace(BASE, mount=mount, log_tracker_angles=False))
    weather, times = result.weather, result.weather.index + pd.Timedelta("5min")
    sun = pvlib.solarposition.get_solarposition(times, 36.1, -79.95).set_axis(weather.index)
    zenith, azimuth = sun["apparent_zenith"], sun["azimuth"]
    turned = pvlib.tracking.singleaxis(zenith, azimuth, max_angle=60, backtrack=False)
    plane = {
        "fixed": (25, 180),
        "single_axis": (turned["surface_tilt"], turned["surface_azimuth"]),
        "dual_axis": (zenith.clip(upper=60), azimuth),
    }[mount.type]
    poa = pvlib.irradiance.get_total_irradiance(
        *plane,
        zenith,
        azimuth,
        weather.dni,
        weather.ghi,
        weather.dhi,
        1367,
        albedo=0.2,
        model="perez",
    )["poa_global"]
    cell = pvlib.temperature.faiman(poa, weather.temp_air, weather.wind_speed)
    ac = pvlib.inverter.pvwatts(
        0.95 * pvlib.pvsystem.pvwatts_dc(poa, cell, 800, -0.004), 1020, 0.98
    )
    assert result.poa["POA1"].sum() == pytest.approx(poa.sum(), rel=0.01)
    assert result.plant["ac_power"].sum() == pytest.approx(ac.sum(), rel=0.02)


def test_missing_strings_take_their_share(healthy):
    result = simulate(
        BASE.with_faults(sim.MissingStrings(device_id="SB0002", count=2, start=DAY, days=1))
    )
    ratio = result.box_currents.loc[NOON] / healthy.box_currents.loc[NOON]
    assert ratio.tolist() == pytest.approx([1, 0.8, 1, 1, 1, 1, 1, 1])
    (row,) = result.truth.box_days.query("missing_strings > 0").itertuples()
    assert (row.local_date, row.device_id, row.missing_strings) == (DAY, "SB0002", 2)
    assert row.energy_lost_kwh == pytest.approx(lost(result, "strings")[DAY])
    assert row.energy_lost_kwh == pytest.approx(healthy.truth.days.energy_kwh[1] * 2 / 80, rel=0.03)


def test_a_plant_stuck_flat_is_a_level_fixed_plant():
    level = simulate(replace(BASE, mount=Mount("fixed"), log_tracker_angles=False))
    stuck = simulate(BASE.with_faults(sim.StuckTrackers(angle_deg=0)))
    np.testing.assert_allclose(stuck.box_currents, level.box_currents, atol=1e-6)
    np.testing.assert_allclose(stuck.inverter_power, level.inverter_power, atol=1e-6)
    assert level.truth.tracker_days.empty


def test_one_tracker_in_five_sticks_for_an_afternoon():
    fault = sim.StuckTrackers(
        device_id="INV001", share=0.2, angle_deg=-30, start=DAY, days=1, hours=(13, 17)
    )
    result = simulate(replace(BASE, mount=Mount("single_axis", tracker_count=5), faults=(fault,)))
    (row,) = result.truth.tracker_days.query("is_stuck").itertuples()
    assert (row.local_date, row.parent_id, row.stuck_angle_deg) == (DAY, "INV001", -30)
    assert row.stuck_hours == pytest.approx(4)
    assert (result.tracker_angles[row.device_id] == -30).sum() == 24
    assert result.truth.days["stuck_pct"].tolist() == pytest.approx([0, 10, 0, 0])


def test_rain_and_washes_reset_the_dirt():
    faults = (
        sim.Soiling(rate_pct_per_day=1, washes=(date(2023, 4, 7),)),
        sim.Rain(start=date(2023, 4, 3), days=1, mm=5),
    )
    result = simulate(replace(BASE, days=8, variation=replace(QUIET, rain_chance=0), faults=faults))
    soiling = result.truth.soiling
    assert soiling["soiling_ratio"].tolist() == pytest.approx(
        [1, 0.99, 0.98, 1, 0.99, 0.98, 1, 0.99]
    )
    assert soiling["cleaned_by"].dropna().to_dict() == {3: "rain", 6: "wash"}
    assert result.weather["rain"].sum() == pytest.approx(5)


def test_each_loss_is_what_removing_its_cause_regains():
    faults = (
        sim.Curtailment(limit_pct=30, start=DAY, days=1),
        sim.Outage(device_id="INV001", hours=(9, 11)),
        sim.MissingStrings(device_id="SB0007"),
        sim.StuckTrackers(device_id="INV002", angle_deg=20),
        sim.Soiling(rate_pct_per_day=1),
        sim.Snow(share=0.5, start=DAY, days=1, hours=(14, 16)),
        sim.Derating(device_id="INV001", limit_pct=90),
        sim.LostCapacity(device_id="INV002", share=0.05),
        sim.Shading(hours=(7, 9)),
        sim.Degradation(),
        sim.Stow(hours=(15, 17)),
    )
    tight = Scenario(start=BASE.start, days=4, design=Design(dc_ac_ratio=1.6), faults=faults)
    result = simulate(tight)
    energies = [
        simulate(replace(tight, faults=faults[gone:])).plant["ac_power"].sum() / 6
        for gone in range(3)
    ]
    regained = [lost(result, cause).sum() for cause in sim.CAUSES]
    assert regained[:2] == pytest.approx(np.diff(energies))
    assert min(regained) > 0
    # Snow that hides next to nothing keeps the cold air of the real one.
    flawless = simulate(replace(tight, faults=(replace(faults[5], share=1e-12),)))
    unclipped = flawless.plant["ac_power"].sum() / 6 + lost(flawless, "clipping").sum()
    assert energies[0] + sum(regained) == pytest.approx(unclipped)
    assert (result.plant["ac_power"] <= result.plant["power_setpoint"] + 1e-9).all()
    assert result.truth.days["is_curtailed"].tolist() == [False, True, False, False]


def test_bad_sensors_change_only_their_signal(healthy):
    result = simulate(
        BASE.with_faults(
            sim.BadSensor(kind="flat", device_id="POA1"),
            sim.BadSensor(kind="low", device_id="POA2", gain=0.5),
            sim.BadSensor(kind="dead", signal="dni"),
            sim.BadSensor(kind="spikes", signal="dhi", share=0.1),
            sim.BadSensor(
                kind="frozen",
                device_id="SB0001",
                signal="dc_current",
                start=DAY,
                days=1,
                hours=(13, 16),
            ),
        )
    )
    np.testing.assert_allclose(result.poa["POA1"], healthy.weather["ghi"])
    np.testing.assert_allclose(result.poa["POA2"], healthy.poa["POA2"] / 2)
    assert (result.weather["dni"] == 0).all()
    assert 30 < (result.weather["dhi"] > healthy.weather["dhi"].max()).sum() < 90
    assert (result.box_currents["SB0001"] == healthy.box_currents["SB0001"][NOON]).sum() == 18
    pd.testing.assert_frame_equal(result.plant, healthy.plant)


def test_bad_logs_leave_the_truth_and_the_counter_alone(healthy):
    result = simulate(
        BASE.with_faults(
            sim.LogGap(start=DAY, days=1, hours=(10, 12)),
            sim.RepeatedRows(start=date(2023, 4, 3), days=1, share=1),
            sim.JitteredStamps(max_s=30),
            sim.LostCommunication(device_id="INV002", days=1),
        )
    )
    stamps = result.plant.index
    assert len(stamps) == 4 * 144 - 12 + 144
    assert stamps.duplicated().sum() == 144
    assert 0 < abs(stamps - stamps.round("10min")).max().total_seconds() <= 30
    assert result.box_currents.isna().sum().tolist() == [0] * 4 + [144] * 4
    assert result.plant["energy_counter"].iloc[-1] == pytest.approx(
        healthy.plant["ac_power"].sum() / 6
    )
    pd.testing.assert_frame_equal(result.truth.days, healthy.truth.days)


def test_drawn_faults_come_at_the_rates_asked_for():
    scenario = Scenario(days=200, interval_min=60, design=Design(stations=12))
    truth = simulate(
        scenario.with_faults(
            *sim.draw_missing_strings(scenario, box_share=0.2, mean_days=10),
            *sim.draw_stuck_trackers(scenario, mean_operating_days=30, mean_repair_days=10),
        )
    ).truth
    assert (truth.box_days["missing_strings"] > 0).mean() == pytest.approx(0.2, abs=0.04)
    assert truth.tracker_days["is_stuck"].mean() == pytest.approx(0.25, abs=0.07)
    assert len(sim.draw_outages(scenario, per_inverter_year=7.3)) == pytest.approx(96, abs=30)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Scenario(interval_min=90), "interval_min"),
        (lambda: Scenario(climate="oslo"), "miami"),
        (lambda: sim.Outage(hours=(14, 9)), "hours"),
        (lambda: sim.Outage(days=0), "days"),
        (lambda: sim.Outage(device="INV001"), "device"),
        (lambda: sim.Snow(share=50), "share"),
        (lambda: sim.Derating(limit_pct=0), "limit_pct"),
        (lambda: Design(box_sizes=()), "box_sizes"),
        (lambda: Variation(cloud=0), "cloud"),
        (lambda: BASE.with_faults(sim.StuckTrackers(angle_deg=75)), "angle_deg"),
        (lambda: BASE.with_faults(sim.Outage(device_id="INV999")), "no device 'INV999'"),
        (lambda: BASE.with_faults(sim.Outage(device_id="SB0001")), "no inverter"),
        (lambda: BASE.with_faults(sim.BadSensor(kind="dead", signal="snow")), "no signal 'snow'"),
    ],
)
def test_impossible_scenarios_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        simulate(make())
