"""Patterns of file names that will also take next month's files."""

import glob
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase

from dagster_project.drafting.vocabulary import common_start
from dagster_project.reading.dates import read_date

_DATE_LIKE = re.compile(r"(19|20)\d\d(\d\d){0,5}|\d{6}|\d\d?")


def name_shape(name: str) -> str:
    return re.sub(r"\d+", "0", name)


def patterns(own: list[str], names: list[str]) -> list[str]:
    """The widest glob that matches a source's `own` among all the `names`, or else each of them."""
    for pattern in _candidates(own):
        if {name for name in names if fnmatchcase(name, pattern)} == set(own):
            return [f"inbox/{pattern}"]
    return [f"inbox/{glob.escape(name)}" for name in own]


def name_words(name: str) -> list[str]:
    """A short number stays with the word before it, as in "INV 01"."""
    return re.findall(r"[^\W\d_]+[ _-]\d{1,3}(?![^\W_])|[^\W_]+", name.rpartition(".")[0] or name)


def _candidates(own: list[str]) -> Iterator[str]:
    name = own[0]
    yield "*"
    yield f"*.{glob.escape(name.rpartition('.')[2])}"
    # A month's name would not match the next month.
    lasting = re.findall(r"[^\W\d_]{3,}", name.rpartition(".")[0])
    yield from (f"*{word}*" for word in lasting if not _is_month(word))
    for word in name_words(name):
        if not _DATE_LIKE.fullmatch(word) and not _is_month(word):
            yield f"*{glob.escape(word)}[!0-9A-Za-z]*"
    opening = glob.escape(re.sub(r"\d.*", "", common_start(own)))
    yield f"{opening}*"
    yield f"{opening}[0-9]*"
    yield re.sub(r"\d+(?:[-_. ]\d+)*", "*[0-9]", glob.escape(name))


def _is_month(word: str) -> bool:
    return read_date(f"1 {word} 2020")[0] is not None
