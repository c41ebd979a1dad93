"""What months of unattended service bring: wild cells, darkness, and sources that stop."""

import datetime as dt

import numpy as np
import pandas as pd
import pvlib
import pytest

from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from tests.workspaces import (
    add_plant,
    load_stores,
    rows,
    source,
    sunny,
    write_export,
    write_settings,
)

WEEK = sunny("2024-06-10", 7)[["ghi", "ac_power"]]
MONTH = sunny("2024-06-01", 30)[["ghi", "ac_power"]]
WEEK_KWH = WEEK["ac_power"].sum() / 6


def overflow(workspace):
    frame = WEEK.copy()
    frame.loc["2024-06-12 12:00", "ghi"] = 1.797e308
    add_plant(workspace, "overflow", frame)


def polar(workspace):
    """Whatever today's season, the sun is down at one of the poles, or nearly so at both."""
    for name, latitude, days_ago in (("north", 89.9, 5), ("south", -89.9, 5), ("ended", 89.9, 20)):
        start = dt.date.today() - dt.timedelta(days=days_ago)
        frame = sunny(str(start), 5, "1h", latitude)[["ghi", "ac_power"]]
        add_plant(workspace, f"polar_{name}", frame, "1h", latitude=latitude)


def overwritten(workspace):
    """Each plant's file is loaded, and then written again."""
    middle = WEEK.index.day.isin([12, 13])
    spiked, padded = WEEK.copy(), WEEK.copy()
    spiked.loc["2024-06-12 12:00", "ac_power"] = 9999
    padded.loc["2024-06-16 06:00":] = 0
    padded.loc["2024-06-16 05:50"] /= 10
    histories = {
        "halved": (WEEK, WEEK.mul(1 - 0.5 * middle, axis=0)),
        "raised": (WEEK[:144], 1.2 * WEEK[:144]),
        "calibrated": (WEEK, 1.03 * WEEK),
        "despiked": (spiked, WEEK),
        "completed": (padded, WEEK),
        "rolling": (WEEK[: 5 * 144], WEEK[144:]),
    }
    for step in (0, 1):
        for name, frames in histories.items():
            add_plant(workspace, name, frames[step])
        load_stores(workspace, load_plants(workspace))


def wrong_clocks(workspace):
    reset = WEEK[:288].set_axis(pd.date_range("2000-01-01", periods=288, freq="10min"))
    add_plant(workspace, "reset", pd.concat([WEEK, reset]))
    noon = WEEK.loc[["2024-06-16 12:00"]]
    add_plant(workspace, "ahead", pd.concat([WEEK, noon.shift(300, "D")]))
    later = pd.Timestamp.now().floor("D") + pd.to_timedelta([299, 300], "D")
    future = pd.DataFrame({"ghi": [None, 800], "ac_power": [None, 64]}, later)
    add_plant(workspace, "future", pd.concat([WEEK, future]))


def stopped(workspace):
    """Of 30 days, the 11th to the 20th are in no file of some source."""
    is_kept = ~MONTH.index.day.isin(range(11, 21))
    folder = add_plant(workspace, "all_stop", MONTH[is_kept])
    (folder / "exclusions.csv").write_text("date,end_date,reason\n2024-06-11,2024-06-20,Works\n")
    half, is_early = MONTH[["ac_power"]] / 2, MONTH.index.day < 21
    for name, files in {
        "meter_stops": {"ac_power": MONTH[["ac_power"]][is_kept]},
        "one_stops": {"ac_power:A": half, "ac_power:B": half[is_kept]},
        "one_ends": {"ac_power:A": half, "ac_power:B": half[is_early]},
        "swapped": {
            "ac_power:A": half,
            "ac_power:B": half[is_early],
            "ac_power:C": half[~is_early],
        },
        "dated": {"ac_power:A": half[~is_early], "ac_power:B": half[is_early]},
    }.items():
        files["ghi"] = MONTH[["ghi"]]
        sources = [source([one], name=one, files=f"inbox/{at}") for at, one in enumerate(files)]
        folder = write_settings(workspace, name, *sources)
        for at, (column, frame) in enumerate(files.items()):
            write_export(folder, str(at), frame.set_axis([column], axis=1))
    (folder / "devices.csv").write_text(
        "device_id,kind,valid_from,valid_to\nA,inverter,2024-06-16,\nB,inverter,,2024-06-20\n"
    )


