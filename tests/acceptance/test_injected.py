"""Known faults, put into two real records."""

import pandas as pd
import pvlib
import pytest
import yaml

from tests.workspaces import built_once, copy_shared, query, rows

pytestmark = pytest.mark.shared_data
# The first and the last day at half output, and whether the sensor is kept.
HALVED = {
    "week_in_february": ("2019-02-21", "2019-02-27", True),
    "week_in_may": ("2019-05-11", "2019-05-16", True),
    "week_in_october": ("2018-10-18", "2018-10-25", True),
    "month_at_the_rating": ("2019-05-05", "2019-06-04", False),
    "month_of_broken_cloud": ("2019-06-20", "2019-07-19", False),
}
# The first day of a shadow, and the sun's azimuths under it.
SHADED = {"evening": ("2013-05-10", 235, 360), "morning": ("2013-08-20", 0, 140)}


def copied(workspace, plant_id, origin, first, last):
    """The plant's settings, and a year of its rows as the only file's."""
    copy_shared(origin, folder := workspace.plants / plant_id)
    settings = yaml.safe_load((folder / "plant.yaml").read_text("utf-8"))
    [time] = settings["sources"][0]["time"]["columns"]
    paths = sorted((folder / "inbox").iterdir())
    logged = pd.concat(pd.read_csv(path, index_col=time, parse_dates=True) for path in paths)
    for path in paths:
        path.unlink()
    return folder, settings, logged.sort_index().loc[first:last].copy()


def write(workspace):
    for name, (first, last, has_sensor) in HALVED.items():
        folder, settings, logged = copied(
            workspace, name, "farms/plants/devon", "2018-09", "2019-07"
        )
        logged.loc[first:last, "pv_power_mw"] /= 2
        logged.to_csv(folder / "inbox" / "year.csv")
        if not has_sensor:
            del settings["sources"][0]["channels"][1:]
            (folder / "plant.yaml").write_text(yaml.safe_dump(settings))
    for name, (first, *azimuths) in SHADED.items():
        folder, settings, logged = copied(workspace, name, "real/plants/las_vegas", "2013", "2013")
        times, place = (
            logged.index.tz_localize("Etc/GMT+8"),
            (settings["latitude"], settings["longitude"]),
        )
        sun = pvlib.solarposition.get_solarposition(times - pd.Timedelta("450s"), *place)
        is_shaded = sun["azimuth"].between(*azimuths).to_numpy() & (logged.index >= first)
        logged["ac_power"] = logged["ac_power"] / (1 + is_shaded)
        logged.to_csv(folder / "inbox" / "year.csv")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return built_once(tmp_path_factory, "injected", write)


def lasting_orders(built, plant_id):
    sql = (
        "from work_orders where plant_id = ? and cause in ('lost_capacity', 'derating', 'shading')"
    )
    return query(built, sql, plant_id).itertuples()


@pytest.mark.parametrize("plant_id", HALVED)
def test_half_a_plant_is_one_order_for_lost_capacity(built, plant_id):
    first, last, _ = HALVED[plant_id]
    [order] = lasting_orders(built, plant_id)
    assert order.cause == "lost_capacity" and 0 <= (order.opened_on - pd.Timestamp(first)).days <= 1
    sql = (
        "select sum(energy_kwh) from plant_daily where plant_id = ? and local_date between ? and ?"
    )
    [(other_half,)] = rows(built, sql, plant_id, first, last)
    assert order.energy_lost_kwh == pytest.approx(other_half, rel=0.35)


@pytest.mark.parametrize("plant_id", SHADED)
def test_sudden_shade_opens_an_order_in_the_first_year(built, plant_id):
    [order] = lasting_orders(built, plant_id)
    late = order.opened_on - pd.Timestamp(SHADED[plant_id][0])
    assert order.cause == "shading" and abs(late.days) <= 1
