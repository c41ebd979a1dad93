"""A contract year by hand: three equal inverters whose stops are known, at a ratio of 0.8."""

import io
import json
import subprocess
import sys

import pandas as pd
import pytest

from dagster_project.pages.events.claim import claim
from dagster_project.pages.view import View, published_plants
from dagster_project.store.warehouse import open_warehouse
from tests.dbt.events import plants
from tests.test_documented_queries import QUERIES
from tests.workspaces import built_once, query, rows, sunledger_here

pytestmark = pytest.mark.system
FRAME = (
    plants.logged().rename(columns={"ghi": "poa"}).assign(wind_speed=lambda f: f["temp_air"] / 9)
)
FRAME["temp_module"] = FRAME["temp_air"] + FRAME["poa"] / 40
EXCLUDED = (FRAME.index >= "2024-06-03 10:00") & (FRAME.index < "2024-06-03 12:00")
COUNTED = (FRAME["poa"] >= 400) & ~EXCLUDED
CONTRACT = plants.CONTRACT | {
    "excused": ["grid", "curtailment"],
    "maintenance_hours": 1,
    "first_month": 5,
    "reference_temp_module_c": 30,
    "damages": {"price_per_kwh": 0.1, "cap": 1000},
}
MODEL = {
    "name": "model",
    "files": "inbox/pvsyst*.csv",
    "interval": "1h",
    "time": {"columns": "date", "zone": "UTC", "label": "start", "date_order": "day_first"},
    "channels": [{"column": "E_Grid", "signal": "model_power", "unit": "kW"}],
}
_RATIO = """
import json, sys, pandas as pd
from captest.prtest import perf_ratio_temp_corr_nrel
f = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True).asfreq("15min").fillna(0)
# The library adds three degrees at full sun for the cells.
found = perf_ratio_temp_corr_nrel(
    250 * f.power, 1e5, f.poa, power_temp_coeff=-0.4, temp_bom=f.temp - 3 * f.poa / 1000,
    base_temp=30,
)
print(json.dumps(found.pr))
"""
_LOAD = """
import json, sys, captest
data = captest.load_data(sys.argv[1])
data.set_regression_cols(
    power="real_pwr_mtr_", poa="irr_poa_", t_amb="temp_amb_", w_vel="wind__"
)
data.filter_irr(400, 2000)
data.fit_regression(summary=False)
print(json.dumps([len(data.data), data.regression_results.rsquared]))
"""


def write(workspace):
    events = "2024-06-07 09:00,2024-06-07 12:00,B,maintenance,\n"
    folder = plants.write_plant(
        workspace, "north", FRAME, MODEL, events=events, contract=CONTRACT, gamma_pct_per_c=-0.4
    )
    (folder / "exclusions.csv").write_text("date,end_date\n2024-06-03 10:00,2024-06-03 12:00\n")
    hours = plants.sound()["ac_power"].resample("h").mean()
    lines = ["PVSYST v7.4.0", ";File;File date", "Project;A.PRJ;01/02/24 10h15", ""]
    lines += ["Simulation:;Hourly values;from 01/06/24;to 12/06/24", "", "date;GlobInc;E_Grid"]
    lines += [";W/m²;kW", "", *(f"{at:%d/%m/%y %H:%M};0;{kw:.4f}" for at, kw in hours.items())]
    (folder / "inbox" / "pvsyst.csv").write_text("\n".join(lines), "cp1252")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_once(tmp_path_factory, "contract_year", write)


