import numpy as np
import pandas as pd
import pytest

from dagster_project.reading.account import Account
from dagster_project.reading.export import read_export
from dagster_project.settings.sources import Source
from tests.workspaces import source


@pytest.fixture
def read(tmp_path):
    def read(content, columns=("ghi",), *, time=None, full=False, **settings):
        path = tmp_path / "export"
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        given = source(columns, **settings)
        given["time"] |= time or {}
        read.account = Account()
        return [
            (*series * full, pd.Timestamp(start, unit="s").strftime("%F %H:%M"), value)
            for batch in read_export(path, Source(**given), read.account)
            for series, values in zip(batch.series, batch.values, strict=True)
            for start, value in zip(batch.start_s, values, strict=True)
            if not np.isnan(value)
        ]

    return read
