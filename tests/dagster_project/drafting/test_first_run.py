"""`init` on simulated exports, with nothing edited."""

import re
import sys

import numpy as np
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
    TOTAL,
    W,
    table,
    workbook,
    write,
)
from tests.dagster_project.drafting.folded_exports import FOLDED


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


@pytest.mark.parametrize("case", CASES | FOLDED)
def test_the_energy_and_the_inverters_are_right(init, case):
    files, inverter_count = (CASES | FOLDED)[case]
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
    assert taken.pop("temp_inverter") == ["Heat sink temp"]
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


@pytest.mark.parametrize("name", ["Sun [°]", "Position (deg)", "X1 (%)", "Power angle"])
def test_degrees_are_never_power(init, name):
    with pytest.raises(SunledgerError, match="Nothing was written"):
        init({"a.csv": table([(name, 8 * KW)])})


def test_numeric_columns_that_are_left_out_are_named(init):
    _, said = init({"a.csv": table([("Pac", W), ("Uac", 230 + KW), ("Load (kW)", LOAD)])})
    assert 'left out: "Uac".' in said


def test_the_energy_is_the_powers_and_a_counter_that_disagrees_is_loaded_too(init):
    plant, said = init({"a.csv": table([("Power (kW)", 0.9 * KW), ("Yield (kWh)", TOTAL)])})
    [source] = plant.settings.sources
    assert [one.signal for one in source.channels] == ["ac_power", "energy_counter"]
    assert source.time.label == "end"
    assert proved_kwh(said) == pytest.approx(0.9 * KWH, rel=0.005)


def test_short_gaps_count_and_error_codes_do_not(init):
    power = KW.where(np.arange(384) % 10 > 0)
    power.iloc[55] = 6553.5
    _, said = init({"a.csv": table([("Power (kW)", power)])})
    assert proved_kwh(said) == pytest.approx(KWH, rel=0.005)


def test_a_file_without_names_of_devices_is_not_told_to_use_them(init):
    both = table([("Pac", 0.6 * W)]) + table([("Pac", 0.4 * W)], header=False)
    _, said = init({"a.csv": both})
    assert "export each to a file of its own" in said and "device_column" not in said


def test_cells_that_the_energy_lacks_are_named(init):
    _, said = init({"a.csv": table([("Power (kW)", KW.astype(str).mask(KW > 6, "high"))])})
    assert "without a number counted as missing" in said
