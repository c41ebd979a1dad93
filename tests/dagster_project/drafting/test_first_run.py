"""`init` on simulated exports, with nothing edited."""

import re
import sys

import pytest
import typer

from dagster_project.cli.init import init_plant
from dagster_project.errors import SettingsError, SunledgerError
from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.reading.inbox import plant_inboxes, unmatched_files
from dagster_project.reading.plant_folders import load_plants
from tests.dagster_project.drafting.exports import (
    CASES,
    ENDS,
    FACTS,
    KW,
    KWH,
    LOAD,
    W,
    table,
    workbook,
    write,
)


@pytest.fixture
def init(workspace, tmp_path, capsys):
    def run(files):
        init_plant(workspace, "north", write(tmp_path / "exports", files), FACTS)
        return load_plants(workspace)[0], capsys.readouterr().out

    return run


def batches(plant):
    return [
        batch
        for source in plant.settings.sources
        for (name, _), file in plant_inboxes(plant).items()
        if name == source.name
        for batch in read_export(file.path, source, Account())
    ]


def proved_kwh(said):
    return float(re.search(r"4 days from 2024-06-13 to 2024-06-16: ([\d.]+) kWh", said)[1])


@pytest.mark.parametrize("case", CASES)
def test_the_energy_and_the_inverters_are_right(init, case):
    files, inverter_count = CASES[case]
    plant, said = init(files)
    assert proved_kwh(said) == pytest.approx(KWH, rel=0.005), said
    devices = {device for batch in batches(plant) for device, _ in batch.series}
    assert len(devices - {"plant"}) == inverter_count, said


def test_weather_is_told_from_its_lookalikes(init):
    air = 15 + LOAD
    names = ["Heat sink temp", "Internal air temp", "Air temp 1", "Air temp 2", "Wind", "WS", "Pac"]
    values = [air + 5 * KW, air + 9, air + 12, air, 200 + 10 * LOAD, LOAD, W]
    plant, _ = init({"a.csv": table(list(zip(names, values, strict=True)))})
    taken = {one.signal: one.column for one in plant.settings.sources[0].channels}
    assert taken == {"temp_air": ["Air temp 2"], "wind_speed": ["WS"], "ac_power": ["Pac"]}


RIVALS = {"a.csv": table([("Yield (kWh)", KW / 4), ("Generation (kWh)", KW / 5)])}


def test_two_plausible_columns_are_both_named_with_the_line_to_change(init):
    plant, said = init(RIVALS)
    line = re.search(r'Line (\d+) .* takes "Yield \(kWh\)".*"Generation \(kWh\)" gives 80%', said)[
        1
    ]
    assert "Yield (kWh)" in (plant.folder / "plant.yaml").read_text().splitlines()[int(line) - 1]


def test_at_a_terminal_the_user_chooses(init, monkeypatch):
    monkeypatch.setattr(sys.stdin, "isatty", lambda: True)
    monkeypatch.setattr(typer, "prompt", lambda *_, **__: "")
    monkeypatch.setattr(typer, "confirm", lambda *_, **__: False)
    assert proved_kwh(init(RIVALS)[1]) == pytest.approx(0.8 * KWH, rel=0.005)


def test_next_months_files_are_taken_in_their_own_unit_and_a_stray_one_is_named(init):
    weather = table([("GHI (W/m2)", 100 * KW)])
    plant, _ = init({"May power.csv": table([("Power [W]", W)]), "May weather.csv": weather})
    later = {"June power.csv": table([("Power [kW]", KW)], ENDS.shift(30, "D")), "notes.txt": "a"}
    write(plant.folder / "inbox", later)
    power = [one.values.sum() / 4 for one in batches(plant) if one.series[0][1] == "ac_power"]
    assert power == pytest.approx([KWH, KWH])
    assert [line.split(":")[0] for line in unmatched_files(plant)] == [
        "plants/north/inbox/notes.txt"
    ]


def test_formulas_without_results_are_named(init, capsys):
    rows = [["Time", "Power (kW)", "GHI"], *((time, "=C2/9", 5) for time in ENDS)]
    with pytest.raises(SunledgerError, match="Nothing was written"):
        init({"a.xlsx": workbook(("a", rows))})
    assert '"Power (kW)" holds formulas without saved results' in capsys.readouterr().err


def test_a_user_can_declare_a_layout(init, workspace):
    workspace.layouts.mkdir(parents=True)
    declaration = workspace.layouts / "acme.yaml"
    declaration.write_text("name: Acme\nrecognised_by: X17\ncolumns: [{name: X17, signal: power}]")
    files = {"a.csv": table([("Power (kW)", KW / 2), ("X17", W / 4)])}
    with pytest.raises(SettingsError, match=r"layouts/acme\.yaml"):
        init(files)
    declaration.write_text(declaration.read_text().replace("power", "energy, unit: Wh"))
    assert proved_kwh(init(files)[1]) == pytest.approx(KWH, rel=0.005)
