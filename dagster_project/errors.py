"""Errors that a user can act on. Their text names the file, the place and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches


class SunledgerError(Exception):
    """Shown to the user as it is, without a traceback."""

    exit_status = 1


class SettingsError(SunledgerError):
    """Wrong usage or settings. Nothing has been changed for the plants that it names."""

    exit_status = 2


class UnreadableFileError(SunledgerError):
    """One file cannot be read. Whoever catches this puts the file's name in front."""


class UnopenedFileError(UnreadableFileError):
    """The system would not give the file's bytes, which the next run tries again."""


def is_interruption(error: BaseException) -> bool:
    """Whether this is Ctrl+C or a request to stop, which Dagster and DuckDB each wrap."""
    is_from_duckdb = isinstance(error, RuntimeError) and str(error) == "Query interrupted"
    return is_from_duckdb or not isinstance(error, Exception | SystemExit)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them when none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    if nearest := get_close_matches(word.lower(), by_lower, n=1, cutoff=0.6):
        return f'Did you mean "{by_lower[nearest[0]]}"?'
    return f"Choose from: {listed(by_lower.values(), 30)}." if by_lower else ""


def listed(items: Iterable[object], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def first_problems(problems: list[str], most: int = 10) -> list[str]:
    """A line for each of the first few, and one that counts the rest."""
    more = len(problems) - most
    return problems[:most] + [f"... and {more} more."] * (more > 0)
