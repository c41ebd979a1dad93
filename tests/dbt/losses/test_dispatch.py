"""Ten inverters of 10 kW: what each fault is worth, what it is, and whether its repair held."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from dagster_project.orders.answers import answer_order
from dagster_project.run import run_pipeline
from tests.dbt.losses.greensboro import add_in_greensboro, greensboro
from tests.receivers import webhook
from tests.workspaces import query, rows, write_export

pytestmark = pytest.mark.system

POA = greensboro((25, 180))[0][:"2021-10-20"].tz_localize(None)
SOUND = 0.0085 * POA
NAMES = "ABCDEFGHIJ"
# The crew comes on the day after the first run's data end.
VISIT = "2021-10-01"


def kept(share, first, last=None):
    found = pd.Series(1.0, POA.index)
    found[first:last] = share
    return found


def logged():
    volts, amps, efficiency = (dict.fromkeys(NAMES, 1 + 0 * POA) for _ in range(3))
    volts["A"] = kept(0.85, "2021-08-01")
    amps["B"] = kept(0.6, "2021-08-01", "2021-09-30")
    amps["C"] = kept(0.6, "2021-08-01", "2021-08-31") * kept(0.88, "2021-09-01")
    efficiency["D"] = kept(0.9, "2021-08-10")
    amps["E"] = kept(0, "2021-09-14 11:00", "2021-09-14 15:00")
    amps["F"] = kept(0, "2021-10-17")
    random, columns = np.random.default_rng(2), {"poa": POA}
    for name in NAMES:
        power = SOUND * volts[name] * amps[name] * random.normal(1, 0.004, len(POA))
        voltage = 600 * volts[name] * (POA > 0) * random.normal(1, 0.004, len(POA))
        columns[f"ac_power:{name}"] = power * efficiency[name]
        columns[f"dc_voltage:{name}"] = voltage
        columns[f"dc_current:{name}"] = (1000 * power / 0.97 / voltage).fillna(0)
    return pd.DataFrame(columns).round(3)


@pytest.fixture(scope="module")
def hook():
    with webhook() as server:
        yield server


@pytest.fixture(scope="module")
def built(module_workspace, hook):
    workspace, frame = module_workspace, logged()
    settings = {
        "economics": {"currency": "EUR", "tariff_per_kwh": 0.2, "visit_cost": 100},
        "alerts": [{"url": hook.url}],
    }
    first = frame[frame.index <= VISIT].tz_localize("Etc/GMT+5")
    folder = add_in_greensboro(workspace, "north", first, 25, **settings)
    (folder / "devices.csv").write_text(
        "device_id,kind,dc_capacity_kw,model,serial,warranty_until\n"
        + "".join(f"{name},inverter,10,X10,00{name},2030-01-31\n" for name in NAMES)
    )
    assert not run_pipeline(workspace).failures
    for (order,) in rows(
        workspace, "select order_id from work_orders where device_id in ('A', 'B')"
    ):
        answer_order(workspace, order, "done", ticket="T-7")
    assert rows(workspace, "select distinct status from work_orders where ticket = 'T-7'") == [
        ("done",)
    ]
    write_export(folder, "later.csv", frame[frame.index > VISIT])
    assert not run_pipeline(workspace).failures
    return workspace


def test_each_order_has_its_priority_and_signature(built):
    # A sound inverter makes about 40 kWh a day, which is worth 8 of the visit's 100.
    assert rows(built, "select device_id, priority, signature from work_orders order by 1") == [
        ("A", "planned", "voltage"),
        ("B", "planned", "current"),
        ("C", "planned", "current"),
        ("D", "planned", "efficiency"),
        ("E", "watch", None),
        ("F", "urgent", None),
    ]
    [order] = query(built, "from work_orders where device_id = 'A'").itertuples()
    assert "DC voltage is 15% below its peers and the current is normal" in order.evidence
    assert (order.model, order.serial, order.warranty_until.year) == ("X10", "00A", 2030)


def test_the_efficiency_is_published(built):
    sql = "select median(efficiency_pct) from inverter_dc_daily where device_id = ?"
    assert rows(built, sql, "J") == [(pytest.approx(97, abs=0.1),)]


def test_a_whole_and_a_partial_repair_show_what_they_earned(built):
    sql = """select device_id, repaired_on::varchar, is_whole, before_pct, after_pct, regained_kwh
        from repairs order by 1"""
    near = pytest.approx
    assert rows(built, sql) == [
        ("B", VISIT, True, near(60, abs=1), 100, near(0.4 * SOUND[VISIT:].sum(), rel=0.03)),
        (
            *("C", "2021-09-01", False, near(60, abs=1), near(88, abs=1)),
            near(0.28 * SOUND["2021-09-01":].sum(), rel=0.03),
        ),
    ]
    assert rows(built, "select is_open from work_orders where device_id = 'C'") == [(True,)]


def test_a_repair_that_did_not_hold_comes_back_and_is_announced(built, hook):
    sql = """select device_id, status, failed_repair_on from work_orders
        where ticket = 'T-7' order by 1"""
    assert rows(built, sql) == [("A", "open", dt.datetime(2021, 10, 1)), ("B", "closed", None)]
    first, second = hook.messages
    assert first["title"] == "north: 4 new orders"
    assert second["title"] == "north: 1 new order, 1 order not fixed, 1 closed order"
    assert f"Reported done on {VISIT}" in second["message"] and "Ticket T-7" in second["message"]
