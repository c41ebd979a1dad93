import pytest

from dagster_project.errors import SettingsError
from dagster_project.reading.plant_folders import load_plants
from dagster_project.settings.plant_folder import Plant
from tests.workspaces import source, write_settings

HEADER = "date,angle_deg,stuck_pct,end_date\n"


def load(workspace, text, kind="single_axis"):
    mount = {"type": kind, "max_angle_deg": 45}
    folder = write_settings(workspace, "north", source(["ghi"]), mount=mount)
    (folder / "tracker_outages.csv").write_text(text, encoding="utf-8")
    return load_plants(workspace)[0]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("2024-05-01,0,10\n2024-05-02,0,101", "line 3: stuck_pct"),
        ("2024-05-01,0,-1", "line 2: stuck_pct"),
        ("2024-05-01,flat,1", "line 2: angle_deg"),
        ("2024-05-01,45,10\n\n2024-05-01,-50,10", "line 4: angle_deg: found -50, but .* is 45"),
        ("2024-05-01,0,60\n2024-05-02,0,60\n2024-05-01,20,41", "line 4: .*2, 4 add up to 101%"),
        ("2024-05-01,0,60,2024-05-09\n2024-05-09,5,60", "line 3: .*120% on 2024-05-09"),
        ("2024-05-09,0,60,2024-05-01", "line 2: end_date"),
    ],
)
def test_impossible_rows_are_refused_by_line(workspace, rows, message):
    with pytest.raises(SettingsError, match=f"plants/north/tracker_outages.csv, {message}"):
        load(workspace, HEADER + rows)


def test_a_dual_axis_tracker_has_no_negative_tilt(workspace):
    with pytest.raises(SettingsError, match=r"line 2: .*azimuth_deg"):
        load(workspace, HEADER + "2024-05-01,-20,10", "dual_axis")


def test_a_european_sheet_is_read_and_survives_the_store(workspace):
    plant = load(workspace, "Date;Angle deg;Stuck pct;Note\n13.05.2024;-22,5°;3,5 %;motor\n")
    row = Plant.from_json(plant.folder, plant.to_json()).logs.tracker_outages[2]
    assert (str(row.date), row.angle_deg, row.stuck_pct) == ("2024-05-13", -22.5, 3.5)
