"""The rows and cells of a table, whatever kind of file they came from."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

# Only workbooks give floats: their numbers have no spelling to interpret.
Cell = str | float

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_SHOWN_LENGTH = 60


@dataclass(frozen=True, slots=True)
class Row:
    """A row that is not empty, numbered as the user sees it in the file."""

    number: int
    cells: tuple[Cell, ...]

    def cell(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def field(self, column: str) -> str:
        return f"row {self.number}, column {column}"


@dataclass(frozen=True)
class Grid:
    """The rows of a sheet, or of a text file split at `separator`."""

    rows: tuple[Row, ...]
    separator: str = ""
    notes: tuple[str, ...] = ()
    sheet: str = ""


def column_name(header: str) -> str:
    """A header trimmed and case-folded, with each run of spaces, hyphens and underscores as one `_`."""
    return re.sub(r"[\s_-]+", "_", trimmed(header).casefold())


def trimmed(text: str) -> str:
    """Text without the spaces and invisible marks that pasting leaves around it."""
    return text.strip().strip(_INVISIBLE).strip()


def trimmer(text: str) -> Callable[[str], str]:
    """`trimmed`, or a quicker function that does the same for every part of this text."""
    return trimmed if any(mark in text for mark in _INVISIBLE) else str.strip


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def as_title(rows: Iterable[Row]) -> str:
    return "; ".join(", ".join(as_text(cell) for cell in row.cells if cell != "") for row in rows)


def quoted(*cells: Cell) -> str:
    """Cells as a message shows them: on one line, and cut short."""
    text = " ".join(", ".join(as_text(cell) for cell in cells if cell != "").split())
    return f'"{text}"' if len(text) <= _SHOWN_LENGTH else f'"{text[:_SHOWN_LENGTH]}…"'
