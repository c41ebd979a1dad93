"""Writing CSV that is safe to open in a spreadsheet."""

_FORMULA_OPENINGS = ("=", "+", "-", "@", "\t", "\r")


def as_text(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_OPENINGS) else value


def from_text(cell: str) -> str:
    """The text that `as_text` was given."""
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(_FORMULA_OPENINGS) else cell
