"""One simulated site with a load and a battery, as its portals might export it."""

import numpy as np
import pandas as pd
import pytest
import yaml

from dagster_project.demo import hybrid
from dagster_project.run import run_pipeline
from tests.workspaces import add_plant, query, rows, sunledger_here

pytestmark = pytest.mark.system
SITE = hybrid.simulated_site()[0].tz_localize(None).loc["2025-03-10":]
ZONE, PLACE = hybrid.SCENARIO.zone, hybrid.SCENARIO.location
ARRAY, BATTERY, GRID, LOAD = (
    SITE[name] for name in ("array_kw", "battery_power", "grid_power", "load_power")
)
TRUTH = {
    "pv_kwh": ARRAY,
    "load_kwh": LOAD,
    "export_kwh": GRID.clip(lower=0),
    "import_kwh": -GRID.clip(upper=0),
    "charge_kwh": -BATTERY.clip(upper=0),
    "discharge_kwh": BATTERY.clip(lower=0),
}
WEATHER = {"GHI (W/m2)": SITE["ghi"], "Air temperature (°C)": SITE["temp_air"]}
EXPORTS = {
    "turned": {
        "Inverter AC power (W)": 1000 * (ARRAY + BATTERY),
        "Battery (W)": -1000 * BATTERY,
        "Grid (W)": -1000 * GRID,
        "SOC (%)": (100 * SITE["battery_soc"]).round(),
    },
    "halves": {
        "PV Erzeugung (kW)": ARRAY,
        "Batterie Ladung (kW)": TRUTH["charge_kwh"],
        "Batterie Entladung (kW)": TRUTH["discharge_kwh"],
        "Netzeinspeisung (kW)": TRUTH["export_kwh"],
        "Netzbezug (kW)": TRUTH["import_kwh"],
        "Verbrauch (kW)": LOAD,
    },
    "counters": {
        "Solar power (kW)": ARRAY,
        "Battery power (kW)": BATTERY,
        "Total export (kWh)": 5000 + TRUTH["export_kwh"].cumsum() / 4,
        "Import today (kWh)": TRUTH["import_kwh"].groupby(SITE.index.date).cumsum() / 4,
    },
}
IMPORTED = 1200 + TRUTH["import_kwh"].cumsum() / 4
IMPORTED.iloc[[300, 700]] = 0, IMPORTED.iloc[699] - 0.01
AT_NOON = SITE.index.strftime("%H:%M") == "12:15"
EXPORTS["glitches"] = EXPORTS["counters"] | {
    "Total export (kWh)": EXPORTS["counters"]["Total export (kWh)"].mask(AT_NOON),
    "Import today (kWh)": IMPORTED,
    "Battery power (kW)": BATTERY.mask(SITE.index == "2025-03-20 03:00", -9999),
}
EXPORTS["drawn"] = {
    "PV Erzeugung (kW)": ARRAY,
    "Netzentnahme (kW)": TRUTH["import_kwh"],
    "Netzeinspeisung (kW)": TRUTH["export_kwh"],
    "Akkubeladung (kW)": TRUTH["charge_kwh"],
    "Akkuentnahme (kW)": TRUTH["discharge_kwh"],
}
EXPORTS["parts"] = {
    "Solar (kW)": ARRAY,
    "Powerwall 1 (kW)": BATTERY / 2,
    "Powerwall 2 (kW)": BATTERY / 2,
    "Grid (kW)": GRID,
}
SETTINGS = {
    "latitude": PLACE.latitude,
    "longitude": PLACE.longitude,
    "timezone": ZONE,
    "dc_capacity_kw": 10,
    "ac_capacity_kw": 9,
    "mount": {"type": "fixed", "tilt_deg": 25},
}


