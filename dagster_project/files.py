"""Replacing a file at one stroke."""

import os
import uuid
from pathlib import Path

from dagster_project.errors import SunledgerError


def replace_text(path: Path, text: str) -> None:
    """A reader sees the old text or the new, never half of one."""
    draft = path.with_name(f".{uuid.uuid4().hex}.draft")
    try:
        path.parent.mkdir(exist_ok=True)
        try:
            with draft.open("w", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SunledgerError(
            f"{path} cannot be written: {error.strerror}. Check the free space and permissions."
        ) from None
