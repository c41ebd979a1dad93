"""Quality control from file to mart. Each plant of one workspace has one known defect."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.store.connection import open_store
from dagster_project.transform.invoke import run_dbt
from tests.workspaces import add_plant, query, rows, source, sunny, write_export, write_settings

DAY = sunny()
ENERGY_KWH = DAY["ac_power"].sum() / 6
NOON = slice("2024-06-10 11:00", "2024-06-10 12:50")
# Zone, longitude, day and its length. Santiago and Havana change their clocks at midnight.
CLOCK_CHANGES = [
    ("Europe/Madrid", -4, "2024-03-31", 23),
    ("Europe/Madrid", -4, "2024-10-27", 25),
    ("America/Santiago", -70, "2024-09-08", 23),
    ("America/Santiago", -70, "2024-04-06", 25),
    ("America/Havana", -82, "2024-03-10", 23),
    ("America/Havana", -82, "2024-11-03", 25),
    ("Australia/Adelaide", 138, "2024-04-07", 25),
]


def add_clock_changes(workspace):
    for number, (zone, longitude, day, _) in enumerate(CLOCK_CHANGES):
        first = (pd.Timestamp(day) - pd.Timedelta(days=2)).tz_localize(zone)
        interval = "1h" if number % 2 == 0 else "30min"
        starts = pd.date_range(first, first + pd.Timedelta(days=5), freq=interval)
        # A millimetre an hour, and a temperature that numbers the rows.
        frame = pd.DataFrame(
            {
                "rain": pd.Timedelta(interval).seconds / 3600,
                "temp_air": np.arange(len(starts)) / 10,
            },
            starts.tz_localize(None),
        )
        add_plant(
            workspace, f"zone{number}", frame, interval, zone, timezone=zone, longitude=longitude
        )


def add_gaps(workspace):
    short = DAY.drop(DAY.loc["2024-06-10 08:00":"2024-06-10 08:20"].index)
    add_plant(workspace, "gaps", short.drop(DAY.loc[NOON].index))
    twins = DAY.assign(**{"ghi:second": DAY["ghi"] * 1.1, "ghi:dead": 0.0})
    twins.loc[NOON, "ghi"] = np.nan
    add_plant(workspace, "twins", twins)
    counted = DAY.assign(energy_counter=5000 + DAY["ac_power"].cumsum() / 6)
    add_plant(
        workspace, "bridged", counted.drop(DAY.loc[NOON].index).shift(1, "10min"), label="end"
    )
    counter = counted[["energy_counter"]].shift(1, "10min")
    counter.loc["2024-06-10 09:00"] = 0
    add_plant(workspace, "counter", counter)
    outage = DAY.copy()
    outage.loc[NOON, "ac_power"] = 0
    add_plant(workspace, "outage", outage)
    add_plant(workspace, "years_apart", pd.concat([sunny("2023-06-10"), sunny("2026-06-10")]))


def add_steady_values(workspace):
    frozen = DAY.copy()
    frozen.loc[NOON, "ac_power"] = 61.5
    frozen.loc["2024-06-10 14:00":"2024-06-10 15:00", "ghi"] = 555
    add_plant(workspace, "frozen", frozen)
    add_plant(
        workspace, "clipped", DAY.clip(upper=pd.Series({"ac_power": 50}), axis=1), ac_capacity_kw=50
    )
    add_plant(workspace, "limited", DAY.clip(upper=pd.Series({"ac_power": 50}), axis=1))
    held = DAY.assign(ac_power=DAY["ac_power"].clip(upper=40), power_setpoint=40)
    add_plant(workspace, "curtailed", held)
    add_plant(workspace, "never_reached", DAY.assign(power_setpoint=90))


def add_ratios(workspace):
    add_plant(
        workspace, "measured", DAY.assign(poa=DAY["ghi"], temp_module=50 + DAY["temp_air"] / 1e4)
    )
    add_plant(workspace, "modelled", DAY)
    inverters = DAY.assign(
        **{"ac_power:A": DAY["ac_power"] * 0.75, "ac_power:B": DAY["ac_power"] / 4}
    )
    inverters.loc[NOON, "ac_power:B"] = np.nan
    folder = add_plant(
        workspace, "inverters", inverters.drop(columns="ac_power").assign(poa=DAY["ghi"])
    )
    (folder / "devices.csv").write_text(
        "device_id,kind,dc_capacity_kw\nA,inverter,75\nB,inverter,25\n"
    )
    hourly = source(["poa"], "1h", name="station", files="inbox/station.csv")
    folder = write_settings(
        workspace, "mixed", source(["ac_power"], files="inbox/meter.csv"), hourly
    )
    write_export(folder, "meter.csv", DAY)
    write_export(
        folder, "station.csv", DAY[["ghi"]].resample("1h").mean().set_axis(["poa"], axis=1)
    )


def add_wrong_settings(workspace):
    week = sunny(days=7)[["ghi"]]
    add_plant(workspace, "wrong_zone", week, zone="Etc/GMT+2")
    add_plant(workspace, "wrong_label", sunny(days=7, interval="1h")[["ghi"]], "1h", label="end")
    seasons = pd.concat([sunny("2024-01-10", 7), sunny("2024-07-10", 7).shift(1, "1h")])
    add_plant(workspace, "summer_time", seasons[["ghi"]])
    add_plant(workspace, "watts", DAY[["ac_power"]] * 1000)
    add_plant(workspace, "megawatts", DAY[["ac_power"]] / 1000)


@pytest.fixture(scope="module")
def built(module_workspace):
    for add in (add_clock_changes, add_gaps, add_steady_values, add_ratios, add_wrong_settings):
        add(module_workspace)
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def daily(workspace, plant_id):
    [day] = query(workspace, "from plant_daily where plant_id = ?", plant_id).itertuples()
    return day


def readings(workspace, plant_id, signal):
    sql = "from readings where plant_id = ? and signal = ? and device_id = 'plant' order by ts_utc"
    return query(workspace, sql, plant_id, signal).set_index("ts_utc")


def test_dbt_unit_tests_pass(built):
    with open_store(built, "main"):
        results = run_dbt(built, ["test", "--select", "test_type:unit"])
    assert len(results) >= 70
    assert [one.message for one in results if one.status != "pass"] == []


@pytest.mark.parametrize("number", range(len(CLOCK_CHANGES)))
def test_a_day_has_23_or_25_hours_when_the_clock_changes(built, number):
    _, _, day, hours = CLOCK_CHANGES[number]
    days = query(built, "from plant_daily where plant_id = ? order by local_date", f"zone{number}")
    assert days.set_index("local_date")["rain_mm"][day] == hours
    order = readings(built, f"zone{number}", "temp_air")["value_raw"].dropna()
    assert order.tolist() == [row / 10 for row in range(len(order))]
    assert order.index.diff().nunique() == 1


def test_an_hourly_grid_follows_a_half_hour_zone(built):
    assert set(readings(built, "zone6", "rain").index.minute) == {30}


def test_short_gaps_are_filled_and_long_ones_stay_empty(built):
    ghi = readings(built, "gaps", "ghi")
    short = ghi.loc["2024-06-10 08:00":"2024-06-10 08:20"]
    assert len(ghi) == 144
    assert set(short["quality"]) == {"interpolated"}
    assert short["value_raw"].isna().all()
    np.testing.assert_allclose(short["value"], DAY["ghi"][short.index], atol=0.02)
    assert ghi.loc[NOON, "value"].isna().all()
    assert set(ghi.loc[NOON, "quality"]) == {"missing"}


def test_a_gap_lowers_coverage_but_not_the_performance_ratio(built):
    gappy, whole = daily(built, "gaps"), daily(built, "modelled")
    # The sun is above 3 degrees from 04:50 to 19:10, and 15 of those 86 intervals are missing.
    assert gappy.coverage_pct == pytest.approx(100 * 71 / 86, abs=0.3)
    assert gappy.pr_pct == pytest.approx(whole.pr_pct, abs=0.2)
    assert np.isnan(gappy.clear_sky_index)
    assert whole.clear_sky_index == pytest.approx(0.9, abs=0.002)


def test_a_long_irradiance_gap_is_filled_from_the_living_sensor_at_its_own_level(built):
    ghi = readings(built, "twins", "ghi").loc[NOON]
    assert set(ghi["quality"]) == {"from_sensors"}
    np.testing.assert_allclose(ghi["value"], DAY.loc[NOON, "ghi"], rtol=1e-4)


def test_a_counter_restores_the_energy_of_a_logging_gap(built):
    day = daily(built, "bridged")
    assert day.energy_kwh == pytest.approx(ENERGY_KWH, rel=1e-6)
    assert day.filled_energy_kwh == pytest.approx(DAY.loc[NOON, "ac_power"].sum() / 6, rel=1e-6)


def test_a_counter_alone_gives_power_without_a_spike_at_its_zero(built):
    power = readings(built, "counter", "ac_power")["value"]
    assert daily(built, "counter").energy_kwh == pytest.approx(ENERGY_KWH, rel=1e-6)
    np.testing.assert_allclose(power.iloc[1:], DAY["ac_power"].iloc[1:], atol=0.05)


def test_an_outage_is_real(built):
    assert readings(built, "outage", "ac_power").loc[NOON, "value"].tolist() == [0] * 12
    assert daily(built, "outage").coverage_pct == 100


def test_no_samples_grow_between_distant_files(built):
    assert len(readings(built, "years_apart", "ghi")) == 2 * 144


def test_twelve_equal_values_are_frozen_and_seven_are_not(built):
    power = readings(built, "frozen", "ac_power")
    assert power.index[power["quality"] == "frozen"].tolist() == DAY.loc[NOON].index.tolist()
    assert set(power.loc[NOON, "value_raw"]) == {61.5}
    assert set(readings(built, "frozen", "ghi")["quality"]) == {"ok"}


@pytest.mark.parametrize("plant_id", ["clipped", "limited", "curtailed"])
def test_output_held_at_a_limit_is_not_frozen(built, plant_id):
    assert set(readings(built, plant_id, "ac_power")["quality"]) == {"ok"}


def test_only_a_limit_that_was_reached_curtails_whether_logged_or_not(built):
    sql = "select plant_id from plant_daily where is_curtailed order by 1"
    assert rows(built, sql) == [("curtailed",), ("limited",)]


def test_performance_ratios_by_hand(built):
    day = daily(built, "measured")
    assert day.pr_pct == pytest.approx(80, abs=0.001)
    # At 50 degC and -0.4 %/K the theoretical energy is nine tenths.
    assert day.pr_corrected_pct == pytest.approx(80 / 0.9, abs=0.01)
    assert day.specific_yield_kwh_per_kw == pytest.approx(ENERGY_KWH / 100)
    assert (day.is_poa_modelled, day.is_temp_module_modelled) == (False, False)


def test_without_sensors_the_plane_is_modelled_and_says_so(built):
    day = daily(built, "modelled")
    assert day.poa_kwh_m2 == pytest.approx(day.ghi_kwh_m2, rel=0.005)
    assert (day.is_poa_modelled, day.is_temp_module_modelled) == (True, True)


def test_a_silent_inverter_lowers_coverage_and_not_the_ratio(built):
    day = daily(built, "inverters")
    assert day.energy_kwh == pytest.approx(ENERGY_KWH - DAY.loc[NOON, "ac_power"].sum() / 24)
    assert day.pr_pct == pytest.approx(80, abs=0.001)
    assert day.coverage_pct == pytest.approx(100 * (1 - 6 / 86), abs=0.2)
    for table in ("inverter_daily", "inverter_monthly"):
        found = rows(built, f"select device_id, round(pr_pct, 2) from {table} order by 1")
        assert found == [("A", 80), ("B", 80)]


def test_sources_of_different_intervals_are_paired(built):
    assert daily(built, "mixed").pr_pct == pytest.approx(80, abs=0.01)


def test_months_sum_their_days(built):
    [month] = query(built, "from plant_monthly where plant_id = 'measured'").itertuples()
    assert month.energy_kwh == pytest.approx(ENERGY_KWH)
    assert month.coverage_pct == pytest.approx(100 / 30)


def test_filling_is_scored_on_hidden_readings(built):
    scores = query(built, "from gap_fill_scores").set_index(["plant_id", "signal", "method"])
    # A clear day has a constant clear-sky index, so only the straight line through power errs.
    assert scores.loc["modelled", "ghi", "interpolated"]["relative_error_pct"] < 0.01
    assert 0.01 < scores.loc["modelled", "ac_power", "interpolated"]["relative_error_pct"] < 2
    assert scores.loc["bridged", "ac_power", "from_counter"]["hidden_count"] > 10


def test_wrong_clocks_and_units_are_named_and_right_ones_are_not(built):
    found = dict(rows(built, "select plant_id, message from data_warnings"))
    assert found.keys() == {"wrong_zone", "wrong_label", "summer_time", "watts", "megawatts"}
    assert "120 minutes fast" in found["wrong_zone"]
    assert "60 minutes slow" in found["wrong_label"]
    assert "60 minutes fast" in found["summer_time"]
    assert "daylight-saving" in found["summer_time"]
    assert "probably W, not kW" in found["watts"]
    assert "probably MW, not kW" in found["megawatts"]


def test_every_published_table_and_column_has_a_description(built):
    for listing in ("duckdb_columns()", "duckdb_tables()", "duckdb_views()"):
        sql = f"select comment from {listing} where schema_name = 'marts'"
        comments = query(built, sql)["comment"]
        assert len(comments) > 0
        assert (comments.str.len() > 5).all()
