"""Comparing names that people type in different ways."""

import re
import unicodedata

# The ordinal sign and the ring are often typed for the degree sign.
_LOOK_ALIKES = str.maketrans({"º": "°", "˚": "°", "\ufeff": None, "\u200b": None})


def without_accents(text: str) -> str:
    """'Précipitação m²' becomes 'Precipitacao m2'."""
    if text.isascii():
        return text
    decomposed = unicodedata.normalize("NFKD", text.translate(_LOOK_ALIKES))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def without_spaces(text: str) -> str:
    """But for one between digits, since "1 12" is not "11 2"."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(text.split()))


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or accents."""
    return without_spaces(without_accents(name).casefold())


def case_key(name: str) -> str:
    """Equal for names that differ only in case, as those of one device or one site may."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())
