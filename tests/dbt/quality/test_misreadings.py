"""Faults that only a logger's whole record shows, from file to mart, in days of known energy."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from dagster_project.workspace import Workspace
from tests.workspaces import (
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

DAYS = sunny("2024-06-01", 14, "15min")
DAYS[["ghi", "ac_power"]] *= (1 - 0.2 * np.sin(np.arange(len(DAYS)) / 41) ** 2)[:, None]
LIGHT, POWER = DAYS[["ghi"]], DAYS["ac_power"]
NOISE = 1 + 0.2 * np.sin(np.arange(len(DAYS)))
BOXES = [f"{inverter}{string}" for inverter in "AB" for string in range(4)]
WIRING = "device_id,kind,parent_id,string_count\nA,inverter,,\nB,inverter,,\n" + "".join(
    f"{box},string_box,{box[0]},1\n" for box in BOXES
)


def during(first, end="30"):
    return (DAYS.index >= f"2024-06-{first}") & (DAYS.index < f"2024-06-{end}")


def counter(power):
    return 9000 + power.cumsum().shift(1, fill_value=0) / 4


def inverters(**columns):
    found = dict.fromkeys("ABCD", POWER / 4) | columns
    return LIGHT.assign(**{f"ac_power:{name}": values for name, values in found.items()})


def strings(power_share, **shares):
    """From the 8th, inverter A and its inputs carry these multiples of what they did."""
    frame = LIGHT.assign(**{f"dc_current:{box}": DAYS["ghi"] / 100 for box in BOXES})
    frame["ac_power:A"] = frame["ac_power:B"] = POWER / 2
    frame.loc[during("08"), "ac_power:A"] *= power_share
    for box, share in shares.items():
        frame.loc[during("08"), f"dc_current:{box}"] *= share
    return frame


STOPPED = POWER.mask(during("11 09:00", "12 14:00"), 0)
STALLED = counter(STOPPED).mask(during("05 11:00", "09 13:00")).ffill()
AWAKE = sum(counter(POWER / 3).where(DAYS["ghi"].shift(1) > least, 0) for least in (0, 20, 60))
SHORT = POWER.mask(during("07", "11"), 0.75 * POWER)
OLD, NEW = (POWER.where(part) / 4 for part in (during("01", "08 12:00"), during("08 12:00")))
UNHEARD = inverters(A=POWER.mask(during("07", "11")) / 4, B=POWER.mask(during("04", "13")) / 4)
# Each plant's export, its true power, and the kind of its warning.
PLANTS = {
    "stalled": (LIGHT.assign(energy_counter=STALLED), STOPPED, "counter"),
    "partial_sum": (LIGHT.assign(energy_counter=AWAKE), POWER, None),
    "negative_draw": (LIGHT.assign(ac_power=POWER.where(POWER > 0, -5 * NOISE)), POWER, None),
    "positive_draw": (LIGHT.assign(ac_power=POWER.where(POWER > 0, 3 * NOISE)), POWER, "standby"),
    "flipped": (LIGHT.assign(ac_power=POWER.mask(during("07 11:00", "11"), -POWER)), POWER, "sign"),
    "negative": (LIGHT.assign(ac_power=-POWER), POWER, "sign"),
    "total": (
        LIGHT.assign(ac_power=(POWER / 4).mask(during("07"), 700 + POWER.cumsum() / 4)),
        POWER,
        "counter",
    ),
    "replaced": (inverters(B=OLD, E=NEW), POWER, "replaced"),
    "silent": (UNHEARD.assign(ac_power=SHORT), SHORT, None),
    "paralleled": (strings(1, A0=0, A1=2), POWER, "strings"),
    "unlogged_input": (strings(1, A0=0), POWER, "strings"),
    "dead": (strings(0.75, A0=0), POWER.mask(during("08"), 0.875 * POWER), None),
}


def write(workspace, name, days):
    for plant_id, (frame, _, _) in PLANTS.items():
        scada = source(frame, "15min")
        if plant_id == "total":
            scada["channels"][1]["unit"] = "kWh"
        folder = write_settings(workspace, plant_id, scada)
        write_export(folder, name, frame[days].round(4))
        if "dc_current:A0" in frame:
            (folder / "devices.csv").write_text(WIRING)


@pytest.fixture(scope="module")
def built(module_workspace):
    write(module_workspace, "a.csv", during("01", "08"))
    write(module_workspace, "b.csv", during("08"))
    assert not run_pipeline(module_workspace).failures
    return module_workspace


@pytest.mark.parametrize("plant_id", PLANTS)
def test_each_days_energy_is_right(built, plant_id):
    sql = "from plant_daily where plant_id = ? and local_date >= '2024-06-01' order by local_date"
    expected = PLANTS[plant_id][1].resample("D").sum().to_numpy() / 4
    assert query(built, sql, plant_id)["energy_kwh"].to_numpy() == pytest.approx(
        expected, rel=0.005
    )


def test_only_the_real_faults_get_an_order(built):
    assert rows(built, "select plant_id, device_id, cause from work_orders order by 1") == [
        ("dead", "A0", "dead_strings"),
        ("silent", "A", "inverter_down"),
        ("stalled", "plant", "plant_down"),
    ]


def test_the_outage_among_silent_inverters_costs_what_the_meter_lacks(built):
    [(lost,)] = rows(built, "select energy_lost_kwh from work_orders where plant_id = 'silent'")
    assert lost == pytest.approx((POWER - SHORT).sum() / 4, rel=0.03)


def test_each_fault_has_its_warning(built):
    sql = "select plant_id, kind from data_warnings order by 1"
    assert rows(built, sql) == sorted((name, one[2]) for name, one in PLANTS.items() if one[2])


def test_a_replaced_inverter_leaves_the_performance_ratio_as_it_was(built):
    ratios = query(built, "from plant_daily where plant_id = 'replaced'")["pr_pct"]
    assert ratios.to_numpy() == pytest.approx(80, abs=0.1)


def test_moved_strings_cost_nothing(built):
    sql = """select plant_id, energy_lost_kwh + underperformance_kwh > 0 from string_losses
        where period = 'year' order by 1"""
    assert rows(built, sql) == [("dead", True), ("paralleled", False), ("unlogged_input", False)]


@pytest.mark.parametrize(
    ("plant_id", "quality"),
    [("flipped", "reversed"), ("total", "counted"), ("stalled", "from_counter")],
)
def test_a_mended_reading_keeps_its_raw_value_and_says_why(built, plant_id, quality):
    noon = pd.Timestamp("2024-06-08 12:00")
    sql = """select value_raw, value, quality from readings
        where plant_id = ? and signal = 'ac_power' and ts_utc = ?"""
    raw = {"flipped": -POWER[noon], "total": 2800 + POWER[:noon].sum()}.get(plant_id)
    expected = raw and pytest.approx(raw), pytest.approx(POWER[noon], rel=0.005), quality
    assert rows(built, sql, plant_id, noon) == [expected]


@pytest.mark.parametrize("step", [1, -1])
def test_any_order_of_arrival_gives_the_same_marts(built, tmp_path, step):
    workspace = Workspace.at(tmp_path)
    for name, days in [("a.csv", during("01", "08")), ("b.csv", during("08"))][::step]:
        write(workspace, name, days)
        assert not run_pipeline(workspace).failures
    assert_same_marts(snapshot(workspace), snapshot(built))
