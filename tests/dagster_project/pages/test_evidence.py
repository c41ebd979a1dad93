import pandas as pd
import pytest

from dagster_project.pages.losses.evidence import typical_day


@pytest.mark.parametrize(
    ("own", "expected"),
    [([100, 100, 40, 100, 100, 70, 100], 40), ([0, *[88] * 6, *[90] * 9], 88)],
    ids=["trips between sound days", "one outage within a lasting loss"],
)
def test_the_typical_day_shows_the_fault(own, expected):
    assert typical_day(pd.DataFrame({"own": own, "reference": 100}))["own"] == expected
