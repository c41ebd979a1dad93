"""Timing a command in a process of its own, with its peak memory."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Measurement(NamedTuple):
    seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.peak_gb:5.2f} GB"


def measure(*arguments: object, cwd: Path | None = None) -> Measurement:
    """Run Python with these arguments."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, cwd=cwd
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{arguments} failed")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return Measurement(time.perf_counter() - started, usage.ru_maxrss * bytes_per_unit / 1e9)
