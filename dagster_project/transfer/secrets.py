"""Secrets come from the environment, and are kept out of every message."""

import os
from collections.abc import Iterable

from dagster_project.errors import SunledgerError


def secret(variable: str | None) -> str | None:
    if variable and not os.environ.get(variable):
        raise SunledgerError(f"the environment variable {variable} is not set")
    return os.environ[variable] if variable else None


def without_secrets(error: BaseException, secrets: Iterable[str | None]) -> str:
    """The error in one line. A server may repeat what it was sent."""
    text = str(error) or type(error).__name__
    for one in sorted(filter(None, secrets), key=len, reverse=True):
        text = text.replace(one, "***")
    return " ".join(text.split())[:300].rstrip(".")
