"""Events from codes, from a user's log and from the readings, and all that is summed from them."""

import pandas as pd
import pytest

from dagster_project.run import run_pipeline
from tests.dbt.events import plants
from tests.dbt.events.plants import CONTRACT, STOPS, during, logged, lost, prices, sound
from tests.workspaces import query, rows

SERVICE = "2024-06-07 09:00,2024-06-07 12:00,B,maintenance,=Filters\n"
TIME_OF_USE = {
    "tariff_per_kwh": 0.1,
    "time_of_use": [
        {"tariff_per_kwh": 0.0, "days": ["sat", "sun"]},
        {"tariff_per_kwh": 0.3, "hours": [12, 16.5]},
        {"tariff_per_kwh": 9.0, "months": [1]},
    ],
}

ORDERED = slice("2024-06-04 10:00", "2024-06-04 12:45")
RELABELLED = (
    "2024-06-04 10:00,2024-06-04 13:00,plant,grid,\n2024-06-06 11:00,2024-06-06 13:00,,fault,\n"
)


def ordered():
    """Under an export limit of 60 kW, with three hours at a set-point of 30 and two at zero."""
    frame = sound().assign(power_setpoint=100.0)
    frame.loc[ORDERED, "power_setpoint"] = 30.0
    frame.loc["2024-06-06 11:00":"2024-06-06 12:45", "power_setpoint"] = 0.0
    whole = frame.pop("ac_power").clip(upper=frame["power_setpoint"].clip(upper=60))
    return frame.assign(**{f"ac_power:{name}": whole / 3 for name in "ABC"})


@pytest.fixture(scope="module")
def built(module_workspace):
    workspace, frame = module_workspace, logged()
    bare = frame.drop(columns=[*frame.filter(like="status"), "price"])
    plants.write_plant(workspace, "coded", frame, events=SERVICE, contract=CONTRACT)
    plants.write_plant(workspace, "bare", bare, economics=TIME_OF_USE)
    plants.write_plant(
        workspace, "unmapped", frame.drop(columns="price"), codes="code,category\nE7,\n"
    )
    folder = plants.write_plant(workspace, "alarmed", bare, plants.alarm_source())
    (folder / "inbox" / "alarms.csv").write_text(
        "from,to,device,status\n2024-06-05 10:58:30,2024-06-05 14:00:20,plant,031\n"
        "2024-06-01 00:00,2024-06-02 00:00,B,E7\n2024-06-08 15:00,2024-06-10 09:00,C,E7\n"
    )
    held = bare.drop(index=bare.loc["2024-06-11"].index)
    for name in held.filter(like="ac_power"):
        held.loc["2024-06-02 10:00":"2024-06-02 13:45", name] *= 0.6
    events = (
        "2024-06-03,2024-06-03,A,curtailment,\n2024-06-02 10:00,2024-06-02 14:00,,curtailment,\n"
        "2024-06-11,2024-06-11,plant,grid,\n2024-06-04 01:00,2024-06-04 02:00,A,maintenance,Night\n"
        "2024-06-04,2024-06-04,Z,fault,\n"
    )
    plants.write_plant(workspace, "told", held, events=events)
    for name, events in (("ordered", ""), ("relabelled", RELABELLED)):
        plants.write_plant(workspace, name, ordered(), events=events, export_limit_kw=60)
    unpriced = frame.assign(price=frame["price"].mask(frame.index.hour == 11))
    plants.write_plant(workspace, "unpriced", unpriced)
    assert not run_pipeline(workspace).failures
    return workspace


def events(workspace, plant_id):
    return query(workspace, "from events where plant_id = ? order by started_at_utc", plant_id)


def orders(workspace, plant_id):
    found = "select device_id, opened_on::varchar from work_orders where plant_id = ? order by 2, 1"
    return rows(workspace, found, plant_id)


@pytest.mark.parametrize(
    ("stop", "category", "origin", "code"),
    [
        ("trip", "fault", "status", "E7"),
        ("grid", "grid", "status", "31"),
        ("remote", "curtailment", "status", "Remote"),
        ("service", "maintenance", "user", None),
        ("long", "fault", "status", "E7"),
    ],
)
def test_each_stop_is_one_event_with_its_times_energy_and_money(
    built, stop, category, origin, code
):
    names, start, end, _ = STOPS[stop]
    found = events(built, "coded")
    found = found[found["started_at_utc"] == pd.Timestamp(start)]
    assert found["device_id"].tolist() == ["plant" if names == "ABC" else names]
    for one in found.astype(object).where(found.notna(), None).itertuples():
        assert (one.category, one.origin, one.code) == (category, origin, code)
        assert one.ended_at_utc == pd.Timestamp(end)
        expected = [len(names) * amount for amount in lost(stop)]
        assert [one.energy_lost_kwh, one.revenue_lost] == pytest.approx(expected, rel=0.04)


