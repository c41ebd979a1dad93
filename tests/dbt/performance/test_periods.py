"""Orientations and periods in devices.csv, on plants whose output pvlib gives."""

import pandas as pd
import pvlib
import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.run import run_pipeline
from tests.workspaces import add_plant, query, rows, sunny

DAYS = sunny("2024-03-15", 20, "30min")
FIRST, LATER = slice(None, "2024-03-24"), slice("2024-03-25", None)
ROOF = """device_id,kind,dc_capacity_kw,tilt_deg,azimuth_deg
E,inverter,60,30,90
W,inverter,40,30,270
"""
SOUTH = {"mount": {"type": "fixed", "tilt_deg": 30}}


def roof():
    """An east and a west array of 60 and 40 kW, with a performance ratio of 0.8."""
    times = (DAYS.index + pd.Timedelta("15min")).tz_localize("UTC")
    place = pvlib.location.Location(40, 0, altitude=0)
    sun, sky = place.get_solarposition(times), 0.9 * place.get_clearsky(times)
    frame = sky[["ghi", "dhi"]].copy()
    for name, size_kw, azimuth in (("E", 60, 90), ("W", 40, 270)):
        plane = pvlib.irradiance.get_total_irradiance(
            *(
                30,
                azimuth,
                sun["apparent_zenith"],
                sun["azimuth"],
                sky["dni"],
                sky["ghi"],
                sky["dhi"],
            ),
            dni_extra=pvlib.irradiance.get_extra_radiation(times),
            model="perez",
            albedo=0.2,
        )
        frame[f"ac_power:{name}"] = 0.8 * size_kw * plane["poa_global"].fillna(0) / 1000
    return frame.set_axis(DAYS.index)


@pytest.fixture(scope="module")
def built(module_workspace):
    def add(plant_id, frame, devices, **settings):
        folder = add_plant(module_workspace, plant_id, frame, "30min", **settings)
        (folder / "devices.csv").write_text(devices)

    inverters = roof()
    meter = inverters[["ghi", "dhi"]].assign(ac_power=inverters.filter(like="power").sum(axis=1))
    add("roof", inverters, ROOF, **SOUTH)
    add("roof_meter", meter, ROOF, **SOUTH)
    add(
        "undeclared",
        inverters,
        "device_id,kind,dc_capacity_kw\nE,inverter,60\nW,inverter,40\n",
        **SOUTH,
    )

    grown = DAYS.copy()
    grown.loc[FIRST, "ac_power"] /= 2
    add("grown", grown, "device_id,kind,dc_capacity_kw,valid_to\nplant,plant,50,2024-03-24\n")
    # OLD is replaced by NEW, B loses half of its modules, and the logger writes zeros for both.
    each = DAYS["ac_power"] / 100
    fleet = DAYS[["ghi"]].assign(
        **{f"ac_power:{name}": 40 * each for name in ("A", "B", "OLD", "NEW")}
    )
    fleet.loc[FIRST, "ac_power:NEW"] = fleet.loc[LATER, "ac_power:OLD"] = 0
    fleet.loc[LATER, "ac_power:B"] /= 2
    add(
        "repowered",
        fleet,
        "device_id,kind,dc_capacity_kw,valid_from,valid_to\nA,inverter,40,,\n"
        "B,inverter,40,,2024-03-24\nB,inverter,20,2024-03-25,\n"
        "OLD,inverter,40,,2024-03-24\nNEW,inverter,40,2024-03-25,\n",
    )
    assert not run_pipeline(module_workspace).failures
    return module_workspace


@pytest.mark.parametrize("table", ["plant_daily", "plant_monthly", "inverter_daily"])
def test_each_array_is_held_to_its_own_light_and_its_rating_of_that_day(built, table):
    ratios = query(built, f"from {table} where plant_id != 'undeclared'")["pr_pct"]
    assert ratios.to_numpy() == pytest.approx(80, abs=0.5)


def test_what_is_declared_raises_no_order_no_loss_and_no_warning(built):
    assert rows(built, "from work_orders") == []
    assert rows(built, "from data_warnings where plant_id != 'undeclared'") == []
    lost = (
        "select sum(abs(energy_lost_kwh)) / sum(actual_kwh) from energy_balance group by plant_id"
    )
    assert max(rows(built, lost))[0] < 0.005


def test_an_undeclared_orientation_is_named_for_each_inverter(built):
    found = [text for (text,) in rows(built, "select message from data_warnings order by 1")]
    assert [text.split()[0] for text in found] == ["E", "W"]
    assert "towards azimuth 90°" in found[0]
    assert "towards azimuth 270°" in found[1]


@pytest.mark.parametrize(
    ("lines", "mistake"),
    [
        ("A,inverter,,,2024-05-01\nA,inverter,,2024-05-01,", "line 3: device_id.*do not overlap"),
        ("A,inverter,,2024-05-02,2024-05-01", "line 2: valid_to lies before"),
        ("A,inverter,20,,", "line 2: an orientation needs a fixed mount"),
        ("A,plant,,,", "line 2: kind"),
    ],
)
def test_a_wrong_row_is_named(workspace, lines, mistake):
    folder = add_plant(workspace, "north", sunny(), mount={"type": "single_axis"})
    (folder / "devices.csv").write_text(f"device_id,kind,tilt_deg,valid_from,valid_to\n{lines}\n")
    with pytest.raises(SettingsError, match=mistake):
        load_plants(workspace)
