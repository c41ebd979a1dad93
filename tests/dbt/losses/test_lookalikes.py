"""Plants on which the wrong cause, or the wrong energy, lies near."""

import numpy as np
import pytest

from dagster_project.run import run_pipeline
from tests.dbt.losses.greensboro import add_in_greensboro, greensboro
from tests.workspaces import add_plant, query, rows, source, sunny, write_export, write_settings

pytestmark = pytest.mark.system

DAYS = sunny("2024-06-01", 14)
DAYS[["ghi", "ac_power"]] *= (1 - 0.04 * np.sin(np.arange(len(DAYS)) / 7.3) ** 2)[:, None]
POWER = DAYS["ac_power"]
COUNTED = DAYS.assign(energy_counter=(50_000 + POWER.cumsum() / 6).shift(1, fill_value=50_000))
INVERTERS = DAYS[["ghi"]].assign(**{f"ac_power:{name}": POWER / 3 for name in "ABC"})


def stopped(frame, columns, *spans):
    frame = frame.copy()
    for day, first, last in spans:
        frame.loc[f"2024-06-{day} {first}" : f"2024-06-{day} {last}", columns] = 0
    return frame


@pytest.fixture(scope="module")
def built(module_workspace):
    workspace, random = module_workspace, np.random.default_rng(3)
    lone = POWER.mask((np.arange(len(POWER)) % 17 == 0) & (POWER > 10), 0)
    for plant_id, power in {
        "lone_zeros": lone,
        "unsigned": POWER % (65.536 * 0.75),
        "signed": (POWER + 32.768) % 65.536 - 32.768,
    }.items():
        add_plant(workspace, plant_id, COUNTED.assign(ac_power=power.round(3)))
    add_plant(workspace, "away", COUNTED.drop(COUNTED["2024-06-05":"2024-06-08"].index))
    add_plant(workspace, "hybrid", DAYS, ac_capacity_kw=45)
    trip = stopped(DAYS, "ac_power", ("05", "12:00", "12:00"))
    lagging = (50_000 + trip["ac_power"].cumsum() / 6).shift(2, fill_value=50_000)
    add_plant(workspace, "tripped", trip.assign(energy_counter=lagging))

    off = [("04", "11:00", "13:50"), ("07", "11:00", "13:50"), ("10", "08:00", "16:50")]
    priced = stopped(INVERTERS, list(INVERTERS)[1:], *off).assign(price=0.08)
    for day in ("04", "07", "10"):
        priced.loc[f"2024-06-{day} 11:00" : f"2024-06-{day} 13:50", "price"] = -0.02
    add_plant(workspace, "priced", priced)

    worded = stopped(INVERTERS, list(INVERTERS)[1:], off[0]).assign(status=0x101)
    worded.loc["2024-06-04 11:00":"2024-06-04 13:50", "status"] = 0x112
    settings = source(INVERTERS)
    settings["channels"].append({"column": "status", "signal": "status"})
    folder = write_settings(workspace, "worded", settings)
    write_export(folder, "all.csv", worded)
    (folder / "status_codes.csv").write_text("code,category\n1,ok\n2,ok\n16,grid\n256,ok\n")

    south, north, west, flat = greensboro((25, 180), (25, 0), (25, 250), (0, 180))
    roofs = {
        f"ac_power:I{number}": 0.0085 * poa * random.normal(1, 0.01, len(poa))
        for number, poa in enumerate([south] * 6 + [north, north, west, west])
    }
    add_in_greensboro(workspace, "roofs", roofs, 25)
    add_in_greensboro(workspace, "roofs_with_ghi", roofs | {"ghi": flat}, 25)
    add_in_greensboro(workspace, "tilted", {"ac_power": 0.085 * south, "ghi": south}, 25)
    add_in_greensboro(workspace, "level", {"ac_power": 0.085 * south, "ghi": flat}, 25)
    throttled = 0.085 * (south - 0.85 * np.maximum(south - 450, 0))
    add_in_greensboro(workspace, "throttled", {"ac_power": throttled, "ghi": flat}, 25)
    assert not run_pipeline(workspace).failures
    return workspace


def lost(workspace, plant_id):
    sql = "select cause, sum(energy_lost_kwh) from hourly_losses where plant_id = ? group by cause"
    return dict(rows(workspace, sql, plant_id))


@pytest.mark.parametrize("plant_id", ["lone_zeros", "unsigned", "signed", "away", "hybrid"])
def test_the_month_has_all_its_energy_and_nobody_is_sent_out(built, plant_id):
    sql = "select sum(energy_kwh) from plant_monthly where plant_id = ?"
    assert rows(built, sql, plant_id) == [(pytest.approx(POWER.sum() / 6, rel=0.002),)]
    assert query(built, "from work_orders where plant_id = ?", plant_id).empty


def test_a_counter_that_lags_does_not_undo_a_short_trip(built):
    sql = "select value from readings where plant_id = ? and signal = 'ac_power' and ts_utc = ?"
    assert rows(built, sql, "tripped", "2024-06-05 12:00") == [(0,)]


def test_a_plant_that_rests_just_while_the_price_is_negative_is_curtailed(built):
    sql = "select day(started_at_utc), category from events where plant_id = 'priced' order by 1"
    assert rows(built, sql) == [(4, "curtailment"), (7, "curtailment"), (10, "fault")]
    curtailed = POWER[POWER.index.day.isin([4, 7]) & POWER.index.hour.isin([11, 12, 13])].sum() / 6
    assert lost(built, "priced")["curtailment"] == pytest.approx(curtailed, rel=0.05)


def test_a_word_of_bits_has_the_category_of_its_gravest(built):
    assert rows(built, "select category, code from events where plant_id = 'worded'") == [
        ("grid", str(0x112))
    ]
    assert query(built, "from data_warnings where plant_id = 'worded' and kind = 'status'").empty


@pytest.mark.parametrize("plant_id", ["roofs", "roofs_with_ghi"])
def test_roofs_that_face_other_ways_are_sound(built, plant_id):
    assert (
        rows(built, "select device_id, cause from work_orders where plant_id = ?", plant_id) == []
    )
    [(made,)] = rows(built, "select sum(energy_kwh) from plant_daily where plant_id = ?", plant_id)
    causes = lost(built, plant_id)
    assert sum(causes.get(one, 0) for one in ("curtailment", "derating", "capacity")) < 0.003 * made


def test_a_tilted_sensor_that_is_declared_as_ghi_is_named_and_not_used(built):
    sql = "select plant_id from data_warnings where message like '%sensor is tilted%'"
    assert rows(built, sql) == [("tilted",)]
    sql = "select plant_id, count(pr_pct) > 0 from plant_daily where plant_id in ? group by 1"
    assert dict(rows(built, sql, ["tilted", "level"])) == {"tilted": False, "level": True}


def test_throttled_power_is_not_another_orientation_or_shade(built):
    assert query(
        built, "from data_warnings where plant_id = 'throttled' and kind = 'orientation'"
    ).empty
    causes = lost(built, "throttled")
    assert causes.get("shading", 0) < 0.2 * (
        causes.get("derating", 0) + causes.get("curtailment", 0)
    )
