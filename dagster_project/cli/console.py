"""Output to the terminal. Users' text is never read as markup."""

import io
import logging
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.status import Status
from rich.table import Table
from rich.text import Text

# In a log file, one line of progress in this many seconds shows that a run is alive.
_LOGGED_EVERY_S = 10


def console(*, stderr: bool = False) -> Console:
    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        # Under cron the locale may be unable to spell a plant's name.
        stream.reconfigure(errors="backslashreplace")
    found = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not found.is_terminal:
        found.width = 10_000
    return found


def say(text: str = "", style: str | None = None, *, stderr: bool = False) -> None:
    console(stderr=stderr).print(text, style=style, soft_wrap=True)


def warn(text: str) -> None:
    say(text, "yellow", stderr=True)


def show_table(
    names: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]
) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, is_numeric in zip(names, numeric, strict=True):
        table.add_column(Text(name), justify="right" if is_numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console().print(table)


class _ProgressHandler(logging.Handler):
    def __init__(self, status: Status) -> None:
        super().__init__(logging.INFO)
        self._status, self._started = status, time.monotonic()
        self._last_logged = self._started

    def emit(self, record: logging.LogRecord) -> None:
        output, now = self._status.console, time.monotonic()
        if record.levelno >= logging.WARNING:
            output.print(record.getMessage(), style="yellow", soft_wrap=True)
        elif output.is_terminal:
            self._status.update(Text(record.getMessage()))
        elif now - self._last_logged >= _LOGGED_EVERY_S:
            self._last_logged = now
            output.print(f"[{now - self._started:.0f} s] {record.getMessage()}", soft_wrap=True)


@contextmanager
def progress() -> Iterator[None]:
    """Show on standard error what a run is doing."""
    log = logging.getLogger("sunledger")
    log.setLevel(logging.DEBUG)
    log.propagate = False
    with console(stderr=True).status("Checking for new files") as status:
        handler = _ProgressHandler(status)
        log.addHandler(handler)
        try:
            yield
        finally:
            log.removeHandler(handler)
