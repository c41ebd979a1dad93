"""Daily states for the tests."""

from datetime import date, timedelta

import pandas as pd

STATES = {"w": "working", "F": "failure", "?": "undefined", "-": "missing_data"}


def record(letters, device_id="a"):
    """A letter a day from 1 January; a space is a day without a row."""
    rows = [
        (device_id, date(2023, 1, 1) + timedelta(n), STATES[letter])
        for n, letter in enumerate(letters)
        if letter != " "
    ]
    return pd.DataFrame(rows, columns=["device_id", "local_date", "state"])


def cycles(operating, repair):
    return "".join("w" * up + "F" * down for up, down in zip(operating, repair, strict=True))


# Seven failures in 164 days, 27 of them down.
VARIED = cycles([10, 3, 25, 8, 40, 14, 30], [2, 5, 1, 9, 3, 4, 3]) + "w" * 7