def counters(workspace):
    power = WEEK[["ac_power"]]
    total = 5000 + power["ac_power"].cumsum().shift(fill_value=0) / 6
    for name, share in (("power_low", 0.92), ("power_high", 1.2), ("power_near", 0.985)):
        add_plant(workspace, name, (share * power).assign(energy_counter=total))
    add_plant(workspace, "coarse", (power / 100).assign(energy_counter=total // 100))
    seconds = np.cumsum(np.random.default_rng(1).integers(121, 135, 2000))
    times, middles = WEEK.index[0] + pd.to_timedelta(seconds, "s"), 300 + 600 * np.arange(len(WEEK))
    uneven = {
        "ac_power": np.interp(seconds, middles, WEEK["ac_power"]).round(3),
        "energy_counter": np.interp(seconds, middles - 300, total).round(1),
    }
    add_plant(workspace, "uneven", pd.DataFrame(uneven, times), "2min", label="instant")


PLANTS = [overwritten, overflow, polar, wrong_clocks, stopped, counters]


@pytest.fixture(scope="module")
def result(module_workspace):
    for write in PLANTS:
        write(module_workspace)
    return run_pipeline(module_workspace)


@pytest.fixture
def ask(module_workspace, result):
    """The rows of a query, in which $ stands for the choice of the plant."""
    return lambda plant_id, sql: rows(module_workspace, sql.replace("$", "plant_id = ?"), plant_id)


def test_the_largest_float_is_a_missing_cell_and_breaks_nothing(result, ask):
    assert result.failures == []
    [(message,)] = ask("overflow", "select message from source_files where $")
    assert message.startswith("1 cell without a number") and "1.797e+308" in message
    found = ask("overflow", "select sum(energy_kwh) from plant_daily where $")
    assert found == [(pytest.approx(WEEK_KWH),)]


def test_a_plant_that_logs_through_the_polar_night_is_not_stale(result):
    assert [line.split()[0] for line in result.stale if "polar" in line] == ["polar_ended"]


def warnings_of(workspace, kind):
    sql = "select plant_id, first_day::varchar, last_day::varchar, message from data_warnings"
    return rows(workspace, f"{sql} where kind = ? order by all", kind)


def test_days_that_change_by_more_than_a_correction_are_named(module_workspace, ask):
    found = warnings_of(module_workspace, "overwritten")
    assert [one[:3] for one in found] == [
        ("halved", "2024-06-12", "2024-06-13"),
        ("raised", "2024-06-10", "2024-06-10"),
    ]
    assert found[0][3].startswith("inbox/all.csv was overwritten with other values of ac_power")
    versions = "select version, reading_count, replaced_count from file_versions where $ order by 1"
    assert ask("despiked", versions) == [(1, 0, 1), (2, WEEK.size, 0)]
    assert ask("rolling", versions) == [(1, 2 * 144, 0), (2, 2 * 6 * 144, 0)]


@pytest.mark.parametrize("plant_id", ["reset", "ahead", "future"])
def test_stamps_of_a_wrong_clock_are_no_part_of_the_record(result, ask, plant_id):
    for mart in ("plant_daily", "readings"):
        ends = f"select min(local_date)::varchar, max(local_date)::varchar from {mart} where $"
        assert ask(plant_id, ends) == [("2024-06-10", "2024-06-16")]
    assert f"{plant_id} is stale: its data end on 2024-06-16" in " ".join(result.stale)


def test_stamps_that_are_set_aside_are_named(module_workspace, ask):
    found = warnings_of(module_workspace, "stray_days")
    assert [one[:3] for one in found] == [
        ("ahead", "2025-04-12", "2025-04-12"),
        ("reset", "2000-01-01", "2000-01-02"),
    ]
    assert "inbox/all.csv" in found[0][3]
    [(message,)] = ask("future", "select message from source_files where $")
    assert message.startswith("1 row rejected for a time in the future")


@pytest.mark.parametrize(
    ("plant_id", "missing", "silent_pct"),
    [
        ("all_stop", [("plant", 11, 20)], 100 / 3),
        ("meter_stops", [("plant", 11, 20)], 100 / 3),
        ("one_stops", [("B", 11, 20)], 100 / 6),
        ("one_ends", [("B", 21, 30)], 100 / 6),
        ("swapped", [("B", 21, 30)], 0),
        ("dated", [("A", 16, 20)], 100 / 12),
    ],
)
def test_whole_missing_days_count_as_missing_and_as_nothing_else(
    ask, plant_id, missing, silent_pct
):
    spells = "select device_id, day(first_day), day(last_day) from missing_days"
    assert ask(plant_id, f"{spells} where $ and signal = 'ac_power'") == missing
    month = "select time_availability_pct, no_communication_pct from contract_monthly"
    found = ask(plant_id, f"{month} where $ and basis = 'all_days'")
    assert found == [(100, pytest.approx(silent_pct, abs=1))]
    assert ask(plant_id, "from work_orders where $") == []
    lost = "select coalesce(sum(energy_lost_kwh), 0) from loss_ledger where $ and cause = 'outage'"
    assert ask(plant_id, lost) == [(0,)]


@pytest.mark.parametrize(("plant_id", "device"), [("all_stop", "plant"), ("one_stops", "B")])
def test_a_third_of_the_days_is_a_third_of_the_signal(ask, plant_id, device):
    where = f"where $ and device_id = '{device}'"
    quality = "select interval_count, logged_count, coverage_pct from signal_quality"
    found = ask(plant_id, f"{quality} {where} and signal = 'ac_power'")
    assert found == [(30 * 144, 20 * 144, pytest.approx(200 / 3, abs=0.5))]
    days = f"select count(*), count(time_availability_pct) from availability_daily {where}"
    assert ask(plant_id, days) == [(30, 20)]


def test_missing_days_in_the_other_marts(ask):
    days = "select count(*), count(energy_kwh), avg(coverage_pct) from inverter_daily"
    found = ask("one_stops", f"{days} where $ and device_id = 'B'")
    assert found == [(30, 20, pytest.approx(200 / 3))]
    excused = "select no_communication_pct from contract_monthly where $ and basis != 'all_days'"
    assert ask("all_stop", excused) == [(0,)]
    minutes = pd.date_range("2024-06-15", periods=1440, freq="min", tz="UTC")
    hours = (pvlib.solarposition.get_solarposition(minutes, 40, 0)["zenith"] < 80).sum() / 60
    silent = (
        "select no_communication_hours from availability_daily where $ and day(local_date) = 15"
    )
    assert ask("all_stop", silent) == [(pytest.approx(hours, abs=0.05),)]


def test_a_counter_that_disagrees_with_the_power_is_named(module_workspace, result):
    found = {one[0]: one[3] for one in warnings_of(module_workspace, "counter")}
    assert list(found) == ["power_high", "power_low"]
    assert "20.0% more than its energy counter" in found["power_high"]
    assert f"8.0% less than its energy counter: {0.92 * WEEK_KWH:,.0f}" in found["power_low"]


def test_rows_a_little_over_the_interval_apart_lose_no_energy(ask):
    found = ask("uneven", "select sum(energy_kwh) from plant_daily where $")
    assert found == [(pytest.approx(WEEK["ac_power"][: 3 * 144].sum() / 6, rel=0.003),)]
