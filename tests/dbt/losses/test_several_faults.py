"""Six inverters of 10 kW whose faults, limits and gaps meet each other."""

import numpy as np
import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from tests.dbt.losses.greensboro import add_in_greensboro, greensboro
from tests.workspaces import query, rows

pytestmark = pytest.mark.system

POA = greensboro((25, 180))[0][:"2021-10-20"]
HOURS = (POA.index[1] - POA.index[0]) / pd.Timedelta("1h")
HEALTHY = 0.0085 * POA
NAMES = "ABCDEF"
POWERS = [f"ac_power:{name}" for name in NAMES]
LIMIT_KW = 32
HELD = (POA.index >= "2021-09-10 10:00") & (POA.index < "2021-09-10 14:00")


def kept(share, first, last=None):
    found = pd.Series(1.0, POA.index)
    found[first:last] = share
    return found


def logged(**shares):
    random = np.random.default_rng(3)
    powers = {
        f"ac_power:{name}": HEALTHY * shares.get(name, 1) * random.normal(1, 0.003, len(POA))
        for name in NAMES
    }
    return pd.DataFrame(powers | {"poa": POA}).round(3)


@pytest.fixture(scope="module")
def built(module_workspace):
    def add(plant_id, frame, events="", **settings):
        folder = add_in_greensboro(module_workspace, plant_id, frame, 25, **settings)
        (folder / "devices.csv").write_text(
            "device_id,kind,parent_id,dc_capacity_kw,ac_capacity_kw\nS,station,,,\n"
            + "".join(f"{one},inverter,{'S' * (one < 'D')},10,10\n" for one in NAMES)
        )
        (folder / "events.csv").write_text(f"start,end,device_id,category\n{events}")

    two_steps = kept(0.5, "2021-08-01", "2021-08-20") * kept(0.75, "2021-08-21", "2021-09-10")
    deeper = kept(0.85, "2021-08-01", "2021-09-10") * kept(0.6, "2021-09-11")
    add("steps", logged(A=two_steps, B=deeper))

    limited = logged(A=kept(0, "2021-08-01", "2021-08-05"))
    share = (LIMIT_KW / limited[POWERS].sum(axis=1)).clip(upper=1)
    limited[POWERS] = limited[POWERS].mul(share, axis=0)
    add("limited", limited, export_limit_kw=LIMIT_KW)

    station = logged().assign(**{"power_setpoint:S": np.where(HELD, 3, 30)})
    station.loc[HELD, POWERS[:3]] = 1.0
    add("station", station)

    down = dict.fromkeys("ABCD", kept(0, "2021-10-15"))
    add("most_down", logged(**down), economics={"tariff_per_kwh": 0.1, "visit_cost": 500})

    price = pd.Series(0.1, POA.index).where(POA.index < "2021-10-17")
    unpriced = logged(A=kept(0, "2021-10-10")).assign(price=price)
    add("late_price", unpriced, economics={"visit_cost": 500})

    stop, logged_stop = kept(0, "2021-09-01", "2021-09-05"), "2021-09-01,2021-09-05,plant,fault\n"
    zeros = logged(**dict.fromkeys(NAMES, stop))
    terms = {"contract": {"min_irradiance_w_m2": 100}, "dc_capacity_kw": 60}
    add("zeros", zeros, logged_stop, **terms)
    add("blanks", zeros.assign(**zeros[POWERS].mask(stop == 0)), logged_stop, **terms)
    hours = "2021-09-02 12:00,2021-09-02 13:00,plant,fault\n"
    hours += "2021-09-03 09:00,2021-09-03 11:00,A,fault\n"
    add("no_rows", zeros[stop > 0], hours, **terms)
    devices = module_workspace.plants / "no_rows" / "devices.csv"
    devices.write_text(devices.read_text().replace("A,inverter,S,10", "A,inverter,S,12.5"))
    assert not run_pipeline(module_workspace).failures
    return module_workspace


def earned(built, plant_id):
    sql = "select regained_kwh from repairs where plant_id = ? order by repaired_on"
    return [kwh for (kwh,) in rows(built, sql, plant_id)]


def test_two_steps_of_a_repair_earn_a_quarter_each(built):
    quarters = [HEALTHY[day:].sum() * HOURS / 4 for day in ("2021-08-21", "2021-09-11")]
    assert earned(built, "steps") == pytest.approx(quarters, rel=0.03)


def test_a_repair_does_not_earn_what_the_others_would_have_filled(built):
    since = HEALTHY["2021-08-06":]
    truth = ((6 * since).clip(upper=LIMIT_KW) - (5 * since).clip(upper=LIMIT_KW)).sum() * HOURS
    [found] = earned(built, "limited")
    assert 0.75 * truth < found < 1.02 * truth


def test_a_further_drop_has_only_its_own_step(built):
    sql = "from work_orders where plant_id = 'steps' and device_id = 'B' order by opened_on"
    first, further = query(built, sql).itertuples()
    assert "been 15% below" in first.evidence and "a further 25% below" in further.evidence
    ratio = further.energy_lost_kwh_per_day / first.energy_lost_kwh_per_day
    assert ratio == pytest.approx(25 / 15, rel=0.05)


def test_a_stations_set_point_is_one_event_of_that_station(built):
    sql = "select device_id, category, energy_lost_kwh from events where plant_id = 'station'"
    lost = 3 * (HEALTHY[HELD] - 1).sum() * HOURS
    assert rows(built, sql) == [("S", "curtailment", pytest.approx(lost, rel=0.03))]


def test_faults_that_take_half_the_output_together_are_urgent(built):
    sql = "select priority from work_orders where plant_id = 'most_down'"
    assert set(rows(built, sql)) == {("urgent",)}


def test_days_without_a_price_do_not_cheapen_an_order(built):
    [order] = query(built, "from work_orders where plant_id = 'late_price'").itertuples()
    assert order.revenue_lost_per_day == pytest.approx(0.1 * order.energy_lost_kwh_per_day, 1e-3)


def test_a_logged_stop_counts_alike_with_zeros_and_with_blanks(built):
    sql = """select pr_pct, time_availability_pct from contract_monthly
        where plant_id = ? and basis = 'contract' and local_month = '2021-09-01'"""
    september = POA["2021-09"].where(POA >= 100)
    running = september["2021-09-06":]
    expected = 85 * running.sum() / september.sum(), 100 * running.count() / september.count()
    for plant_id in ("zeros", "blanks"):
        assert rows(built, sql, plant_id) == [pytest.approx(expected, abs=0.1)]


def test_logged_hours_count_on_a_day_without_readings(built):
    sql = "select down_hours from contract_years where plant_id = 'no_rows'"
    assert rows(built, sql) == [(pytest.approx(1 + 2 * 12.5 / 62.5, abs=0.01),)]
