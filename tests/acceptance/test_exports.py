"""Simulated exports in vendors' layouts, through `init` and `run` with nothing edited."""

from types import SimpleNamespace

import pytest

from tests.workspaces import SHARED, scorer, sunledger_here

pytestmark = pytest.mark.shared_data


def run_here(command, stdout, **_):
    done = sunledger_here(*command[1:])
    stdout.write(done.stdout + done.stderr)
    return done


@pytest.mark.skipif(not (SHARED / "exports").is_dir(), reason="no exports here")
def test_every_export_is_right_at_the_first_try(tmp_path):
    score, simulated = (scorer("exports")[name] for name in ("score", "simulated"))
    # The scorer would start fifty processes.
    score.__globals__["subprocess"] = SimpleNamespace(run=run_here, DEVNULL=None)
    cases = [*simulated(SHARED / "exports"), *simulated(SHARED / "exports/more")]
    results = score("sunledger", tmp_path, cases)
    assert len(results) == len(cases) > 0
    assert {name: found for name, (is_right, found) in results.items() if not is_right} == {}