@pytest.fixture(scope="module")
def captest(tmp_path_factory):
    """Runs a script with pvcaptest, which pip fetches for the test."""
    packages = tmp_path_factory.mktemp("captest")
    install = ["pip", "install", "--quiet", "--target", packages, "captest==0.17.0"]
    subprocess.run([sys.executable, "-m", *install], check=True)

    def run(script, path):
        command = [sys.executable, "-S", "-c", script, path]
        done = subprocess.run(command, cwd=packages, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run


def hours(stop):
    """The counted hours of one of its inverters, as hours of the whole plant."""
    return (plants.during(FRAME, stop) & COUNTED).sum() / 4 / 3


def test_availability_has_the_allowance_and_the_hours_of_an_exclusion(built):
    down = hours("trip") + hours("long") + hours("service") - 1 / 3
    eligible = COUNTED.sum() / 4 - 3 * hours("grid") - 3 * hours("remote") - 1 / 3
    available, energy = 100 - 100 * down / eligible, FRAME["ac_power"].sum() / 4
    [year] = query(built, "from contract_years").itertuples()
    assert (str(year.first_day.date()), year.is_complete) == ("2024-05-01", False)
    assert year.time_availability_pct == pytest.approx(available, abs=1e-3)
    assert year.damages == pytest.approx(energy * (99 / available - 1) * 0.1, abs=0.01)
    assert rows(built, "select category, excused_hours from excused_hours order by 1") == [
        ("curtailment", 2), ("grid", 3), ("maintenance", pytest.approx(1 / 3, abs=1e-3))
    ]  # fmt: skip


def test_pvsysts_export_is_the_model(built):
    model = plants.sound()["ac_power"][~EXCLUDED].sum()
    expected = (100 * FRAME["ac_power"][~EXCLUDED].sum() / model, 98)
    found = rows(built, "select epi_pct, epi_in_service_pct from contract_years")
    assert found == [pytest.approx(expected, abs=0.1)]


def test_the_corrected_ratio_is_that_of_pvcaptest(built, captest, tmp_path):
    kept = COUNTED & ~plants.during(FRAME, "grid") & ~plants.during(FRAME, "remote")
    # The allowance excuses a third of one inverter's three hours.
    irradiance = FRAME["poa"] * (1 - plants.during(FRAME, "service") / 9)
    given = {"power": FRAME["ac_power"], "poa": irradiance, "temp": FRAME["temp_module"]}
    pd.DataFrame(given)[kept].to_csv(path := tmp_path / "kept.csv")
    [(found,)] = rows(built, "select pr_weather_corrected_pct from contract_years")
    assert found == pytest.approx(100 * captest(_RATIO, path), abs=0.01)


def test_pvcaptest_loads_the_manuals_query(demo_plants, captest, tmp_path):
    done = sunledger_here("sql", "--format", "csv", "-w", demo_plants.root, QUERIES[10])
    (path := tmp_path / "readings.csv").write_text(done.stdout)
    count, explained = captest(_LOAD, path)
    assert count == len(query(demo_plants, QUERIES[10])) and explained > 0.9


def test_a_claim_has_the_hours_of_its_events(built):
    [(event_id,)] = rows(built, "select event_id from events where category = 'curtailment'")
    with open_warehouse(built) as connection:
        [plant] = published_plants(connection)
        offer = claim(
            View(built, connection, [plant], plant.first_day, plant.last_day), [event_id], None
        )
    found = pd.read_csv(io.BytesIO(offer.content()))
    assert list(found["Device"]) == [*"ABCABC"] and set(found["From"].str[11:13]) == {"12", "13"}
    assert set(found["Measured, kWh"]) == {0} and set(found["Price of a kWh"]) == {-0.05}
    assert found["Expected, kWh"].sum() == pytest.approx(3 * plants.lost("remote")[0], rel=0.03)


def test_the_statement_says_how_the_year_stands(built):
    options = ["report", "-w", built.root, "--plant", "north", "--contract-year"]
    assert "It has 2024." in sunledger_here(*options, 2023).stderr
    assert sunledger_here(*options, 2024).returncode == 0
    text = (built.root / "reports" / "north_contract_2024.html").read_text()
    for words in ("so far misses the guarantee of 99%", "400 W/m²", "Excused: maintenance"):
        assert words in text
