"""From plant.yaml and the hourly means to the result tables, and the real sites end to end."""

import duckdb
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dagster_project.analyses.adequacy import distributions as irradiance_distributions
from dagster_project.analyses.adequacy import supply as adequacy
from dagster_project.analyses.reliability.tables import SUMMARY as RELIABILITY
from dagster_project.analyses.trackers.states import TRACKER_DAYS
from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from dagster_project.store.days import MACROS
from dagster_project.store.groups import Group
from dagster_project.store.plants import StoredPlant
from dagster_project.workspace import Workspace
from models_py.adequacy import fit_distribution, rts96_load
from models_py.adequacy.distribution_tables import irradiance_tables
from models_py.adequacy.seasons import season_of, seasonal_samples
from tests.workspaces import copy_shared, query, source, write_settings

DAY = "hour,load_kw\n" + "".join(f"{hour},1\n" for hour in range(24))
# Ten such panels give 2 W for each W/m2.
PANELS = {"panel_counts": 10, "panel_area_m2": 1, "efficiency_pct": 20}


def hours(days=730):
    """From 2023 on: dark but for noon, which is spread evenly from 0 to 1000 W/m2."""
    day, hour = np.divmod(np.arange(24 * days), 24)
    ghi = np.where(hour == 12, 1000 * ((day + 1) * 0.618034 % 1), 0)
    return pd.DataFrame({"day_id": 19358 + day, "hour": hour, "ghi": ghi})


def stored(workspace, profile=None, plant=(), **settings):
    folder = write_settings(workspace, "north", source(["ghi"]), adequacy=settings, **dict(plant))
    if profile is not None:
        (folder / "load_profile.csv").write_text(profile)
    return StoredPlant(load_plants(workspace)[0], 0, True)


def fitted(plant, recorded):
    connection = duckdb.connect().execute(MACROS)
    for table in (
        *irradiance_distributions.DISTRIBUTIONS.tables,
        *adequacy.ANALYSIS.tables,
        RELIABILITY,
        TRACKER_DAYS,
    ):
        table.create(connection)
    irradiance_distributions.HOURLY.replace_all(connection, recorded)
    irradiance_distributions.update_distributions(Group.whole(connection, [plant]))
    return connection


def table(connection, name):
    return connection.sql(f"from work.{name} order by all").df()


def test_only_what_changed_is_refitted_and_the_result_is_a_full_rebuild(workspace, monkeypatch):
    plant, final = stored(workspace), hours()
    before = final.drop(index=24 * 200 + 12)
    before.loc[12, "ghi"] = 5
    whole, pieced = fitted(plant, final), fitted(plant, before)
    refitted = []

    def spy(samples, options):
        refitted.extend(samples)
        return irradiance_tables(samples, options)

    monkeypatch.setattr(irradiance_distributions, "irradiance_tables", spy)
    irradiance_distributions.HOURLY.replace_all(pieced, final[::-1])
    irradiance_distributions.update_distributions(Group.whole(pieced, [plant]))
    assert refitted == [("winter", 12), ("summer", 12)]
    for name in ("irradiance_models", "irradiance_histograms"):
        pd.testing.assert_frame_equal(table(pieced, name), table(whole, name), check_exact=True)


def test_rates_policy_and_target_reach_the_tables(workspace):
    plant = stored(
        workspace,
        **PANELS,
        peak_load_kw=2,
        load_profile_pct=[50] * 24,
        repair_policy="one_visit",
        components={"dc_ac_converter": {"failures_per_year": 5, "repairs_per_year": 45}},
        target_hours=12,
        target_lolp=0.3,
    )
    connection = fitted(plant, hours())
    assert adequacy.update(connection, plant) == ("ok", None, False)
    noon = table(connection, "adequacy_hourly").iloc[12]
    assert [noon["lolp_no_hardware_faults"], noon["lolp"]] == pytest.approx([0.5, 0.55], abs=0.01)
    summary = table(connection, "adequacy_summary").iloc[0]
    assert summary["downtime_pct"] == pytest.approx(10, abs=0.01)
    # 0.1 + 0.9 * 5 / n is 0.3 at n = 22.5.
    assert list(summary.filter(like="fewest_panels")) == pytest.approx([23] * 3, abs=1)
    for name in ("irradiance_models", "adequacy_hourly", "hardware_states", "hardware_transitions"):
        assert table(connection, name).notna().any().all(), name


