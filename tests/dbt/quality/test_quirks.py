"""Loggers' quirks from file to mart. Each plant has one, put into days of known energy."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from tests.workspaces import (
    add_plant,
    assert_same_marts,
    query,
    rows,
    snapshot,
    source,
    sunny,
    write_export,
    write_settings,
)

pytestmark = pytest.mark.system

DAYS = sunny("2024-06-01", 12)
# Passing haze, so that no two days are alike.
DAYS[["ghi", "ac_power"]] *= (1 - 0.04 * np.sin(np.arange(len(DAYS)) / 7.3) ** 2)[:, None]
POWER = DAYS["ac_power"]
DAILY_KWH = POWER.resample("D").sum().to_numpy() / 6
SPAN = slice("2024-06-05", "2024-06-08")
FACING_EAST = {"type": "fixed", "tilt_deg": 30, "azimuth_deg": 90}
COUNTER = (5000 + POWER.cumsum() / 6).shift(1, fill_value=5000)


def changed(column, values, span=SPAN, frame=DAYS):
    frame = frame.copy()
    frame.loc[span, column] = values
    return frame


def on_change(power, band):
    written = [0]
    for at, value in enumerate(power):
        last = power.iloc[written[-1]]
        if abs(value - last) >= band or (value == 0 and last > 0):
            written.append(at)
    return power.iloc[written].to_frame()


def add_energy_quirks(workspace):
    add_plant(workspace, "healthy", DAYS)
    add_plant(workspace, "times_1000", changed("ac_power", POWER * 1000))
    add_plant(workspace, "times_10", changed("ac_power", POWER * 10, slice("2024-06-09", None)))
    add_plant(workspace, "over_1000", changed("ac_power", POWER / 1000))
    add_plant(workspace, "over_10", changed("ac_power", POWER / 10))
    add_plant(workspace, "deadband", on_change(POWER, 4))
    add_plant(workspace, "held", DAYS.assign(ac_power=POWER.where(POWER > 0.7).ffill().fillna(0)))
    add_plant(workspace, "false_zero", changed("ac_power", 0).assign(energy_counter=COUNTER))
    counter = DAYS.drop(columns="ac_power").assign(energy_counter=COUNTER)
    steps = POWER.shift(1, fill_value=0) / 6
    add_plant(workspace, "increments", changed("energy_counter", steps, frame=counter))
    for plant_id, interval in (("faster", "30min"), ("slower", "5min")):
        amounts = source(["ac_power"], interval)
        amounts["channels"][0]["unit"] = "kWh"
        write_export(
            write_settings(workspace, plant_id, amounts), "all.csv", DAYS[["ac_power"]] / 6
        )
    late = pd.to_timedelta(np.random.default_rng(1).integers(-200, 200, len(DAYS)), "s")
    uneven = POWER.set_axis(POWER.index + late)[np.arange(len(DAYS)) % 47 > 4]
    add_plant(workspace, "uneven", uneven.to_frame()[1:])


def drifting():
    """The days by a clock that gains 3.3 minutes a day."""
    place = np.arange(len(DAYS))
    return DAYS.apply(lambda values: np.interp(place - 0.33 * (place // 144), place, values))


def add_clocks(workspace):
    for plant_id, frame in (("drifting", drifting()), ("punctual", DAYS)):
        add_plant(workspace, plant_id, frame.drop(columns="ac_power"), mount=FACING_EAST)
    step = pd.concat([DAYS[:"2024-06-06"], DAYS["2024-06-07":].shift(-2, "1h")["2024-06-07":]])
    add_plant(workspace, "clock_step", step)
    add_plant(workspace, "clock_kept", step, quality={"correct_clocks": False})
    add_plant(workspace, "wrong_zone", DAYS, zone="Etc/GMT-9")
    add_plant(workspace, "two_loggers", DAYS.assign(ac_power=POWER.shift(6, fill_value=0)))


def add_silent_inverters(workspace):
    inverters = DAYS[["ghi"]].assign(**{f"ac_power:{name}": POWER / 4 for name in "ABCD"})
    inverters.loc[SPAN, "ac_power:C"] = np.nan
    for plant_id, share in (("down", 0.75), ("unheard", 1)):
        meter = changed("ac_power", POWER * share)["ac_power"].resample("30min").mean() * 0.99
        folder = write_settings(
            workspace,
            plant_id,
            source(inverters, files="inbox/all.csv"),
            source(["ac_power:M"], "30min", name="meter", files="inbox/meter.csv"),
        )
        write_export(folder, "all.csv", inverters)
        write_export(folder, "meter.csv", meter.to_frame("ac_power:M"))
        (folder / "devices.csv").write_text("device_id,kind\nM,meter\n")


@pytest.fixture(scope="module")
def built(module_workspace):
    for add in (add_energy_quirks, add_clocks, add_silent_inverters):
        add(module_workspace)
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def energy(workspace, plant_id):
    sql = "from plant_daily where plant_id = ? and local_date >= '2024-06-01' order by local_date"
    return query(workspace, sql, plant_id)["energy_kwh"].to_numpy()


@pytest.mark.parametrize(
    ("plant_id", "tolerance"),
    [
        *((name, 1e-6) for name in ("times_1000", "times_10", "over_1000", "faster", "increments")),
        *((name, 1e-6) for name in ("clock_step", "wrong_zone", "two_loggers")),
        *(("held", 0.001), ("false_zero", 0.001), ("slower", 0.003)),
        *(("deadband", 0.02), ("uneven", 0.01)),
    ],
)
def test_each_days_energy_is_right(built, plant_id, tolerance):
    assert energy(built, plant_id) == pytest.approx(DAILY_KWH, rel=tolerance)


def test_a_tenth_could_be_a_fault_so_its_days_are_empty(built):
    expected = np.where(np.isin(np.arange(1, 13), range(5, 9)), np.nan, DAILY_KWH)
    assert energy(built, "over_10") == pytest.approx(expected, nan_ok=True)


def test_a_corrected_reading_keeps_its_raw_value_and_says_why(built):
    sql = """select value_raw / value, quality from readings
        where plant_id = 'times_1000' and signal = 'ac_power' and ts_utc = '2024-06-06 12:00'"""
    assert rows(built, sql) == [(pytest.approx(1000), "rescaled")]


def test_only_the_inverter_that_the_meter_lacks_gets_an_order(built):
    [order] = query(built, "from work_orders where plant_id != 'clock_kept'").itertuples()
    assert (order.plant_id, order.device_id, order.cause) == ("down", "C", "inverter_down")
    assert order.energy_lost_kwh == pytest.approx(DAILY_KWH[4:8].sum() / 4, rel=0.03)


def test_each_quirk_has_one_warning_with_its_days(built):
    sql = """select plant_id, kind, day(first_day), day(last_day) from data_warnings
        where plant_id != 'clock_kept' order by 1"""
    assert rows(built, sql) == [
        ("clock_step", "clock", 7, 12),
        ("drifting", "clock", 2, 12),
        ("false_zero", "counter", 5, 8),
        ("increments", "counter", 5, 8),
        ("over_10", "unit", 5, 8),
        ("over_1000", "unit", 5, 8),
        ("times_10", "unit", 9, 12),
        ("times_1000", "unit", 5, 8),
        ("two_loggers", "clock", 1, 12),
        ("wrong_zone", "clock", 31, 12),
    ]


@pytest.mark.parametrize(
    ("plant_id", "shifts", "noon"),
    [
        ("healthy", (0, 0, False), 12),
        ("clock_step", (120, 120, True), 12),
        ("clock_kept", (120, 120, False), 10),
        ("wrong_zone", (540, 540, True), 12),
        ("two_loggers", (-60, 0, True), 12),
    ],
)
def test_a_clock_is_corrected_unless_that_is_turned_off(built, plant_id, shifts, noon):
    where = "where plant_id = ? and local_date = '2024-06-10'"
    sql = f"select shift_minutes, weather_shift_minutes, is_applied from clock_days {where}"
    assert rows(built, sql, plant_id) == [shifts]
    sql = f"""select round(sum(value * (hour(ts_utc) + minute(ts_utc) / 60)) / sum(value))
        from readings {where} and signal = 'ac_power'"""
    assert rows(built, sql, plant_id) == [(noon,)]


def test_a_drift_leaves_no_sawtooth_in_the_modelled_light(built):
    sql = "select poa_kwh_m2 from plant_daily where plant_id = ? and poa_kwh_m2 > 1"
    found, true = (
        query(built, f"{sql} order by local_date", name)["poa_kwh_m2"].to_numpy()
        for name in ("drifting", "punctual")
    )
    assert len(true) == 12
    # Half an interval left over would be about 3% on this plane.
    assert found == pytest.approx(true, rel=0.01)


@pytest.mark.system
def test_later_days_correct_earlier_ones_as_a_full_build_does(workspace, tmp_path):
    frame = changed("ac_power", POWER / 1000, slice("2024-06-07", None))
    frame = pd.concat([frame[:"2024-06-06"], frame["2024-06-07":].shift(-1, "1h")["2024-06-07":]])
    whole = Workspace.at(tmp_path / "whole")
    for place in (workspace, whole):
        for name, days in (("a", slice("2024-06-07")), ("b", slice("2024-06-08", None))):
            for plant_id, own in (("north", frame), ("drifting", drifting())):
                folder = write_settings(place, plant_id, source(own, zone="Etc/GMT-7"))
                write_export(folder, f"{name}.csv", own.loc[days])
            if place is workspace or name == "b":
                run_pipeline(place)
    assert_same_marts(snapshot(workspace), snapshot(whole))
