"""The manual's commands and examples run, and print what it shows."""

import datetime as dt
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dagster_project.demo.closed_month import close_demo_month
from dagster_project.workspace import Workspace
from models_py import simulate as sim
from models_py.physics.mounts import Mount
from tests import public_interface
from tests.receivers import webhook

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```', re.MULTILINE)
# A command goes on in indented lines.
COMMAND = re.compile(r"^\$ (.*(?:\n {4}.*)*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def write_portal_export(folder):
    """Three roofs, of which the pool loses a quarter in May."""
    fault = sim.LostCapacity(device_id="INV003", start=dt.date(2025, 5, 1), share=0.25)
    scenario = sim.Scenario(
        climate="greensboro",
        start=dt.date(2025, 3, 15),
        days=75,
        interval_min=30,
        mount=Mount("fixed", tilt_deg=15),
        design=sim.Design(inverters_per_station=3, boxes_per_inverter=2, box_sizes=(15,)),
        faults=(fault,),
    )
    power = sim.simulate(scenario).inverter_power.tz_convert("America/New_York").tz_localize(None)
    names = [f"{name} (kW)" for name in ("North School", "Bus depot", "Pool")]
    folder.mkdir()
    power.set_axis(names, axis=1).round(2).to_csv(folder / "portal.csv", index_label="Time")


def assert_shows(output, shown):
    """Each line of `shown` is a line of the output, in order. `...` stands for any text."""
    lines = iter(" ".join(line.split()) for line in output.splitlines())
    for line in filter("...".__ne__, shown.splitlines()):
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
        assert any(re.fullmatch(pattern, one) for one in lines), f"{line}\nis not in\n{output}"


@pytest.mark.system
@pytest.mark.parametrize(
    "page", [one for one in PAGES if "```console" in one.read_text("utf-8")], ids=lambda p: p.stem
)
def test_a_guide_prints_what_it_shows(page, demo_plants, tmp_path):
    shutil.copytree(demo_plants.root, tmp_path / "data")
    if page.stem == "month-end":
        close_demo_month(Workspace.at(tmp_path / "data"), ["demo_merchant"])
    write_portal_export(tmp_path / "exports")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    with webhook() as hook:
        environment = os.environ | {"PATH": path, "OPS_ALERTS": hook.url}
        for language, name, text in BLOCK.findall(page.read_text("utf-8")):
            if name:
                with (tmp_path / name).open("a") as file:
                    file.write(text)
            for command, shown in COMMAND.findall(text) if language == "console" else ():
                done = subprocess.run(
                    ["bash", "-c", command],
                    cwd=tmp_path,
                    env=environment,
                    input="",
                    capture_output=True,
                    text=True,
                    check=False,
                )
                assert done.returncode == 0, done.stderr
                assert_shows(done.stdout, shown)


@pytest.mark.system
def test_the_python_examples_print_what_their_comments_say(demo_plants, tmp_path):
    shutil.copytree(demo_plants.root, tmp_path / "data")
    code = "".join(
        text for *_, text in BLOCK.findall(public_interface.PYTHON_PAGE.read_text("utf-8"))
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=False
    )
    expected = re.findall(r"\)  # (.*)", code)
    assert len(expected) > 5
    assert done.stdout.splitlines() == expected, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]


def test_every_mart_and_setting_is_in_the_manual():
    text = " ".join(page.read_text("utf-8") for page in PAGES)
    keys = " ".join(public_interface.settings().values()).split()
    words = set(re.findall(r"\w+", text))
    assert not {*keys, *public_interface.marts()} - words
