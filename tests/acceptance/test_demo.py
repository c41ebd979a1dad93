"""The ledger of the demo's plants against what the simulator took from them."""

import pytest

from dagster_project.demo import merchant, plants
from dagster_project.demo.exports import write_plant
from tests.workspaces import SHARED, query, rows, scorer

# Each cause is within this share of its truth, or of a thousandth of the expected energy.
TOLERANCE = 0.1


def truth_of(plant_id, folder, monkeypatch):
    simulations = []

    def spy(folder, simulation, **options):
        simulations.append(simulation)
        write_plant(folder, simulation, **options)

    for module in (plants, merchant):
        monkeypatch.setattr(module, "write_plant", spy)
    plants._PLANTS[plant_id](folder)
    return simulations[0].truth


@pytest.mark.parametrize("plant_id", ["demo_field", "demo_merchant", "demo_roof", "demo_trackers"])
def test_each_cause_is_near_its_truth(demo_plants, plant_id, tmp_path, monkeypatch):
    truth = truth_of(plant_id, tmp_path / plant_id, monkeypatch)
    true = truth.losses.groupby("cause")["energy_lost_kwh"].sum()
    sql = """select cause, sum(energy_lost_kwh) as kwh from hourly_losses
        where plant_id = ? group by 1"""
    found = query(demo_plants, sql, plant_id).set_index("cause")["kwh"]
    if plant_id == "demo_merchant":
        # To the simulator, a commanded stop is a stop like any other.
        found["outage"] += found.pop("curtailment")
    least = truth.days["expected_kwh"].sum() / 1000
    assert found.reindex(true.index, fill_value=0).to_dict() == pytest.approx(
        true.to_dict(), rel=TOLERANCE, abs=least
    )
    assert abs(found["unexplained"]) < 10 * least


def test_a_standing_export_limit_is_no_event(demo_plants):
    sql = """select device_id, category, code from events
        where plant_id = 'demo_field' and category <> 'no_data' order by started_at_utc"""
    assert rows(demo_plants, sql) == [
        ("INV007", "fault", None),
        ("plant", "weather", "stow"),
        *[("plant", "curtailment", "setpoint")] * 2,
    ]


def test_the_tables_agree(demo_plants):
    if not (SHARED / "crowded").is_dir():
        pytest.skip("no scorer here")
    assert scorer("crowded")["disagreements"](demo_plants.root) == {}