def test_only_faults_get_orders_and_these_quote_the_code(built):
    assert orders(built, "coded") == [("A", "2024-06-03"), ("C", "2024-06-08")]
    found = query(built, "from work_orders where plant_id = 'coded' and device_id = 'A'").iloc[0]
    assert found["evidence"].endswith('It reported "E7".')
    assert found["revenue_lost"] == pytest.approx(lost("trip")[1], rel=0.04)


def test_the_ledger_and_availability_are_sums_of_the_events(built):
    assert not rows(
        built,
        """from (
            select plant_id, if(category = 'curtailment', category, 'outage') as cause,
                sum(energy_lost_kwh) as kwh, sum(revenue_lost) as money from events group by all
        ) full join (
            select plant_id, cause, sum(energy_lost_kwh) as booked, sum(revenue_lost) as valued
            from hourly_losses where cause in ('outage', 'curtailment')
                and limit_kind is distinct from 'export_limit'
            group by all
        ) using (plant_id, cause)
        where abs(coalesce(kwh, 0) - coalesce(booked, 0)) > 1e-4 or abs(money - valued) > 1e-4""",
    )
    stops = events(built, "coded").query("category != 'curtailment'")
    stopped = (stops["sunlit_hours"] * (1 + 2 * (stops["device_id"] == "plant"))).sum()
    down = (
        "select sum(down_hours) from availability_daily where plant_id = 'coded' and device_id = ?"
    )
    assert rows(built, down, "plant") == [(pytest.approx(stopped / 3, abs=0.01),)]


def test_an_unmapped_code_is_listed_and_changes_nothing(built):
    same = ["device_id", "started_at_utc", "ended_at_utc", "category", "origin", "code"]
    bare, unmapped = (
        events(built, name).sort_values(same[:2], ignore_index=True)[[*same, "energy_lost_kwh"]]
        for name in ("bare", "unmapped")
    )
    pd.testing.assert_frame_equal(bare, unmapped)
    assert len(bare) == 5
    assert set(bare["category"]) == {"fault"}
    assert rows(
        built,
        "select code, logged_hours, mean_power_kw from status_codes "
        "where plant_id = 'coded' and category is null",
    ) == [("Off", 3, 0)]
    assert rows(built, "select kind from data_warnings where message like '%\"Off\"%'")


def test_an_alarm_explains_a_stop_and_makes_none(built):
    found = events(built, "alarmed").query("origin == 'status'")
    assert sorted(found["device_id"] + found["category"]) == ["Cfault", "plantgrid"]
    assert ("plant", "2024-06-05") in orders(built, "bare")
    assert ("plant", "2024-06-05") not in orders(built, "alarmed")


def test_a_users_word_moves_a_loss_names_a_limit_and_accounts_for_a_missing_day(built):
    booked = """select sum(energy_lost_kwh) from loss_ledger
        where plant_id = 'told' and local_date = ? and cause = ?"""
    held = 0.4 * sound().loc["2024-06-02 10:00":"2024-06-02 13:45", "ac_power"].sum() / 4
    assert rows(built, booked, "2024-06-02", "curtailment") == [(pytest.approx(held, rel=0.04),)]
    trip = pytest.approx(lost("trip")[0], rel=0.04)
    assert rows(built, booked, "2024-06-03", "curtailment") == [(trip,)]
    assert rows(built, booked, "2024-06-03", "outage") == [(0,)]
    assert ("A", "2024-06-03") not in orders(built, "told")
    assert rows(
        built,
        "select distinct time_availability_pct, energy_lost_kwh from availability_daily "
        "where plant_id = 'told' and local_date = '2024-06-11'",
    ) == [(0, None)]
    [night] = events(built, "told").query("note == 'Night'").itertuples()
    assert night.ended_at_utc == pd.Timestamp("2024-06-04 02:00")
    assert rows(
        built, "from data_warnings where message like 'events.csv, line 6: no device \"Z\"%'"
    )