@pytest.fixture(scope="module")
def built(module_workspace, tmp_path_factory):
    for name, columns in EXPORTS.items():
        path = tmp_path_factory.mktemp(name) / "export.csv"
        pd.DataFrame(columns | WEATHER).round(3).to_csv(path, index_label="Time")
        facts = ["--latitude", PLACE.latitude, "--longitude", PLACE.longitude, "--timezone", ZONE]
        facts += ["--dc-capacity-kw", 10, "--mount", "fixed", "--tilt-deg", 25]
        done = sunledger_here("init", name, path, "-w", module_workspace.root, *facts)
        assert done.returncode == 0, done.stderr
    flows = SITE[["battery_power", "grid_power", "load_power", "ghi", "temp_air"]]
    prices = {"tariff_per_kwh": 0.05, "import_tariff_per_kwh": 0.2}
    given = SETTINGS | {"economics": prices, "adequacy": {"system": "plant"}}
    add_plant(module_workspace, "no_array", flows, "15min", ZONE, **given)
    wrong = flows.assign(ac_power=ARRAY, grid_power=-GRID)
    add_plant(module_workspace, "wrong_sign", wrong, "15min", ZONE, **SETTINGS)
    blank = pd.DataFrame(
        {
            "battery_charge": -TRUTH["charge_kwh"],
            "battery_discharge": TRUTH["discharge_kwh"],
            "grid_export": TRUTH["export_kwh"],
            "grid_import": -TRUTH["import_kwh"],
        }
    ).round(3)
    blank = blank.mask(blank == 0).assign(ac_power=ARRAY)
    add_plant(module_workspace, "blank_halves", blank, "15min", ZONE, **SETTINGS)
    unloaded = pd.DataFrame({"ac_power": ARRAY, "load_power": LOAD, "battery_power": -BATTERY})
    add_plant(module_workspace, "wrong_battery", unloaded, "15min", ZONE, **SETTINGS)
    later = BATTERY["2025-03-25":]
    fitted = pd.DataFrame({"ac_power": ARRAY.add(later, fill_value=0), "battery_power": later})
    given = SETTINGS | {"battery": {"coupling": "dc"}}
    add_plant(module_workspace, "fitted_later", fitted, "15min", ZONE, **given)
    assert not run_pipeline(module_workspace).failures
    return module_workspace


@pytest.mark.parametrize("plant_id", [*EXPORTS, "no_array", "blank_halves"])
def test_the_flows_are_right_with_nothing_edited(built, plant_id):
    days = query(built, "from site_daily where plant_id = ?", plant_id)
    expected = {name: kw.sum() / 4 for name, kw in TRUTH.items()}
    assert dict(days[list(TRUTH)].sum()) == pytest.approx(expected, rel=0.01)
    made = rows(built, "select sum(energy_kwh) from plant_daily where plant_id = ?", plant_id)
    assert made == [(pytest.approx(expected["pv_kwh"], rel=0.005),)]
    orders = "select cause, opened_on::varchar from work_orders where plant_id = ?"
    [(cause, day)] = rows(built, orders, plant_id)
    assert cause == "battery_idle" and "2025-04-07" <= day <= "2025-04-08"


def test_the_days_before_a_battery_came_keep_their_energy(built):
    made = rows(built, "select sum(energy_kwh) from plant_daily where plant_id = 'fitted_later'")
    assert made == [(pytest.approx(ARRAY.sum() / 4, rel=0.005),)]


def test_init_finds_where_the_battery_is(built):
    texts = {name: (built.plants / name / "plant.yaml").read_text("utf-8") for name in EXPORTS}
    found = {name: yaml.safe_load(text)["battery"]["coupling"] for name, text in texts.items()}
    assert found == dict.fromkeys(EXPORTS, "ac") | {"turned": "dc"}


def test_only_a_wrong_sign_is_warned_of_and_its_column_is_named(built):
    found = rows(built, "select plant_id, signal from data_warnings where kind = 'balance'")
    assert sorted(found) == [("wrong_battery", "battery_power"), ("wrong_sign", "grid_power")]


def test_the_battery_is_measured(built):
    months = query(built, "from battery_monthly where plant_id = 'turned' and cycles > 4")
    assert len(months) == 2
    assert np.allclose(months["round_trip_efficiency_pct"], 100 * hybrid.ROUND_TRIP, atol=0.5)
    assert np.allclose(months["capacity_kwh"], hybrid.CAPACITY_KWH, rtol=0.01)


def test_only_the_export_is_sold_and_the_rest_is_saved(built):
    sums = "select sum(revenue), sum(savings) from plant_monthly where plant_id = 'no_array'"
    saved = 0.2 * (LOAD - TRUTH["import_kwh"]).sum() / 4
    assert rows(built, sums) == [pytest.approx((0.05 * TRUTH["export_kwh"].sum() / 4, saved), 1e-4)]


def test_the_logged_load_is_that_of_the_adequacy_study(built):
    found = "select demand_kwh_per_year from adequacy_summary where plant_id = 'no_array'"
    assert rows(built, found) == [(pytest.approx(8760 * LOAD.mean(), rel=0.02),)]
