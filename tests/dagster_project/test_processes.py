import os
import sys

import pytest

from dagster_project.processes import become_python


def test_on_windows_the_command_waits_for_its_server_and_takes_its_status(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(SystemExit) as ending:
        become_python(["-c", "raise SystemExit(7)"], os.environ)
    assert ending.value.code == 7
