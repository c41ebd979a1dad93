"""The log of a run, in the workspace."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from logging.handlers import RotatingFileHandler
from typing import Any

from dagster_project.workspace import Workspace

log = logging.getLogger("sunledger")
# Dagster's own log would fill the terminal.
QUIET: dict[str, Any] = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}


class _LogFile(RotatingFileHandler):
    """On a full disk the run's own error says so; the log keeps quiet."""

    def handleError(self, record: logging.LogRecord) -> None:
        pass

    def close(self) -> None:
        with suppress(OSError):
            super().close()


@contextmanager
def run_log(workspace: Workspace, store: str | None = None) -> Iterator[None]:
    """Log to .sunledger/run.log or, in a process that builds one store, to a file of its own."""
    if not store and any(isinstance(one, _LogFile) for one in log.handlers):
        yield
        return
    workspace.scratch.mkdir(parents=True, exist_ok=True)
    path = workspace.scratch / (f"run-{store}.log" if store else "run.log")
    to_file = _LogFile(path, maxBytes=5_000_000, backupCount=1, encoding="utf-8")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    handlers: list[logging.Handler] = [to_file]
    if store:
        # No progress display listens in that process.
        log.propagate = False
        handlers.append(logging.StreamHandler())
        handlers[-1].setLevel(logging.WARNING)
    log.setLevel(logging.DEBUG)
    for handler in handlers:
        log.addHandler(handler)
    try:
        log.info("Starting")
        yield
    except Exception:
        log.debug("The run stopped", exc_info=True)
        raise
    finally:
        for handler in handlers:
            log.removeHandler(handler)
            handler.close()
