"""Comparing names that people type in different ways."""

import unicodedata

# The ordinal sign and the ring are often typed for the degree sign.
_LOOK_ALIKES = str.maketrans({"º": "°", "˚": "°", "\ufeff": None, "\u200b": None})


def without_accents(text: str) -> str:
    """'Précipitação m²' becomes 'Precipitacao m2'."""
    decomposed = unicodedata.normalize("NFKD", text.translate(_LOOK_ALIKES))
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter))


def name_key(name: str) -> str:
    """Equal for names that differ only in case, spacing or accents."""
    return "".join(without_accents(name).casefold().split())