def test_contractual_availability_by_hand(built):
    frame = sound()
    is_counted = frame["ghi"] >= 400
    hours = {one: len(STOPS[one][0]) * (during(frame, one) & is_counted).sum() for one in STOPS}
    down = sum(hours.values()) - hours["grid"]
    found = query(built, "from contract_monthly where basis = 'contract'")
    assert found["plant_id"].tolist() == ["coded"]
    by_time = 100 - 100 * down / (3 * is_counted.sum() - hours["grid"])
    assert found["time_availability_pct"][0] == pytest.approx(by_time, abs=0.05)
    made, whole = logged()["ac_power"][is_counted], frame["ac_power"][is_counted]
    unexcused = (whole - made / 0.98)[~during(made, "grid")].sum()
    by_energy = 100 * made.sum() / (made.sum() + unexcused)
    assert found["energy_availability_pct"][0] == pytest.approx(by_energy, abs=0.2)


def test_revenue_at_hourly_prices_and_by_time_of_use(built):
    kwh = logged()["ac_power"] / 4
    hour = kwh.index.hour + kwh.index.minute / 60
    tariff = (kwh.index.day_of_week < 5) * (0.1 + 0.2 * ((hour >= 12) & (hour < 16.5)))
    months = query(built, "from plant_monthly").set_index("plant_id")
    assert months.loc["coded", "revenue"] == pytest.approx((kwh * prices(kwh)).sum())
    assert months.loc["bare", "revenue"] == pytest.approx((kwh * tariff).sum())
    assert pd.isna(months.loc["alarmed", "revenue"])
    assert months.loc["coded", "ac_loss_pct"] == pytest.approx(2)


def test_reliability_counts_faults_alone(built):
    assert rows(
        built,
        "select device_id, failure_count, mtbf_hours, mttr_hours from device_reliability "
        "where plant_id = 'coded' order by 1",
    ) == [("A", 1, 12 * 24 - 3, 3), ("B", 0, None, None), ("C", 1, 12 * 24 - 42, 42)]


def test_a_set_point_is_one_event_and_takes_only_what_the_export_limit_leaves(built):
    found = events(built, "ordered")
    assert found[["device_id", "code", "sunlit_hours", "stopped_hours"]].to_numpy().tolist() == [
        ["plant", "setpoint", 3, 0],
        ["plant", "setpoint", 2, 2],
    ]
    assert found["ended_at_utc"][0] == pd.Timestamp("2024-06-04 13:00")
    assert found["energy_lost_kwh"].tolist() == pytest.approx([3 * 30, 2 * 60], rel=0.01)
    kinds = """select limit_kind, sum(energy_lost_kwh) from hourly_losses
        where plant_id = 'ordered' and cause = 'curtailment' group by 1"""
    above = (sound()["ac_power"] - 60).clip(lower=0).sum() / 4
    assert dict(rows(built, kinds)) == pytest.approx(
        {"export_limit": above, "setpoint": 210}, rel=0.02
    )
    minutes = "select curtailed_minutes from plant_daily where plant_id = 'ordered' order by 1"
    held = (sound()["ac_power"] > 60).groupby(sound().index.date).sum()
    assert query(built, minutes)["curtailed_minutes"].tolist() == pytest.approx(
        sorted(15 * held), abs=30
    )


def test_another_category_changes_no_kwh(built):
    before, after = events(built, "ordered"), events(built, "relabelled")
    assert after["category"].tolist() == ["grid", "fault"]
    same = ["device_id", "started_at_utc", "ended_at_utc", "stopped_hours", "energy_lost_kwh"]
    pd.testing.assert_frame_equal(after[same], before[same], check_exact=True)
    booked = "select sum(energy_lost_kwh) from loss_ledger where plant_id = ? and cause = 'outage'"
    assert rows(built, booked, "relabelled") == [(pytest.approx(before["energy_lost_kwh"].sum()),)]


def test_an_hour_says_what_an_inverter_should_have_made(built):
    hours = query(built, "from hourly_balance where plant_id = 'coded' and device_id = 'A'")
    hour = hours.set_index("hour_utc").loc["2024-06-03 11:00"]
    true = sound()["2024-06-03 11:00":"2024-06-03 11:45"].mean()
    assert hour[["expected_kwh", "actual_kwh", "poa_w_m2", "price_per_kwh"]].tolist() == (
        pytest.approx([true["ac_power"] / 3, 0, true["ghi"], 0.11], rel=0.03)
    )


def test_money_that_leaves_out_an_hour_says_how_much(built):
    [trip] = events(built, "unpriced").query("device_id == 'A'").itertuples()
    kwh = sound()["2024-06-03 11:00":"2024-06-03 11:45"]["ac_power"].sum() / 12
    assert trip.unpriced_kwh == pytest.approx(kwh, rel=0.04)
    assert trip.revenue_lost == pytest.approx(lost("trip")[1] - 0.11 * kwh, rel=0.04)
