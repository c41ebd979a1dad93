"""What became of each row of a file."""

import re
from collections import Counter
from dataclasses import dataclass, field

from dagster_project.reading.dates import DateOrder
from dagster_project.wording import counted

# A footer, or a line that was cut, gives this many bad rows or cells in a good file.
_FEW = 2


@dataclass
class Account:
    """Every data row is loaded or rejected. Titles, headers and empty rows are not data."""

    rows_loaded: int = 0
    rejected: Counter[str] = field(default_factory=Counter)
    unreadable_cells: int = 0
    off_grid_rows: int = 0
    # Each sentence, and whether it tells of lost data.
    _notes: dict[str, bool] = field(default_factory=dict)
    # Rejected rows that held no reading of a channel, such as totals and other tags.
    spared_rows: int = 0
    # The date order that the file's own dates prove, and whether it had to borrow its source's.
    proved_order: DateOrder | None = None
    needs_order: bool = False
    # How the file was understood, for a preview.
    dialect: dict[str, str] = field(default_factory=dict)
    # The status codes that it holds, by the number that stands for each.
    codes: dict[int, str] = field(default_factory=dict)
    _examples: dict[str, str] = field(default_factory=dict)

    @property
    def rows_rejected(self) -> int:
        return self.rejected.total()

    def reject(self, reason: str, count: int, example: str) -> None:
        self.rejected[reason] += count
        self._examples.setdefault(reason, example)

    def skip_cells(self, count: int, example: str) -> None:
        self.unreadable_cells += count
        self._examples.setdefault("cells", example)

    def note(self, sentence: str) -> None:
        self._notes.setdefault(sentence, False)

    def warn(self, sentence: str) -> None:
        self._notes[sentence] = True

    @property
    def warning(self) -> str | None:
        """What of the file's data is lost, and the remedy."""
        sentences = [sentence for sentence, is_loss in self._notes.items() if is_loss]
        if self.rows_rejected - self.spared_rows > _FEW:
            sentences += [*self._rejections, "Correct those rows, or the source's settings."]
        if self.unreadable_cells > _FEW and re.search(r'"[^"]*\d[^"]*"$', self._examples["cells"]):
            sentences.append(self._skipped_cells)
        return " ".join(sentences) or None

    @property
    def _rejections(self) -> list[str]:
        return [
            f"{counted(count, 'row')} rejected for {reason} (first at {self._examples[reason]})."
            for reason, count in self.rejected.items()
        ]

    @property
    def _skipped_cells(self) -> str:
        return (
            f"{counted(self.unreadable_cells, 'cell')} without a number counted as missing "
            f"(first at {self._examples['cells']}); list such codes under missing."
        )

    @property
    def message(self) -> str | None:
        sentences = self._rejections
        if self.unreadable_cells:
            sentences.append(self._skipped_cells)
        if self.off_grid_rows > self.rows_loaded / 2:
            sentences.append(
                "Most stamps lie far from the grid and were moved onto it; check the source's "
                "interval and time.label."
            )
        return " ".join([*sentences, *self._notes]) or None