@pytest.mark.parametrize(
    ("period", "values"),
    [("month", range(12, 0, -1)), ("date", pd.date_range("2023-01-01", "2023-12-31").date)],
)
def test_the_users_load_by_month_or_by_date(workspace, period, values):
    lines = [
        f"{one};{hour};{'1,5' if getattr(one, 'month', one) == 7 else 0}"
        for one in values
        for hour in range(24)
    ]
    plant = stored(
        workspace, "\n".join([f"{period};Hour;load_kw", *lines]), **PANELS, peak_load_kw=9
    )
    connection = fitted(plant, hours())
    assert "in place of adequacy.peak_load_kw" in adequacy.update(connection, plant).message
    found = table(connection, "adequacy_hourly")["lolp_no_hardware_faults"]
    assert [found[0], found[12]] == pytest.approx([31 / 365, 0.75 * 31 / 365], abs=0.002)


def test_what_is_lacking_is_named(workspace):
    plant = stored(workspace)
    connection = fitted(plant, hours(200))
    assert "peak_load_kw" in adequacy.update(connection, plant).message
    outcome = adequacy.update(connection, stored(workspace, peak_load_kw=1))
    assert "Too few: summer; autumn." in outcome.message
    hourly, summary = table(connection, "adequacy_hourly"), table(connection, "adequacy_summary")
    assert {*hourly["status"], *summary["sizing_status"]} == {"too_few_samples"}
    assert hourly["lolp"].isna().all()


def test_a_tracking_plant_uses_its_fitted_reliability_or_says_that_it_has_none(workspace):
    plant = stored(
        workspace, plant={"mount": {"type": "single_axis"}}, system="plant", peak_load_kw=40
    )
    connection = fitted(plant, hours(365))
    adequacy.update(connection, plant)
    healthy = table(connection, "adequacy_hourly").iloc[12]
    assert healthy["status"] == "no_tracker_reliability"
    assert np.isnan(healthy["lolp"])
    key = {"plant_id": "north", "device_id": "plant", "method": "mle", "availability_pct": 70}
    distributions = pd.DataFrame(key | {"state": ["operating", "repair"], "mean_days": [30, 10]})
    RELIABILITY.append(connection, distributions)
    stuck = {"state": ["failure"], "stuck_angle_deg": 60, "stuck_pct": 100}
    TRACKER_DAYS.append(connection, pd.DataFrame(key | stuck))
    adequacy.update(connection, plant)
    noon = table(connection, "adequacy_hourly").iloc[12]
    assert noon["lolp"] > noon["lolp_no_hardware_faults"] == healthy["lolp_no_hardware_faults"]
    assert list(table(connection, "adequacy_summary")["tracker_availability_pct"]) == [75]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (
            {"components": {"cell": {"failures_per_year": 0}}},
            r"line 5: adequacy.components.cell.failures_per_year: .*greater than 0",
        ),
        ({"components": {"cells": {}}}, 'Did you mean "cell"'),
        ({"load_profile_pct": [50] * 23}, "load_profile_pct: has 23 values"),
        ({"load_profile_pct": [50] * 23 + [-1]}, r"load_profile_pct\[23\]"),
        ({"efficiency_pct": 0.16}, "efficiency_pct"),
        ({"system": "plant", "panel_counts": 8}, "panel_counts is for system: household"),
        ({"profile": DAY.replace("\n3,1", "\n3,-1")}, "load_profile.csv, line 5: load_kw"),
        ({"profile": DAY.replace("\n3,1", "\n3,")}, "line 5: load_kw: is missing"),
        ({"profile": DAY + "3,2"}, "line 26: hour 3 is already on line 5"),
        ({"profile": DAY.replace("\n3,1", "")}, "no line has hour 3"),
        ({"profile": "month,hour,load_kw\n1,0,1\n,1,1"}, "line 3: month: is missing"),
        ({"profile": "hour,load_kw\n"}, "no row has a load"),
    ],
)
def test_bad_settings_are_refused_with_the_key_or_line(workspace, settings, message):
    with pytest.raises(SettingsError, match=message):
        stored(workspace, **settings)


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    workspace = Workspace.at(tmp_path_factory.mktemp("real"))
    for name in ("el_paso", "petrolina"):
        copy_shared(f"real/plants/{name}", workspace.plants / name)
    assert not run_pipeline(workspace).failures
    return workspace


def measured(workspace, plant_id, utc_offset_h, latitude):
    days = query(
        workspace,
        "select ts_utc + to_hours(?) as clock, value_raw as ghi from readings "
        "where plant_id = ? and signal = 'ghi' and value_raw is not null",
        utc_offset_h,
        plant_id,
    )
    return days.assign(hour=days["clock"].dt.hour, season=season_of(days["clock"], latitude))


@pytest.mark.shared_data
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_el_paso_has_gev_fits_as_good_as_scipys(real):
    days = measured(real, "el_paso", -5, 9.81).set_index(["season", "hour"]).sort_index()["ghi"]
    models = query(
        real, "from irradiance_models where plant_id = 'el_paso' and hour between 7 and 16"
    )
    assert set(models["status"]) == {"fitted"}
    assert (models["is_rejected"] == (models["p_value"] < 0.05)).all()
    for one in models.query("distribution == 'gev'").itertuples():
        ghi = days[one.season, one.hour].to_numpy()
        own = stats.genextreme.nnlf((-one.shape, one.location_w_m2, one.scale_w_m2), ghi)
        assert own <= stats.genextreme.nnlf(stats.genextreme.fit(ghi), ghi) + 1e-9


@pytest.mark.shared_data
def test_el_pasos_loss_of_load_is_near_a_direct_count(real):
    days = measured(real, "el_paso", -5, 9.81)
    load = rts96_load(1122.5)["load_kw"].to_numpy().reshape(364, 24)
    load_w = load[np.minimum(days["clock"].dt.day_of_year, 364) - 1, days["hour"]]
    for count in (8, 15):
        is_short = count * np.minimum(days["ghi"] * 2.19 * 0.16, 226) < load_w
        counted = is_short.groupby(days["hour"]).mean().loc[8:15].to_numpy()
        sql = "from adequacy_hourly where panel_count = ? and hour between 8 and 15 order by hour"
        found = query(real, sql, count)
        assert list(found["lolp_no_hardware_faults"]) == pytest.approx(counted, abs=0.04)
        assert list(found["lolp"]) == pytest.approx(0.00996 + 0.99004 * counted, abs=0.04)


@pytest.mark.shared_data
def test_petrolinas_gaps_are_neither_filled_nor_distorting(real):
    days = measured(real, "petrolina", -3, -9.39)
    sql = (
        "from irradiance_models where plant_id = 'petrolina' and is_best and hour between 8 and 15"
    )
    models = query(real, sql).set_index(["season", "hour"])
    assert len(models) == 32
    by_cell = days.groupby(["season", "hour"])["ghi"]
    assert list(models["sample_count"]) == list(by_cell.size()[models.index])
    assert list(models["mean_w_m2"]) == pytest.approx(list(by_cell.mean()[models.index]), rel=0.01)

    # The gaps of 2018, cut into the whole year 2019, barely move the fits of the other years.
    days["local_date"], year = days["clock"].dt.normalize(), days["clock"].dt.year
    stamp = days["clock"].dt.strftime("%m%d%H")
    is_cut = (year == 2019) & ~stamp.isin(stamp[year == 2018])
    assert is_cut.sum() > 700
    whole, cut = (seasonal_samples(days[(year != 2018) & kept], -9.39) for kept in (True, ~is_cut))
    for cell in models.index:
        before, after = (fit_distribution("gev", one[cell].ghi).moments() for one in (whole, cut))
        assert after == pytest.approx(before, abs=0.05 * before[0])
